import psutil

from tests.support.jobs import long_job, new_job, result_of
from tests.support.service import eventually
from worker.queue import QUEUE

SOLVED, STOPPED = result_of("solved", 0), result_of("cancelled")


def submit(store, owner, count=1, **request):
    return list(store.batches.submit(owner, [new_job(**request)] * count).jobs)


def run_all(store):
    """Play one slot, and return the jobs in the order in which it ran them."""
    order = []
    while claim := store.attempts.claim_next("slot"):
        order.append(claim.job.id)
        store.attempts.report(claim.job.id, "slot", result=SOLVED, outcome="finished")
    return order


def test_keys_take_turns_and_priority_orders_only_a_key_s_own_jobs(store):
    normal, high = submit(store, "ann", 2), submit(store, "ann", 2, priority="high")
    bob, cat = submit(store, "bob", 2, priority="low"), submit(store, "cat")
    assert run_all(store) == [high[0], bob[0], cat[0], high[1], bob[1], *normal]


def test_a_key_that_comes_late_has_the_next_slot_although_it_has_one(store):
    submit(store, "bob")
    store.attempts.claim_next("long")
    submit(store, "ann", 50)
    first = store.attempts.claim_next("slot")
    late = submit(store, "bob")
    store.attempts.report(first.job.id, "slot", result=SOLVED, outcome="finished")
    assert run_all(store)[:1] == late


def test_extra_shards_make_way_one_for_each_job_that_waits(store):
    store.statistics.heartbeat("worker", 3)
    (wide,) = submit(store, "ann", shards=64, priority="high")
    assert [store.attempts.claim_next(slot).shard for slot in "abc"] == [0, 1, 2]

    def verdicts():
        return [store.attempts.report(wide, slot) for slot in "abc"]

    submit(store, "ann", priority="low")
    assert verdicts() == ["go_on"] * 3
    (other,) = submit(store, "bob", priority="low")
    assert verdicts() == verdicts() == ["go_on", "stop", "go_on"]
    store.attempts.report(wide, "b", result=STOPPED, outcome="finished")
    assert store.attempts.report(wide, "c") == "go_on"
    assert store.attempts.claim_next("b").job.id == other

    store.attempts.report(other, "b", result=SOLVED, outcome="finished")
    back = store.attempts.claim_next("b")
    assert (back.job.id, back.shard, back.job.attempts) == (wide, 1, 1)


def test_a_job_keeps_one_slot_however_many_wait(store):
    (wide,) = submit(store, "ann", shards=4)
    for slot in "ab":
        store.attempts.claim_next(slot)
    others = submit(store, "bob", 5)
    assert [store.attempts.report(wide, slot) for slot in "ab"] == ["go_on", "stop"]
    store.attempts.report(wide, "b", result=STOPPED, outcome="finished")
    assert store.attempts.report(wide, "a") == "go_on"
    assert run_all(store) == [*others, wide]


def test_a_key_has_no_more_slots_than_its_cap(open_store):
    store = open_store(max_running_per_key=2)
    (wide,), waiting = submit(store, "ann", shards=2), submit(store, "ann")
    assert [bool(store.attempts.claim_next(slot)) for slot in "abc"] == [True, True, False]
    assert store.statistics.usage("ann").slots == 2
    others = submit(store, "bob", 2)
    assert run_all(store) == others
    store.attempts.report(wide, "a", result=SOLVED, outcome="finished")
    assert run_all(store) == waiting


def test_a_spare_slot_is_only_for_a_key_that_is_shut_out(store):
    store.statistics.heartbeat("worker", 1)
    submit(store, "ann", 3, priority="high")
    assert not store.attempts.claim_next("spare", spare=True)
    store.attempts.claim_next("slot")
    assert store.attempts.count_shut_out() == 0
    (bob, _), (cat,) = submit(store, "bob", 2), submit(store, "cat")
    assert store.attempts.count_shut_out() == 2
    claims = [store.attempts.claim_next(slot, spare=True) for slot in "abc"]
    assert [claim and claim.job.id for claim in claims] == [bob, cat, None]


def test_a_backlog_sends_a_message_for_each_free_slot_and_no_more(store, raw):
    store.statistics.heartbeat("worker", 3)
    batch = store.batches.submit("ann", [new_job(shards=5)] * 600)
    store.tidy()
    assert raw.llen(QUEUE) == 3
    store.batches.cancel("ann", batch.id)
    following = submit(store, "ann")
    assert raw.llen(QUEUE) == 3
    assert run_all(store) == following


def test_a_holder_who_asks_again_has_the_same_job(store):
    first, _ = submit(store, "ann", 2)
    assert [store.attempts.claim_next("slot").job.id for _ in range(2)] == [first, first]
    store.attempts.report(None, "slot", outcome="lost", error="it died")
    assert store.jobs.get("ann", first).state == "queued"


def test_a_real_worker_makes_way_and_then_takes_the_shard_up_again(store, start_worker):
    wide = store.jobs.submit("ann", long_job(shards=64, priority="high"))
    start_worker(workers=2)
    eventually(lambda: store.statistics.usage("ann").slots == 2)
    other = store.jobs.submit("bob", new_job(priority="low"))
    eventually(lambda: store.jobs.get("bob", other.id).state == "done")
    eventually(lambda: store.statistics.usage("ann").slots == 2)
    assert store.jobs.get("ann", wide.id).attempts == 1


def test_each_key_starts_although_long_jobs_have_every_slot(store, start_worker):
    def running():
        return [store.statistics.usage(owner).slots for owner in ("ann", "bob", "cat")]

    worker = start_worker(lease_seconds=3600)
    store.batches.submit("ann", [long_job()] * 2)
    eventually(lambda: running() == [1, 0, 0])
    usual = worker.family()
    job = store.jobs.submit("bob", long_job())
    store.batches.submit("cat", [long_job()] * 2)
    eventually(lambda: running() == [1, 1, 1])

    for process in set(psutil.Process(worker.popen.pid).children()) - set(usual):
        process.kill()
    eventually(lambda: store.jobs.get("bob", job.id).attempts == 2)
    worker.popen.terminate()
    assert worker.popen.wait() == 0
    assert running() == [0, 0, 0]
