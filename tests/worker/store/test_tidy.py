import time
from dataclasses import replace

import pytest

from tests.support.jobs import (
    EASY,
    HOPELESS,
    after_tidying,
    finish,
    new_job,
    result_of,
    rows_of,
    submit,
)
from worker.errors import NotFound
from worker.model import ANONYMOUS
from worker.queue import QUEUE
from worker.store.traces import chunk_rows

PERMANENT = {b"format", b"order", b"counters", b"swept", b"served"}


def test_a_lost_message_is_sent_again_and_a_waiting_one_is_not(store, raw):
    submit(store)
    store.tidy()
    assert raw.llen(QUEUE) == 1
    raw.delete(QUEUE)
    store.tidy()
    assert raw.llen(QUEUE) == 1


def test_a_lapsed_lease_puts_its_job_first_in_the_queue(open_store):
    store = open_store(lease_seconds=1)
    job_id = submit(store, new_job(priority="low"))
    store.attempts.claim_next("silent")
    other = submit(store, new_job(priority="high"))
    time.sleep(1.1)
    store.tidy()  # The first after a gap: the worker may only have been cut off.
    assert store.jobs.get(ANONYMOUS, job_id).state == "running"
    after_tidying(store, lambda: store.jobs.get(ANONYMOUS, job_id).state == "queued")
    assert [store.attempts.claim_next(slot).job.id for slot in "ab"] == [job_id, other]


def test_retention_leaves_nothing_behind(open_store, raw):
    store = open_store(retention_seconds=0.01)
    store.problems.put("ann", HOPELESS)
    job = store.jobs.submit("ann", new_job(shards=2), "key")
    store.attempts.claim_next("traced")
    store.attempts.report(job.id, "traced", chunks=chunk_rows(rows_of(0, 10), 0))
    finish(store, job.id, result_of("solved", 0))
    store.batches.cancel("ann", store.batches.submit("ann", [new_job()] * 250, (), "other").id)

    def left():
        return {key.removeprefix(b"innsat:") for key in raw.keys("innsat:*")}

    after_tidying(store, lambda: left() == PERMANENT)
    assert not any(store.statistics.read().stored.values())


def test_nothing_expires_while_it_is_needed(open_store):
    store = open_store(retention_seconds=0.01)
    problem = open_store(retention_seconds=60).problems.put(ANONYMOUS, EASY)
    jobs = [replace(new_job(priority=each), problem=problem) for each in ("normal", "low")]
    batch = store.batches.submit(ANONYMOUS, jobs)
    store.problems.put(ANONYMOUS, EASY)  # From now on, only its jobs keep it.
    undelivered, plain = submit(store, new_job(webhook="http://127.0.0.1/")), submit(store)
    for job_id in (batch.jobs[0], undelivered, plain):
        finish(store, job_id)
    after_tidying(store, lambda: len(store.jobs.page(ANONYMOUS)[0]) == 3)
    with pytest.raises(NotFound):
        store.jobs.get(ANONYMOUS, plain)
    assert list(store.problems.load(ANONYMOUS, problem.id)) == list(EASY)
