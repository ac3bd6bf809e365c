import asyncio
import gzip
import os
import signal
import sys
from contextlib import closing
from functools import partial

import psutil
import pytest
from fastapi import Request

from app.intake import readers as module
from app.intake.readers import LARGE_PER_KEY, SMALL_PER_KEY, Readers
from app.intake.sources import MAX_SMALL_CONSTRAINTS
from app.intake.submissions import queue_job
from solver.errors import InputError, TooLarge
from solver.problems import Formula
from tests.support.api import DIMACS, queue
from tests.support.files import zipped
from tests.support.service import eventually, is_alive
from worker.errors import Unavailable
from worker.settings import Settings

PADDED = DIMACS + b"c padding\n" * 200_000
MEBIBYTE = 2**20

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


@pytest.fixture
def readers(broker, monkeypatch):
    monkeypatch.setattr(module, "SMALL_BYTES", 64 * MEBIBYTE)
    settings = Settings(redis_url=broker.url, max_job_memory_bytes=256 * MEBIBYTE)
    with closing(Readers(settings)) as readers:
        yield readers


def take_in(readers, read, content=b"", query="", owner="ann", **options):
    async def receive():
        return {"type": "http.request", "body": content}

    scope = {"type": "http", "headers": [], "query_string": query.encode()}
    return readers.take_in(Request(scope, receive), owner, read, **options)


def is_small(store, owner, body):
    queue_job(store, owner, body, None)
    return body.must_be_small


def allocate(size, store, owner, body):
    bytes(size)
    return body.must_be_small


def never_end(folder, store, owner, body):
    (folder / str(os.getpid())).touch()
    signal.pause()


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zipped({"f.cnf": text})])
def test_an_upload_is_large_by_what_it_unpacks_to(readers, store, pack):
    assert asyncio.run(take_in(readers, is_small, pack(DIMACS)))
    assert not asyncio.run(take_in(readers, is_small, pack(PADDED)))
    assert store.statistics.usage("ann").queued == 2


def test_a_large_stored_problem_counts_as_large_if_it_must_be_loaded(readers, store):
    large = Formula.of([[1, 2]] * MAX_SMALL_CONSTRAINTS)
    query = f"problem_id={store.problems.put('ann', large).id}"
    assert asyncio.run(take_in(readers, is_small, query=query))
    assert not asyncio.run(take_in(readers, is_small, query=f"{query}&kind=wcnf"))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux bounds a process's memory")
def test_an_upload_is_large_by_the_memory_that_it_takes_and_that_has_a_limit(readers):
    assert not asyncio.run(take_in(readers, partial(allocate, 128 * MEBIBYTE)))
    with pytest.raises(TooLarge, match="INNSAT_MAX_JOB_MEMORY_BYTES"):
        asyncio.run(take_in(readers, partial(allocate, 512 * MEBIBYTE)))


def test_a_refusal_keeps_its_place_in_the_file(readers):
    with pytest.raises(InputError) as refusal:
        asyncio.run(take_in(readers, is_small, b"p cnf 2 2\n1 0\n2 ? 0\n"))
    assert refusal.value.line == 3


def test_one_key_s_endless_uploads_hold_up_no_other_and_end_with_the_api(readers, tmp_path):
    (folder := tmp_path / "reading").mkdir()

    async def meanwhile():
        endless = [
            asyncio.create_task(take_in(readers, partial(never_end, folder), large=large))
            for large in [False, True] * 10
        ]
        turns = SMALL_PER_KEY + LARGE_PER_KEY
        await asyncio.to_thread(eventually, lambda: len(list(folder.iterdir())) >= turns)
        assert await take_in(readers, is_small, DIMACS, owner="bob")
        assert not await take_in(readers, is_small, PADDED, owner="bob")
        assert len(list(folder.iterdir())) == turns
        for task in endless:
            task.cancel()

    asyncio.run(meanwhile())
    processes = [psutil.Process(int(file.name)) for file in folder.iterdir()]
    readers.close()
    eventually(lambda: not any(map(is_alive, processes)))


def test_a_reader_that_dies_fails_only_its_own_request(readers):
    with pytest.raises(Unavailable):
        asyncio.run(take_in(readers, die))
    assert asyncio.run(take_in(readers, is_small, DIMACS))


def test_readers_that_are_killed_while_idle_are_replaced(start_api):
    api = start_api()
    queue(api.http)
    processes = api.command.family()[1:]
    for process in processes:
        process.kill()
    eventually(lambda: not any(map(is_alive, processes)))
    queue(api.http)
