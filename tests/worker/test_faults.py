"""Workers and brokers that die, freeze and leave, as real processes."""

import signal
import sys
import time

import numpy as np
import pytest

from solver.problems import Formula
from tests.support.jobs import await_job, long_job, new_job, running, submit
from tests.support.service import COLD_START_PATIENCE, Command, environment, eventually, is_alive
from worker.errors import Unavailable
from worker.model import ANONYMOUS
from worker.queue import QUEUE


def await_workers(store, count=1):
    eventually(lambda: len(store.statistics.workers()) >= count, COLD_START_PATIENCE)


def whole_trace(store, job_id):
    return store.traces.read(ANONYMOUS, job_id, limit=10**6).rows


def searching(attempts=1):
    return lambda job: running(attempts)(job) and job.result and job.progress.fraction > 0


def test_a_job_that_keeps_killing_its_process_fails_and_the_rest_go_on(store, start_worker):
    killer, next_in_line = submit(store, long_job()), submit(store)
    worker = start_worker(lease_seconds=3600)  # So the deaths are noticed, not waited out.
    await_workers(store)
    for attempt in (1, 2, 3):
        await_job(store, killer, searching(attempt))
        for process in worker.family()[1:]:
            process.kill()
    job = await_job(store, killer)
    assert (job.state, job.attempts) == ("failed", 3)
    assert "3 attempts" in job.error
    assert "SIGKILL" in job.error
    assert await_job(store, next_in_line).result.status == "SATISFIABLE"


def test_a_frozen_worker_loses_its_job_and_a_killed_one_too(store, start_worker):
    job_id = submit(store, long_job())
    frozen = start_worker(lease_seconds=2)
    await_workers(store)
    await_job(store, job_id, searching())
    frozen.signal_all(signal.SIGSTOP)
    served = whole_trace(store, job_id)

    heir = start_worker(lease_seconds=2)
    await_job(store, job_id, searching(2))
    frozen.signal_all(signal.SIGCONT)
    # The resumed worker has the only free slot, so this ends once it has let the job go.
    await_job(store, submit(store))
    assert running(2)(store.jobs.get(ANONYMOUS, job_id))

    pool = heir.family()
    heir.popen.kill()
    await_job(store, job_id, searching(3))
    if sys.platform == "linux":
        eventually(lambda: not any(map(is_alive, pool)))
    store.jobs.cancel(ANONYMOUS, job_id)
    assert await_job(store, job_id).state == "cancelled"
    trace = whole_trace(store, job_id)
    assert trace[: len(served)].tobytes() == served.tobytes()
    assert np.all(np.diff(trace["sweep"]) > 0)
    assert np.all(np.diff(trace["seconds"]) >= 0)


def test_a_worker_rides_out_a_broker_restart_and_hands_back_on_sigterm(store, broker, start_worker):
    worker = start_worker(lease_seconds=2, workers=2)
    await_workers(store)
    endless, brief = submit(store, long_job()), submit(store, long_job(seconds=1))
    queued = submit(store)
    await_job(store, endless, running())
    await_job(store, brief, lambda job: job.attempts)

    broker.kill()
    with pytest.raises(Unavailable):
        submit(store)
    time.sleep(2.5)  # The leases lapse, and the brief job's result has to wait.
    broker.start()
    assert await_job(store, queued).state == "done"
    assert await_job(store, brief).attempts == 1
    # By now the job has outlived its first lease several times over.
    await_job(store, endless, lambda job: job.progress.fraction * 3600 > 6)
    assert running(1)(store.jobs.get(ANONYMOUS, endless))

    family = worker.family()
    worker.popen.terminate()
    assert worker.popen.wait() == 0
    job = store.jobs.get(ANONYMOUS, endless)
    assert (job.state, job.attempts) == ("queued", 0)
    assert job.result.unsatisfied > 0
    eventually(lambda: not any(map(is_alive, family)))
    said = [line["event"] for line in worker.events() if line["level"] != "info"]
    assert said == ["the job store is away", "the job store is back"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux bounds a process's memory")
def test_a_job_too_big_for_its_worker_says_so_and_a_stuck_one_is_handed_back(store, start_worker):
    huge = submit(store, new_job(Formula.of([[1]], 20_000_000)))
    worker = start_worker(max_job_memory_bytes=64 * 2**20)
    await_workers(store)
    job = await_job(store, huge)
    assert (job.state, job.attempts) == ("failed", 1)
    assert "more memory" in job.error

    stuck = submit(store, long_job())
    await_job(store, stuck, searching())
    pool_process = worker.family()[1]
    pool_process.suspend()
    worker.popen.terminate()
    assert worker.popen.wait() == 0
    job = store.jobs.get(ANONYMOUS, stuck)
    assert (job.state, job.attempts) == ("queued", 0)
    eventually(lambda: not is_alive(pool_process))


def test_a_worker_runs_where_billiard_would_spawn_as_on_macos(store, broker, tmp_path):
    program = "import billiard, app.cli; billiard.set_start_method('spawn'); app.cli.main()"
    variables = environment(redis_url=broker.url, workers=1)
    worker = Command([sys.executable, "-c", program, "worker"], tmp_path / "worker.log", variables)
    try:
        submit(store)
        worker.await_output('"job done"')
    finally:
        worker.kill()


def test_a_job_that_is_handed_back_to_a_full_store_still_ends(store, raw, start_worker):
    job_id = submit(store)
    store.attempts.claim_next("leaving")
    raw.delete(QUEUE)
    raw.config_set("maxmemory", 1)
    store.attempts.report(job_id, "leaving", outcome="handed_back")
    assert raw.llen(QUEUE)
    start_worker()
    await_workers(store)
    assert await_job(store, job_id).state == "done"


def test_a_killed_worker_leaves_no_temporary_files(store, start_worker, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    worker = start_worker()
    await_job(store, submit(store))
    worker.kill()
    assert list(temporary.iterdir()) == []
