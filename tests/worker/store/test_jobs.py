import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.support.jobs import HOPELESS, finish, new_job, submit
from worker.errors import IdempotencyConflict, NotFound, QuotaExceeded
from worker.model import ANONYMOUS
from worker.store import reader


def test_a_job_keeps_what_was_asked(store):
    asked = new_job(parameters={"seed": 2**63 - 1}, name='é"\n.cnf', warnings=("w",), shards=2)
    job = store.jobs.submit("ann", asked)
    assert job == store.jobs.get("ann", job.id)
    assert (job.state, job.attempts, job.result, job.expires_at) == ("queued", 0, None, None)
    assert (job.name, job.warnings, job.shards) == (asked.name, ("w",), 2)
    assert job.parameters == asked.parameters.model_dump()


def test_another_owner_cannot_tell_that_anything_exists(store):
    batch = store.batches.submit("ann", [new_job()])
    job = store.jobs.get("ann", batch.jobs[0])
    calls = {
        job.id: [store.jobs.get, store.jobs.cancel, store.jobs.delete, store.traces.read],
        batch.id: [store.batches.get, store.batches.cancel],
        job.problem.id: [store.problems.get, store.problems.load],
    }
    for existing, methods in calls.items():
        for method in methods:
            with pytest.raises(NotFound) as hidden:
                method("bob", existing)
            with pytest.raises(NotFound) as absent:
                method("bob", "unknown")
            assert str(hidden.value) == str(absent.value)
    with pytest.raises(NotFound):
        store.jobs.submit("bob", replace(new_job(), problem=job.problem))
    assert store.jobs.page("bob") == store.jobs.page("bob", batch=batch.id) == ([], None)
    assert store.batches.page("bob") == ([], None)
    assert store.jobs.get("ann", job.id) == job


def test_pages_run_newest_first_across_states(store):
    ids = [submit(store, new_job(priority=each)) for each in ["high", "low", "low"] * 3]
    for job_id in ids[::3]:
        finish(store, job_id)
    first, cursor = store.jobs.page(ANONYMOUS, limit=5)
    submit(store)
    store.jobs.delete(ANONYMOUS, first[-1].id)
    second, end = store.jobs.page(ANONYMOUS, limit=4, cursor=cursor)
    assert ([job.id for job in first + second], end) == (ids[::-1], None)
    done, _ = store.jobs.page(ANONYMOUS, state="done")
    assert [job.id for job in done] == ids[::3][::-1]
    assert done[0].result.assignment is None


def test_quotas_count_unfinished_jobs(open_store):
    store = open_store(max_unfinished_jobs=3, max_unfinished_jobs_per_key=2)
    first, second = (store.jobs.submit("ann", new_job()) for _ in range(2))
    with pytest.raises(QuotaExceeded, match="This key"):
        store.jobs.submit("ann", new_job())
    with pytest.raises(QuotaExceeded, match="The service"):
        store.batches.submit("bob", [new_job(), new_job()])
    finish(store, first.id)
    store.jobs.delete("ann", second.id)
    assert len(store.batches.submit("bob", [new_job(), new_job()]).jobs) == 2


def test_one_idempotency_key_makes_one_job_even_at_once(store):
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: store.jobs.submit("ann", new_job(), "key").id, range(16)))
    assert [job.id for job in store.jobs.page("ann")[0]] == list(ids)
    assert store.jobs.submit("bob", new_job(), "key").id not in ids


@pytest.mark.parametrize(
    "other", [new_job(HOPELESS), new_job(parameters={"seed": 1}), new_job(priority="low")]
)
def test_an_idempotency_key_refuses_another_request_while_its_job_is_kept(store, other):
    first = store.jobs.submit("ann", new_job(), "key")
    with pytest.raises(IdempotencyConflict):
        store.jobs.submit("ann", other, "key")
    store.jobs.delete("ann", first.id)
    assert store.jobs.submit("ann", other, "key").id != first.id


def test_a_retry_is_answered_although_the_quota_is_full(open_store):
    store = open_store(max_unfinished_jobs=1)
    assert store.jobs.submit("ann", new_job(), "key") == store.jobs.submit("ann", new_job(), "key")


def test_a_queued_job_is_cancelled_at_once_and_never_runs(store):
    job_id = submit(store)
    assert store.jobs.cancel(ANONYMOUS, job_id).state == "cancelled"
    assert store.attempts.claim_next("worker") is None


def test_cancelling_an_ended_job_changes_nothing(store):
    job_id = submit(store)
    finish(store, job_id)
    job = store.jobs.cancel(ANONYMOUS, job_id)
    assert (job.state, job.result.stop) == ("done", "solved")


def test_each_change_of_state_is_logged_once_and_counted(store, caplog):
    caplog.set_level(logging.INFO, "innsat")
    job_id, waiting = submit(store), submit(store)
    store.attempts.claim_next("doomed")
    store.attempts.report(job_id, "doomed", outcome="lost", error="it died")
    finish(store, job_id)
    changes = [(line.state, line.attempt) for line in caplog.records if line.job != waiting]
    assert changes == [("queued", 0), ("running", 1), ("queued", 1), ("running", 2), ("done", 2)]

    store.statistics.heartbeat("here", 3)
    figures = store.statistics.read()
    assert (figures.queue_depth, figures.retries, figures.workers, figures.slots) == (1, 1, 1, 3)
    assert figures.stored == {("queued", "walk"): 1, ("running", "walk"): 0, ("done", "walk"): 1}
    assert figures.ended == {("done", "walk"): 1}
    assert figures.queue_seconds.buckets[-1] == figures.solve_seconds.buckets[-1] == (1e999, 1)
    store.statistics.heartbeat("here", 3, alive=False)
    assert store.statistics.workers() == {}


def test_jobs_that_are_in_no_batch_are_listed_past_any_batch(store):
    single = []
    for size in 3, 1, 40:
        single += [submit(store), submit(store)]
        jobs = [new_job(priority="high"), *[new_job()] * (size - 1)]
        finish(store, store.batches.submit(ANONYMOUS, jobs).jobs[0])
    first, cursor = store.jobs.page(ANONYMOUS, unbatched=True, limit=3)
    second, end = store.jobs.page(ANONYMOUS, unbatched=True, cursor=cursor)
    assert ([job.id for job in first + second], end) == (single[::-1], None)


def test_a_page_ends_early_where_large_parameters_would_make_it_huge(store, monkeypatch):
    monkeypatch.setattr(reader, "PAGE_BYTES", 1500)
    initial = list(range(1, 301))
    batch = store.batches.submit(ANONYMOUS, [new_job(HOPELESS, {"initial": initial})] * 4)
    first, cursor = store.jobs.page(ANONYMOUS)
    second, end = store.jobs.page(ANONYMOUS, cursor=cursor)
    assert ([job.id for job in first + second], len(first), end) == (
        list(batch.jobs[::-1]),
        2,
        None,
    )
    assert all(job.parameters["initial"] == initial for job in first + second)
