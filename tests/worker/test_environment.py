import os
import subprocess
import sys

import pytest

from tests.support.service import environment
from worker.environment import unknown_variables


@pytest.fixture
def warnings_for(monkeypatch):
    def find(serving=True, **variables):
        monkeypatch.setattr(os, "environ", variables)
        return list(unknown_variables(serving=serving).values())

    return find


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("INNSAT_API_KEY", "INNSAT_API_KEYS"),
        ("INNSAT_WORKER", "INNSAT_WORKERS"),
        ("INNSAT_REDIS", "INNSAT_REDIS_URL"),
        ("INNSAT_RETENTION", "INNSAT_RETENTION_SECONDS"),
        ("INNSAT_CACHE", "INNSAT_CACHE_DIR"),
        ("innsat_max_upload", "INNSAT_MAX_UPLOAD_BYTES"),
        ("INSAT_API_KEYS", "INNSAT_API_KEYS"),
        ("INNSAT-API-KEYS", "INNSAT_API_KEYS"),
    ],
)
def test_a_misspelt_name_gets_the_nearest(warnings_for, name, meant):
    assert warnings_for(**{name: "hush"}) == [
        f"'{name}' is not a setting, and is ignored. Did you mean {meant}?"
    ]


def test_a_name_like_no_setting_gets_no_guess(warnings_for):
    assert warnings_for(INNSAT_ZZZ="") == ["'INNSAT_ZZZ' is not a setting, and is ignored."]


def test_what_is_read_or_is_another_programs_passes(warnings_for):
    assert not warnings_for(INNSAT_PORT="1", innsat_host="a", INNSAT_CACHE_DIR="a", PORT="1")
    assert not warnings_for(REDIS_URL="a", API_KEYS="a", INNSAT_URL="a")
    assert not warnings_for(serving=False, INNSAT_API_KEY="a")
    assert not warnings_for(INNSAT_API_KEY="a", INNSAT_API_KEYS="a,b")


def test_the_warning_comes_before_the_refusal_that_it_explains():
    variables = environment(webhook_hosts="hooks.test", webhook_secrt="hush")
    command = [sys.executable, "-m", "app.cli", "serve"]
    ended = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
    warning, refusal = ended.stderr.splitlines()
    assert "Did you mean INNSAT_WEBHOOK_SECRET?" in warning
    assert "needs INNSAT_WEBHOOK_SECRET" in refusal
    assert "hush" not in ended.stderr
