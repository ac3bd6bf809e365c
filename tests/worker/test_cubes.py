"""Shards that split a refutation, on real workers."""

from solver.generate import uniform
from solver.run.cubes.tree import Leave, Take
from tests.support.jobs import await_job, new_job, submit
from tests.support.service import COLD_START_PATIENCE, eventually
from worker.model import ANONYMOUS

OURS, VICTIM = (0, 0), (1, 0)


def test_a_killed_worker_s_cube_is_solved_again(open_store, start_worker, raw):
    store = open_store(lease_seconds=3600)
    parameters = {"algorithm": "auto", "seed": 1, "time_limit": 3600}
    job_id = submit(store, new_job(uniform(280, 4.6, seed=2), parameters, shards=3))
    # The test is the first shard. While it holds a cube, the job must not end.
    pool = store.cubes.pool(store.attempts.claim_next("test"))

    def look(at):
        assert pool.post(Leave(99))  # An event, so that the news is never a moment old.
        with pool.tree() as tree:
            return at(tree)

    victim = start_worker(lease_seconds=2)
    eventually(lambda: look(lambda tree: tree.leases.get(VICTIM)), COLD_START_PATIENCE)
    assert pool.post(Take(OURS))
    victim.kill()
    held, lost = look(lambda tree: (tree.leases[OURS], tree.leases[VICTIM]))

    start_worker(lease_seconds=2)
    left = 1 - 0.5 ** len(held)
    eventually(lambda: look(lambda tree: tree.pace.share_refuted == left), COLD_START_PATIENCE)
    assert look(lambda tree: any(cube[: len(lost)] == lost for cube in tree.refuted))
    assert store.jobs.get(ANONYMOUS, job_id).state == "running"

    store.attempts.report(job_id, "test", outcome="handed_back")
    result = await_job(store, job_id).result
    assert (result.status, result.engine) == ("UNSATISFIABLE", "cdcl")
    assert not raw.keys("innsat:cubes:*")
