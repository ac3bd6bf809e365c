"""A job's work ends with the job, whatever its code does."""

import sys

import pytest

from app.supervisor.embedded import EmbeddedStore
from solver.formats import write
from solver.problems import Formula
from tests.support import unruly
from tests.support.jobs import await_job, long_job, new_job, running, submit
from tests.support.service import COLD_START_PATIENCE, Command, environment, eventually, is_alive
from worker.model import ANONYMOUS
from worker.overseer import UNFINISHED
from worker.settings import Settings
from worker.store import Store


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unruly")
    broker = EmbeddedStore(folder)
    broker.start()
    settings = {"redis_url": broker.url, "workers": 1, "lease_seconds": 2}
    variables = environment(**settings, max_job_memory_bytes=250 * 2**20)
    worker = Command([sys.executable, "-m", unruly.__name__, "worker"], folder / "log", variables)
    store = Store(Settings(**settings))
    try:
        eventually(store.statistics.workers, COLD_START_PATIENCE)
        yield store, worker
        assert [line for line in worker.events() if line["level"] != "info"] == []
    finally:
        store.close()
        worker.kill()
        broker.kill()


@pytest.fixture
def store(served):
    """Each job must leave nothing of its process behind, and a slot that works."""
    store, worker = served
    await_job(store, submit(store))
    (slot,) = [each for each in worker.family()[0].children() if each.children()]
    processes = [slot, *slot.children(recursive=True)]
    yield store
    eventually(lambda: not any(map(is_alive, processes)))
    assert await_job(store, submit(store)).result.status == "SATISFIABLE"


def misbehaving(how, seconds=3600):
    return new_job(parameters={"algorithm": "gsat", "seed": how, "time_limit": seconds})


@pytest.mark.parametrize(
    ("how", "stop"),
    [
        (unruly.NEVER_YIELDS, "time_limit"),
        (unruly.HOLDS_THE_GIL, "time_limit"),
        (unruly.LEAVES_A_THREAD, "exhausted"),
    ],
)
def test_a_job_ends_with_its_best_answer(store, how, stop):
    job = await_job(store, submit(store, misbehaving(how, seconds=0.8)))
    assert (job.state, job.attempts, job.result.stop) == ("done", 1, stop)
    assert (job.result.assignment.tolist(), job.result.warnings) == ([1, -2, -3], ())


def test_loading_counts_against_the_time_limit(store):
    slow = new_job(Formula.of([[1]], unruly.SLOW_TO_LOAD), {"time_limit": 0.1, "seed": 9})
    job = await_job(store, submit(store, slow))
    assert (job.state, job.result.status, job.result.stop) == ("done", "UNKNOWN", "time_limit")
    assert (job.result.seed, job.result.warnings) == (9, (UNFINISHED,))
    assert b"s UNKNOWN" in b"".join(write.answer("cnf", job.result, ()))


def test_a_job_that_holds_the_gil_keeps_its_lease_and_can_be_cancelled(store):
    job_id = submit(store, misbehaving(unruly.HOLDS_THE_GIL))
    await_job(store, job_id, lambda job: job.result)
    other = store.jobs.submit("bob", long_job(seconds=3))  # Outlasts a lease, in a spare slot.
    eventually(lambda: store.jobs.get("bob", other.id).state == "done")
    assert running(1)(store.jobs.get(ANONYMOUS, job_id))
    store.jobs.cancel(ANONYMOUS, job_id)
    job = await_job(store, job_id)
    assert (job.state, job.result.assignment.tolist()) == ("cancelled", [1, -2, -3])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux bounds a job's memory")
def test_the_memory_of_a_job_s_solvers_counts_together(store):
    job = await_job(store, submit(store, misbehaving(unruly.HAS_GREEDY_SOLVERS)))
    assert (job.state, job.attempts) == ("failed", 1)
    assert "more memory than the 262,144,000 bytes" in job.error
