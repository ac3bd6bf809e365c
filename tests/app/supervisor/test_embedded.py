from contextlib import closing

import pytest

from app.supervisor.embedded import EmbeddedStore
from tests.support.brokers import take_message
from tests.support.jobs import submit
from worker.model import ANONYMOUS
from worker.settings import Settings
from worker.store import Store

TEARS = {
    "cut short": lambda last: last[: len(last) // 2],
    "zeros": lambda last: bytes(len(last)),
    "noise": lambda last: bytes(range(255, 0, -1)),
    "no EXEC": lambda last: last.rpartition(b"*1\r\n")[0],
    "half zeros": lambda last: last[: len(last) // 2].ljust(len(last), b"\0"),
}


@pytest.mark.parametrize("tear", TEARS)
def test_the_store_opens_after_a_torn_last_write(tmp_path, tear):
    server = EmbeddedStore(tmp_path)
    server.start()
    try:
        with closing(Store(Settings(redis_url=server.url))) as store:
            accepted = submit(store)
            (journal,) = tmp_path.glob("appendonlydir/*.incr.aof")
            whole = journal.read_bytes()
            submit(store)
            server.kill()
            last = journal.read_bytes()[len(whole) :].partition(b"EXEC\r\n")[0]
            journal.write_bytes(whole + TEARS[tear](last))

            server.start()
            assert [job.id for job in store.jobs.page(ANONYMOUS)[0]] == [accepted]
            assert store.statistics.read().queue_depth == 1
    finally:
        server.kill()


@pytest.mark.parametrize("name", ["long" * 40, "é ?#%20"])
def test_any_folder_will_do(tmp_path, name):
    folder = tmp_path / name
    folder.mkdir()
    server = EmbeddedStore(folder)
    server.start()
    try:
        with closing(Store(Settings(redis_url=server.url))) as store:
            assert not take_message(store)
            submit(store)
            assert take_message(store)
    finally:
        server.kill()
