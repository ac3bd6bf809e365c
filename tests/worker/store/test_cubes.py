import pytest

from solver.run.cubes.tree import Begin, Report, Take
from tests.support.jobs import after_tidying, new_job, result_of
from tests.support.service import eventually
from worker.model import ANONYMOUS

FIRST, SECOND = (0, 0), (1, 0)
LOOK = Begin("formula", False)  # After the first time, posting this only brings the news.


def halved(store):
    """A job whose two shards, in the slots "a" and "b", each hold half of the assignments."""
    job = store.jobs.submit(ANONYMOUS, new_job(shards=2))
    a, b = (store.cubes.pool(store.attempts.claim_next(slot)) for slot in "ab")
    assert a.post(LOOK, Take(FIRST), Report(FIRST, (), ((1,), (-1,))), Take(FIRST))
    assert b.post(Take(SECOND))
    assert tree_of(a).leases == tree_of(b).leases == {FIRST: (-1,), SECOND: (1,)}
    return job.id, a, b


def tree_of(pool):
    assert pool.post(LOOK)
    with pool.tree() as tree:
        return tree


@pytest.mark.parametrize("how", ["lost", "handed_back", "made way"])
def test_the_cube_of_a_shard_that_goes_is_solved_by_another(store, how):
    job_id, a, b = halved(store)
    if how == "made way":
        waiting = store.jobs.submit("bob", new_job())
        assert store.attempts.report(job_id, "b") == "stop"
        store.attempts.report(job_id, "b", result=result_of("cancelled"), outcome="finished")
        assert store.attempts.claim_next("b2").job.id == waiting.id
    else:
        store.attempts.report(job_id, "b", outcome=how, error="it died")
    assert not b.post(Report(SECOND, (1,)))

    assert a.post(Report(FIRST, (-1,)), Take(FIRST))
    assert (tree_of(a).leases, tree_of(a).finished) == ({FIRST: (1,)}, False)
    assert a.post(Report(FIRST, (1,)))
    returned = store.cubes.pool(store.attempts.claim_next("c"))
    assert (tree_of(returned).finished, tree_of(returned).refuted) == (True, [(-1,), (1,)])


@pytest.mark.parametrize("how", ["solved", "time_limit", "failed", "cancel", "delete", "damage"])
def test_the_cubes_go_when_the_job_ends(store, raw, how):
    job_id, a, _ = halved(store)
    assert raw.keys("innsat:cubes:*")
    if how == "damage":
        raw.hset(f"innsat:job:{job_id}", "record", "?")
        raw.zadd("innsat:expiry", {job_id: 0})
        after_tidying(store, lambda: raw.keys("innsat:damaged:*"))
    elif how in ("cancel", "delete"):
        getattr(store.jobs, how)(ANONYMOUS, job_id)
    outcome = "failed" if how == "failed" else "finished"
    result = result_of(how if how in ("solved", "time_limit") else "cancelled")
    for slot in "ab":
        store.attempts.report(job_id, slot, result=result, outcome=outcome, error="it failed")
    assert not a.post(LOOK)
    assert not raw.keys("innsat:cubes:*")


def test_shards_agree_again_after_a_failover_has_lost_events(store, raw):
    job_id, a, b = halved(store)
    raw.ltrim(f"innsat:cubes:{job_id}", 0, 2)
    assert b.post(Take(SECOND), *[LOOK] * 2500)
    assert tree_of(a).leases == tree_of(b).leases == {SECOND: (1,)}


def test_a_post_can_be_repeated_once_the_store_is_back(store, broker):
    _, a, b = halved(store)
    broker.kill()
    assert not a.post(Report(FIRST, (-1,)))
    broker.start()
    eventually(lambda: a.post(Report(FIRST, (-1,))))
    assert tree_of(b).refuted == [(-1,)]
