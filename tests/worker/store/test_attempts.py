import pytest

from tests.support.jobs import finish, new_job, result_of, rows_of, submit
from worker.model import ANONYMOUS
from worker.store.traces import chunk_rows


def get(store, job_id):
    return store.jobs.get(ANONYMOUS, job_id, assignment=True)


def test_a_job_has_one_holder_who_may_ask_twice(store):
    job_id = submit(store)
    assert store.attempts.claim_next("first").job.id == job_id
    assert store.attempts.claim_next("second") is None
    assert store.attempts.claim_next("first").job.attempts == 1


def test_a_former_holder_changes_nothing(store):
    job_id = submit(store)
    store.attempts.claim_next("stale")
    store.attempts.report(job_id, "stale", outcome="lost", error="it froze")
    store.attempts.claim_next("fresh")
    late = {"chunks": chunk_rows(rows_of(0, 5), 0), "result": result_of("solved", 0)}
    assert store.attempts.report(job_id, "stale", **late, outcome="finished") == "gone"
    assert (get(store, job_id).state, get(store, job_id).result) == ("running", None)
    assert len(store.traces.read(ANONYMOUS, job_id).rows) == 0


def test_the_best_result_of_any_attempt_is_kept_to_the_last_digit(store):
    job_id = submit(store)
    store.attempts.claim_next("first")
    best = result_of("cancelled", 0, cost=2**62)
    store.attempts.report(job_id, "first", result=best, outcome="handed_back")
    waiting = get(store, job_id)
    assert (waiting.state, waiting.attempts, waiting.result.stop) == ("queued", 0, None)
    finish(store, job_id, result_of("time_limit", 0, cost=2**62 + 1))
    job = get(store, job_id)
    assert (job.result.cost, job.progress.cost, job.result.stop) == (2**62, 2**62, "time_limit")


def test_a_cancelled_job_whose_worker_is_lost_does_not_run_again(store):
    job_id = submit(store)
    store.attempts.claim_next("worker")
    assert store.jobs.cancel(ANONYMOUS, job_id).state == "running"
    assert store.attempts.report(job_id, "worker", result=result_of(None, 2)) == "stop"
    store.attempts.report(job_id, "worker", outcome="lost", error="it died")
    job = get(store, job_id)
    assert (job.state, job.result.stop, job.result.unsatisfied) == ("cancelled", "cancelled", 2)


def test_the_first_answer_of_any_shard_ends_the_job(store):
    job_id = submit(store, new_job(shards=3))
    assert store.attempts.claim_next("slow").shard == 0
    finish(store, job_id, holder="quick")
    assert (get(store, job_id).state, get(store, job_id).attempts) == ("done", 1)
    assert store.attempts.report(job_id, "slow") == "gone"
    assert store.attempts.claim_next("late") is None


def test_shards_without_an_answer_all_run_and_the_best_is_kept(store):
    job_id = submit(store, new_job(shards=3))
    for unsatisfied in (3, 1, 2):
        assert not get(store, job_id).ended
        finish(store, job_id, result_of("exhausted", unsatisfied))
    job = get(store, job_id)
    assert (job.state, job.result.stop, job.result.unsatisfied) == ("done", "exhausted", 1)


def test_the_time_limit_of_one_shard_stops_the_others(store):
    job_id = submit(store, new_job(shards=3))
    store.attempts.claim_next("other")
    finish(store, job_id, result_of("time_limit", 2))
    assert store.attempts.claim_next("late") is None
    assert store.attempts.report(job_id, "other") == "stop"
    store.attempts.report(job_id, "other", result=result_of("cancelled", 1), outcome="finished")
    job = get(store, job_id)
    assert (job.state, job.result.stop, job.result.unsatisfied) == ("done", "time_limit", 1)


@pytest.mark.parametrize("offset", [0, 1, 999, 1000, 1001, 2499, 2500, 9000])
def test_a_trace_is_read_from_any_row(store, offset):
    job_id = submit(store)
    store.attempts.claim_next("worker")
    chunks = chunk_rows(rows_of(0, 2500), 0)
    for _ in range(2):  # A report is repeated when its reply is lost.
        store.attempts.report(job_id, "worker", chunks=chunks)
    for limit in (1, 1000, 5000):
        rows, following = store.traces.read(ANONYMOUS, job_id, offset, limit)
        assert rows.tobytes() == rows_of(0, 2500)[offset : offset + limit].tobytes()
        assert following == offset + len(rows)
    store.attempts.report(job_id, "worker", result=result_of(), outcome="finished")
    more = offset + 1000 < 2500
    assert store.traces.read(ANONYMOUS, job_id, offset).next == (offset + 1000 if more else None)
