import time
from unittest.mock import Mock

import numpy as np
import pytest

from solver import solving
from solver.algorithms import ENGINES
from solver.check import assignments as check
from solver.generate import uniform
from tests.support.jobs import HOPELESS, await_job, long_job, new_job, result_of, running, submit
from worker import task
from worker.model import ANONYMOUS

HARD_TO_REFUTE = uniform(2000, 5.0, seed=1)


def test_a_job_gives_what_a_direct_run_gives(service):
    job = new_job(HOPELESS, {"algorithm": "inn", "seed": 5, "tries": 3})
    result = await_job(service.store, job_id := submit(service.store, job)).result
    direct = solving.run(job.problem, job.parameters)
    assert result.assignment.tolist() == direct.assignment.tolist()
    assert (result.stop, result.sweeps, result.seed) == (direct.stop, direct.sweeps, 5)
    rows = service.store.traces.read(ANONYMOUS, job_id, limit=10**6).rows
    np.testing.assert_array_equal(rows["energy"], direct.trace["energy"])


@pytest.mark.parametrize(
    "engine", [engine for engine in ENGINES if "cnf" in engine.kinds], ids=lambda each: each.name
)
def test_a_cancel_stops_every_engine_and_keeps_its_best(service, engine):
    store = service.store
    endless = {"tries": 100_000} if "tries" in engine.parameters.model_fields else {}
    given = {"algorithm": engine.name, "time_limit": 3600, **endless}
    job_id = submit(store, new_job(HARD_TO_REFUTE, given))
    so_far = await_job(store, job_id, lambda job: job.progress.fraction > 0).result
    store.jobs.cancel(ANONYMOUS, job_id)
    job = await_job(store, job_id)
    assert (job.state, job.result.stop, job.attempts) == ("cancelled", "cancelled", 1)
    broken = check.score(HARD_TO_REFUTE, job.result.assignment > 0).unsatisfied
    assert broken == job.result.unsatisfied == job.progress.best
    assert so_far is None or (so_far.stop is None and broken <= so_far.unsatisfied)


def test_a_running_job_shows_its_best_so_far(service):
    store = service.store
    job_id = submit(store, long_job())
    job = await_job(store, job_id, lambda job: job.result is not None)
    store.jobs.delete(ANONYMOUS, job_id)
    assert (job.state, job.result.status, job.result.stop) == ("running", "UNKNOWN", None)
    assert check.score(HOPELESS, job.result.assignment > 0).unsatisfied == job.result.unsatisfied


def test_priority_orders_the_queue(service):
    store = service.store
    keeper = submit(store, long_job())
    await_job(store, keeper, running())
    blocker = submit(store, long_job())
    await_job(store, blocker, running())
    priorities = ["low", "normal", "high", "normal"]
    ids = [submit(store, new_job(priority=priority)) for priority in priorities]
    store.jobs.delete(ANONYMOUS, blocker)  # Frees one slot, so the order shows.
    for job_id in ids:
        await_job(store, job_id)
    store.jobs.delete(ANONYMOUS, keeper)
    started = [line["job"] for line in service.command.events(state="running")]
    assert [job_id for job_id in started if job_id in ids] == [ids[2], ids[1], ids[3], ids[0]]


def test_shards_search_from_different_seeds(service):
    def outcome(seed, shards):
        given = {"algorithm": "gsat", "seed": seed, "flips_per_variable": 1}
        job_id = submit(service.store, new_job(HOPELESS, given, shards=shards))
        return await_job(service.store, job_id).result

    alone, spread = outcome(1, 1), outcome(1, 32)
    assert spread.unsatisfied < alone.unsatisfied
    assert outcome(spread.seed, 1).assignment.tolist() == spread.assignment.tolist()


def test_a_late_shard_has_only_what_is_left_of_the_time_limit(store, monkeypatch):
    limits = []

    def run(problem, parameters, **_):
        limits.append(parameters.time_limit)
        time.sleep(0.1)
        return result_of("exhausted")

    monkeypatch.setattr(solving, "run", run)
    submit(store, long_job(seconds=600, shards=2))
    task.work(store, "holder", leaving=lambda: False)
    assert limits[0] == 600
    assert limits[1] < 599.95


@pytest.mark.parametrize(
    ("fault", "attempts", "message"),
    [
        (RuntimeError("can't start new thread"), 1, "more memory"),
        (ZeroDivisionError("a bug"), 1, "ZeroDivisionError: a bug"),
        (ChildProcessError("CaDiCaL crashed"), 3, "CaDiCaL crashed"),
    ],
)
def test_only_a_crash_is_tried_again(store, monkeypatch, fault, attempts, message):
    monkeypatch.setattr(solving, "run", Mock(side_effect=fault))
    job_id = submit(store)
    task.work(store, "holder", leaving=lambda: False)
    job = store.jobs.get(ANONYMOUS, job_id)
    assert (job.state, job.attempts) == ("failed", attempts)
    assert message in job.error
