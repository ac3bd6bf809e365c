import pytest

from solver.errors import InputError, TooLarge
from tests.support.jobs import HOPELESS, finish, new_job, result_of
from worker.errors import IdempotencyConflict, NotFound
from worker.model import Refusal
from worker.store.batches import JOBS_AT_ONCE

REFUSED = (Refusal("bad.cnf", "Line 3 is wrong.", 3),)


def test_the_means_are_over_the_jobs_that_are_done(store):
    batch = store.batches.submit("ann", [new_job() for _ in range(5)], REFUSED)
    assert (batch.refused, batch.mean_seconds, batch.ended) == (REFUSED, None, False)
    refuted = result_of("solved", None, status="UNSATISFIABLE", assignment=None, seconds=4.0)
    results = [result_of("solved", 0, seconds=1.0), result_of("exhausted", 3, seconds=1.0), refuted]
    for job_id, result in zip(batch.jobs, [*results, result_of("exhausted", 9)], strict=False):
        finish(store, job_id, result)
    store.jobs.delete("ann", batch.jobs[3])
    batch = store.batches.cancel("ann", batch.id)
    assert batch.counts == {"queued": 0, "running": 0, "done": 3, "cancelled": 1, "failed": 0}
    assert (batch.unsolved_fraction, batch.mean_unsatisfied, batch.mean_seconds) == (1 / 3, 1.5, 2)


def test_a_large_batch_keeps_its_order_and_is_cancelled_whole(store):
    names = [str(i) for i in range(JOBS_AT_ONCE + 1)]
    batch = store.batches.submit("ann", (new_job(name=name) for name in names))
    jobs = store.batches.jobs("ann", batch.id)
    assert [(job.id, job.name) for job in jobs] == list(zip(batch.jobs, names, strict=True))
    assert store.batches.cancel("ann", batch.id).counts["cancelled"] == len(names)


def test_batches_are_listed_newest_first(store):
    ids = [store.batches.submit("ann", [new_job()]).id for _ in range(3)]
    first, cursor = store.batches.page("ann", limit=2)
    second, end = store.batches.page("ann", cursor=cursor)
    assert ([batch.id for batch in first + second], end) == (ids[::-1], None)


def test_a_batch_is_submitted_once_under_a_key_and_goes_with_its_last_job(store):
    batch = store.batches.submit("ann", [new_job()], REFUSED, "key")
    assert store.batches.submit("ann", [new_job()], REFUSED, "key") == batch
    with pytest.raises(IdempotencyConflict):
        store.batches.submit("ann", [new_job(HOPELESS)], REFUSED, "key")
    store.jobs.delete("ann", batch.jobs[0])
    with pytest.raises(NotFound):
        store.batches.get("ann", batch.id)


def test_a_batch_with_no_job_is_refused_with_the_causes(store):
    with pytest.raises(InputError, match=r"bad\.cnf.*Line 3"):
        store.batches.submit("ann", [], REFUSED)


def test_a_batch_that_would_hold_the_server_up_is_refused_whole(store, raw):
    with pytest.raises(TooLarge, match="Split the batch"):
        store.batches.submit("ann", [new_job(shards=64)] * 1000)
    assert not raw.keys()


def test_each_algorithm_keeps_its_own_figures_as_jobs_end_and_go(store, raw):
    jobs = [new_job(parameters={"algorithm": each}) for each in ["gsat", "inn"] * 3]
    ids = (batch := store.batches.submit("ann", jobs)).jobs
    for job_id, unsatisfied in zip(ids, [0, 2, 5, 4], strict=False):
        finish(store, job_id, result_of(unsatisfied=unsatisfied, seconds=unsatisfied / 10))
    store.jobs.delete("ann", ids[3])
    raw.hset(f"innsat:job:{ids[4]}", "request", "garbled")
    assert len(store.batches.jobs("ann", batch.id)) == 4  # The garbled one is set aside.
    gsat, inn = store.batches.cancel("ann", batch.id).by_algorithm.values()
    none = dict.fromkeys(gsat.counts, 0)
    assert (gsat.counts, inn.counts) == (none | {"done": 2}, none | {"done": 1, "cancelled": 1})
    assert (gsat.unsolved_fraction, gsat.mean_unsatisfied, gsat.mean_seconds) == (0.5, 2.5, 0.25)
    assert (inn.unsolved_fraction, inn.mean_unsatisfied) == (1, 2)
    assert inn.mean_seconds == pytest.approx(0.2)


def test_a_large_parameter_is_left_out_of_the_batch(store):
    job = new_job(HOPELESS, {"initial": list(range(1, 301)), "seed": 2**62 + 1})
    parameters = store.batches.submit("ann", [job, job]).parameters
    assert ("initial" in parameters, parameters["seed"]) == (False, 2**62 + 1)
