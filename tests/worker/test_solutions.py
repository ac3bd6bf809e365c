"""Solutions on their way into the store."""

import signal
from itertools import combinations

import numpy as np
import pytest

from solver.generate import uniform
from solver.problems import Formula
from tests.support.jobs import await_job, new_job, running, submit
from tests.support.service import COLD_START_PATIENCE, eventually
from worker import task
from worker.model import ANONYMOUS
from worker.streams import read_rows


def permutations(size):
    """No two solutions are a flip apart, so they come slowly."""
    grid = np.arange(1, size * size + 1).reshape(size, size)
    lines = [*grid.tolist(), *grid.T.tolist()]
    return Formula.of(lines + [[-a, -b] for line in lines for a, b in combinations(line, 2)])


def stored(store, job_id):
    chunks = store.streams.read(ANONYMOUS, job_id, "solutions").chunks
    return [row.tobytes() for rows in read_rows(chunks) for row in rows]


@pytest.mark.parametrize("asked", ["solutions", "samples"])
def test_a_lost_worker_leaves_no_gap_and_no_repeat(store, start_worker, asked):
    job_id = submit(store, new_job(permutations(12), {"algorithm": "auto", asked: 10**6}))
    worker = start_worker(lease_seconds=3600)
    served = eventually(lambda: stored(store, job_id), COLD_START_PATIENCE)
    for process in worker.family()[1:]:
        process.send_signal(signal.SIGKILL)
    await_job(store, job_id, running(2))
    before = len(stored(store, job_id))
    eventually(lambda: len(stored(store, job_id)) > before)
    store.jobs.cancel(ANONYMOUS, job_id)
    result, listed = await_job(store, job_id).result, stored(store, job_id)
    assert listed[: len(served)] == served
    assert len(set(listed)) == len(listed) == result.count
    assert result.status == "SATISFIABLE" and not result.complete


def test_the_list_ends_at_the_quota_and_says_so(open_store):
    store = open_store(max_store_bytes_per_key=30_000)
    job_id = submit(
        store, new_job(uniform(200, 2, seed=1), {"algorithm": "auto", "solutions": 10**6})
    )
    task.work(store, "worker", lambda: False)
    result = await_job(store, job_id).result
    assert (result.count, result.complete) == (len(stored(store, job_id)), False)
    assert "INNSAT_MAX_STORE_BYTES_PER_KEY" in result.warnings[0]


def test_a_second_question_does_not_load_the_problem(store, monkeypatch):
    def answer(assume):
        job_id = submit(store, new_job(permutations(3), {"algorithm": "auto", "assume": assume}))
        task.work(store, "worker", lambda: False)
        return await_job(store, job_id).result.status

    assert answer([1]) == "SATISFIABLE"
    monkeypatch.delattr(type(store.problems), "load")
    assert answer([1, 2]) == "UNSATISFIABLE"
