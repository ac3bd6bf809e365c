"""The service and the broker, for any test that needs one. Each test process has its own."""

import gc
from contextlib import ExitStack, closing

import pytest
import redis

from app.supervisor.embedded import EmbeddedStore
from solver.collector import collecting_rarely
from tests.support.service import Api, Service
from worker.settings import Settings
from worker.store import Store


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What the test modules import lives to the end, so the garbage collector can ignore it."""
    with collecting_rarely():
        collected = yield
    gc.collect()
    gc.freeze()
    return collected


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """Shared, so a test must leave no job running and must not count on being alone."""
    with closing(Service(tmp_path_factory.mktemp("service"))) as shared:
        yield shared


def _starter(kind, tmp_path_factory):
    with ExitStack() as started:
        yield lambda **settings: started.enter_context(
            closing(kind(tmp_path_factory.mktemp("service"), **settings))
        )


@pytest.fixture
def start_service(tmp_path_factory):
    """Start a whole service with other settings, for this test alone."""
    yield from _starter(Service, tmp_path_factory)


@pytest.fixture
def start_api(tmp_path_factory):
    """Start an API with no worker, which is quicker, for this test alone."""
    yield from _starter(Api, tmp_path_factory)


@pytest.fixture
def broker(tmp_path):
    server = EmbeddedStore(tmp_path)
    server.start()
    yield server
    server.kill()


@pytest.fixture
def raw(broker):
    """A plain client, to see and to damage what the store keeps."""
    with redis.Redis.from_url(broker.url) as client:
        yield client


@pytest.fixture
def open_store(broker):
    with ExitStack() as opened:
        yield lambda **settings: opened.enter_context(
            closing(Store(Settings(redis_url=broker.url, **settings)))
        )


@pytest.fixture
def store(open_store):
    return open_store()
