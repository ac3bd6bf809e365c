import secrets
from contextlib import ExitStack, closing

import httpx
import pytest

from tests.support.api import hopeless, queue
from tests.support.service import PATIENCE, Api

KEYS = [secrets.token_hex(8) for _ in range(500)]


@pytest.fixture
def http(service):
    return service.http


@pytest.fixture
def endless(http):
    """The URL of a job that runs until the test is over."""
    url = f"/v1/jobs/{queue(http, hopeless(), algorithm='walk', time_limit=3600)['id']}"
    yield url
    http.delete(url)


@pytest.fixture(scope="session")
def keyed(tmp_path_factory):
    """An API with keys and small limits. It has no worker: a test plays that part, if any."""
    api = Api(
        tmp_path_factory.mktemp("keyed"),
        api_keys=",".join(KEYS),
        max_unfinished_jobs_per_key=5,
        max_upload_bytes=100_000,
        max_unpacked_bytes=200_000,
        max_batch_files=8,
        webhook_hosts="127.0.0.1:9",
        webhook_secret="whsec_c2VjcmV0",
    )
    api.unused_keys = iter(KEYS)
    with closing(api):
        yield api


@pytest.fixture
def new_user(keyed):
    """Make a client with a key of its own, which therefore sees an empty service."""
    with ExitStack() as clients:
        yield lambda: clients.enter_context(
            httpx.Client(
                base_url=keyed.url,
                headers={"Authorization": f"Bearer {next(keyed.unused_keys)}"},
                timeout=PATIENCE,
                trust_env=False,
                verify=False,  # Plain HTTP: this only saves loading certificates.
            )
        )


@pytest.fixture
def user(new_user):
    return new_user()
