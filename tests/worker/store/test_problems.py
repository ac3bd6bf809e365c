from dataclasses import replace

import numpy as np
import pytest

from solver.formats import storage, write
from solver.generate import uniform
from solver.problems import HARD, Graph, WeightedFormula
from tests.support.jobs import EASY, finish, new_job, submit
from tests.support.storage import archive, files_in
from worker.errors import NotFound, QuotaExceeded, Unavailable
from worker.model import ANONYMOUS

LARGE = uniform(100_000, 4.2, seed=1)  # Several chunks.


def test_a_problem_of_many_chunks_is_stored_once(store, raw):
    summary = store.problems.put("ann", LARGE, ("a warning",))
    keys = set(raw.keys())
    assert store.problems.put("ann", LARGE, summary.warnings) == summary
    assert set(raw.keys()) == keys
    assert store.problems.get("ann", summary.id) == summary
    assert storage.identify(store.problems.load("ann", summary.id)) == summary.id


def test_a_problem_goes_with_its_last_job_unless_it_was_stored_for_itself(store):
    first, second = (store.jobs.submit("ann", new_job(LARGE)) for _ in range(2))
    store.jobs.delete("ann", first.id)
    assert store.problems.get("ann", first.problem.id)
    store.jobs.delete("ann", second.id)
    with pytest.raises(NotFound):
        store.problems.get("ann", first.problem.id)

    kept = store.problems.put("ann", EASY)
    store.jobs.delete("ann", store.jobs.submit("ann", replace(new_job(), problem=kept)).id)
    assert store.problems.get("ann", kept.id) == kept


def test_a_full_store_refuses_new_work_whole_and_finishes_the_old(store, raw):
    accepted = submit(store)
    keys = set(raw.keys())
    raw.config_set("maxmemory", raw.info("memory")["used_memory"] + 3 * 2**20)
    with pytest.raises(Unavailable, match="full"):
        store.batches.submit(ANONYMOUS, [new_job(), new_job(LARGE)])
    assert set(raw.keys()) == keys

    raw.config_set("maxmemory", 1)
    with pytest.raises(Unavailable, match="full"):
        submit(store)
    finish(store, accepted)
    assert store.jobs.get(ANONYMOUS, accepted).state == "done"
    store.jobs.delete(ANONYMOUS, accepted)

    raw.config_set("maxmemory", 0)
    assert submit(store, new_job(LARGE))


def test_an_upload_that_loses_chunks_stores_nothing(store, raw):
    def jobs():
        yield new_job(LARGE)
        raw.flushall()

    with pytest.raises(Unavailable, match="lost a part"):
        store.batches.submit(ANONYMOUS, jobs())
    assert raw.keys() == []


def test_a_replay_needs_no_room(store, raw):
    job = store.jobs.submit("ann", new_job(LARGE), "a job")
    batch = store.batches.submit("ann", [new_job(LARGE)], (), "a batch")
    raw.config_set("maxmemory", 1)
    assert store.jobs.submit("ann", new_job(LARGE), "a job") == job
    assert store.batches.submit("ann", [new_job(LARGE)], (), "a batch") == batch


def test_a_key_that_is_over_its_quota_stores_nothing_until_it_deletes(open_store, blobs):
    store = open_store(blob_url=str(blobs), max_store_bytes_per_key=5_000_000)
    first = store.problems.put("ann", LARGE)
    usage, other = store.statistics.usage("ann"), replace(LARGE, variables=100_001)
    with pytest.raises(QuotaExceeded, match="INNSAT_MAX_STORE_BYTES_PER_KEY"):
        store.batches.submit("ann", [new_job(), new_job(other)])
    store.problems.put("ann", LARGE)  # It has that already.
    archive(store)
    assert (store.statistics.usage("ann"), len(files_in(blobs))) == (usage, 1)
    store.problems.put("bob", other)
    store.problems.delete("ann", first.id)
    store.problems.put("ann", other)


def weighted(formula):
    return WeightedFormula(formula, np.where(np.arange(formula.clauses) % 7, 3, HARD))


PATH = Graph(300_001, np.arange(300_000, dtype=np.int32)[:, None] + np.int32([0, 1]))


@pytest.mark.parametrize("problem", [LARGE, weighted(LARGE), PATH], ids=lambda each: each.kind)
def test_a_problem_is_written_out_without_being_loaded(blob_store, problem):
    browsed = blob_store.problems.browse("ann", blob_store.problems.put("ann", problem).id)
    arrays = vars(getattr(browsed, "formula", browsed)).values()
    assert not any(isinstance(each, np.ndarray) for each in arrays)
    assert b"".join(write.dimacs(browsed)) == b"".join(write.dimacs(problem))
