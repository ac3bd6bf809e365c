import re
from pathlib import Path

import pytest
from pydantic import ValidationError

from worker.settings import Settings

PAGE = Path(__file__).parents[2] / "docs" / "deployment.md"


def test_the_deployment_page_has_every_setting_with_its_default():
    documented = dict(re.findall(r"^\| `INNSAT_(\w+)` \| (.*?) \|", PAGE.read_text(), re.MULTILINE))
    assert set(documented) == {name.upper() for name in Settings.model_fields} | {"CACHE_DIR"}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, int | float | str):
            assert f"`{str(field.default).lower()}`" in documented[name.upper()], name


def test_lists_are_separated_by_commas_and_secrets_are_never_shown(monkeypatch):
    monkeypatch.setenv("INNSAT_API_KEYS", "hush-1, hush-2,")
    monkeypatch.setenv("INNSAT_REDIS_URL", "redis://:hush@127.0.0.1")
    assert Settings().api_keys == ("hush-1", "hush-2")
    assert "hush" not in repr(Settings(webhook_secret="hush"))


@pytest.mark.parametrize(
    "start",
    [
        "http://:hush",
        "redis://:hush/1",
        "redis://:1#hush",
        "redis://:[hush]",
        "redis://:1?hush",
        "redis://:1?hush=1",
        "redis+sentinel://:hush/1",
        "redis+sentinel://:hush?1",
    ],
)
def test_a_bad_url_is_refused_without_its_password(start):
    with pytest.raises(ValidationError) as refusal:
        Settings(redis_url=f"{start}@127.0.0.1")
    assert "hush" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "fault"),
    [
        ("redis://host?ssl_ca_certs=ca.pem", "needs a URL that starts with rediss"),
        ("rediss://host?ssl_ca_cert=ca.pem", "Did you mean 'ssl_ca_certs'"),
        ("rediss://host?ssl_min_version=1.2", "771 for TLS 1.2"),
        ("rediss://host?ssl_min_version=12", "771 for TLS 1.2"),
        ("rediss://host?ssl_cert_reqs=yes", "required, optional or none"),
        ("redis://host?socket_timeout=long", "socket_timeout"),
        ("redis+sentinel://one,two", "HOST:PORT/PRIMARY"),
    ],
)
def test_a_mistake_in_the_url_is_named_at_the_start(url, fault):
    with pytest.raises(ValidationError, match=fault):
        Settings(redis_url=url)


@pytest.mark.parametrize("secret", [None, "not base64!"])
def test_webhooks_need_a_secret(secret):
    with pytest.raises(ValidationError, match="INNSAT_WEBHOOK_SECRET"):
        Settings(webhook_hosts="hooks.test", webhook_secret=secret)


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        ("hush:whsec_hush,whsec_hush", "Entry 2 .* KEY:SECRET"),
        ("hush:hush!", "Entry 1 .* base64"),
        ("other-hush:whsec_hush", "not in INNSAT_API_KEYS"),
    ],
)
def test_a_bad_secret_of_one_key_is_named_by_its_place(entries, fault):
    with pytest.raises(ValidationError, match=fault) as refusal:
        Settings(api_keys="hush", webhook_secret_per_key=entries)
    assert "hush" not in str(refusal.value)
