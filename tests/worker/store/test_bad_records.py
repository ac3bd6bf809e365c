import pytest

from tests.support.jobs import HOPELESS, after_tidying, finish, new_job, submit
from worker.errors import NotFound
from worker.model import ANONYMOUS, Usage

DAMAGE = {
    "missing": lambda raw, key: raw.delete(key),
    "garbled": lambda raw, key: raw.hset(key, "record", "{oops"),
    "no hash": lambda raw, key: raw.set(key, "text"),
    "garbled request": lambda raw, key: raw.hset(key, "request", "[]"),
}


@pytest.fixture(params=DAMAGE)
def damage(request, raw):
    return lambda job_id: DAMAGE[request.param](raw, f"innsat:job:{job_id}")


def test_a_listing_sets_a_bad_job_aside_and_gives_back_all_that_it_held(store, damage, caplog):
    batch = store.batches.submit(ANONYMOUS, [new_job(HOPELESS), new_job(), new_job(HOPELESS)])
    running, good, queued = batch.jobs
    store.attempts.claim_next("worker")
    finish(store, good, holder="another")
    damage(running)
    damage(queued)
    assert [job.id for job in store.jobs.page(ANONYMOUS)[0]] == [good]
    assert {line.job for line in caplog.records if line.state == "set aside"} == {running, queued}
    assert store.attempts.report(running, "worker") == "gone"
    assert store.batches.get(ANONYMOUS, batch.id).ended

    store.jobs.delete(ANONYMOUS, good)
    assert store.statistics.usage(ANONYMOUS) == Usage(0, 0, 0, 0)
    assert store.problems.page(ANONYMOUS) == store.batches.page(ANONYMOUS) == ([], None)
    assert not any(store.statistics.read().stored.values())


def test_a_bad_job_holds_up_neither_the_queue_nor_expiry(open_store, damage):
    store = open_store(retention_seconds=0.01)
    ended, queued, good = submit(store), submit(store), submit(store)
    finish(store, ended)
    damage(ended)
    damage(queued)
    assert store.attempts.claim_next("worker").job.id == good
    finish(store, good)
    after_tidying(store, lambda: store.statistics.usage(ANONYMOUS) == Usage(0, 0, 0, 0))


def test_a_garbled_record_is_kept_to_look_at_and_its_idempotency_key_is_free(store, raw):
    job = store.jobs.submit(ANONYMOUS, new_job(), "a key")
    DAMAGE["garbled"](raw, f"innsat:job:{job.id}")
    with pytest.raises(NotFound):
        store.jobs.get(ANONYMOUS, job.id)
    again = store.jobs.submit(ANONYMOUS, new_job(), "a key")
    assert store.jobs.page(ANONYMOUS)[0] == [again]
    assert raw.hget(f"innsat:damaged:{job.id}", "record") == b"{oops"


def test_the_jobs_of_a_missing_batch_still_end_and_go(open_store, raw):
    store = open_store(retention_seconds=0.01)
    batch = store.batches.submit(ANONYMOUS, [new_job()])
    raw.delete(f"innsat:batch:{batch.id}")
    assert store.batches.page(ANONYMOUS) == ([], None)
    finish(store, batch.jobs[0])
    after_tidying(store, lambda: store.jobs.page(ANONYMOUS) == ([], None))
