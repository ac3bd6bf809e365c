import pytest

from app.cli.serve import _open_store
from solver.errors import InputError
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
