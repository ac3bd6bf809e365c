import asyncio
import inspect

import pytest
from innsat_client import AsyncClient, Client


class Awaited:
    """An AsyncClient behind Client's interface, so that each test runs on both."""

    def __init__(self, url, **options):
        self._runner = asyncio.Runner()
        self._client = AsyncClient(url, **options)

    def __getattr__(self, name):
        method = getattr(self._client, name)
        assert inspect.iscoroutinefunction(method)
        return lambda *args, **kwargs: self._runner.run(method(*args, **kwargs))

    def trace(self, job):
        return self._follow(self._client.trace(job))

    def solutions(self, job, **options):
        return self._follow(self._client.solutions(job, **options))

    def _follow(self, rows):
        async def following():
            return await anext(rows, None)

        while row := self._runner.run(following()):
            yield row

    def close(self):
        self.aclose()
        self._runner.close()


@pytest.fixture(params=[Client, Awaited], ids=["sync", "async"])
def connect(request):
    clients = []

    def connect(url, **options):
        clients.append(request.param(url, **options))
        return clients[-1]

    yield connect
    for client in clients:
        client.close()


@pytest.fixture
def client(connect, service):
    return connect(service.url)
