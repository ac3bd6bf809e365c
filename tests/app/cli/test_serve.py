import sys
from contextlib import chdir

import httpx
import pytest

from app.cli.serve import _open_store
from solver.errors import InputError
from tests.support.api import SOLUTION, solve
from tests.support.service import PATIENCE, Command, environment
from worker.settings import Settings


def test_an_evicting_policy_is_named_at_the_start(broker, raw, caplog):
    for policy in "noeviction", "allkeys-lru":
        raw.config_set("maxmemory-policy", policy)
        _open_store(Settings(redis_url=broker.url)).close()
    (warning,) = caplog.messages
    assert "maxmemory-policy is allkeys-lru" in warning


def test_a_blob_folder_that_cannot_be_made_is_named_at_the_start(broker, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="INNSAT_BLOB_URL"):
        _open_store(Settings(redis_url=broker.url, blob_url=str(tmp_path / "file" / "blobs")))


def test_another_project_s_packages_on_the_path_are_passed_over(tmp_path):
    for package in "app", "worker", "solver":
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("raise SystemExit('the wrong one')")
    variables = environment(port=0, workers=1, data_dir=tmp_path / "data")
    variables["PYTHONPATH"] = str(tmp_path)
    words = [sys.executable, "-m", "innsat_command", "serve"]
    with chdir(tmp_path):
        service = Command(words, tmp_path / "log", variables)
    try:
        url = service.await_output(r"ready at (\S+)")[1]
        with httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False) as http:
            assert solve(http, algorithm="cdcl")["result"]["assignment"] == SOLUTION
    finally:
        service.kill()
