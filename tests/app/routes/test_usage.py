from innsat_client import Client

from tests.support.api import DIMACS, TRIANGLE, accepted, pages, queue, refused

LIMITS = {"stored_bytes": None, "unfinished_jobs": 5, "slots": None}
NOTHING = {"stored_bytes": 0, "queued": 0, "running": 0, "slots": 0, "limits": LIMITS}


def usage(user):
    return accepted(user.get("/v1/usage"))


def test_a_problem_that_a_job_needs_lasts_until_that_job_goes(new_user):
    user, stranger = new_user(), new_user()
    needed, spare = (
        accepted(user.post("/v1/problems", content=c), 201) for c in (DIMACS, TRIANGLE)
    )
    job = queue(user)
    assert pages(user, "/v1/problems", "problems", limit=1) == [spare, needed]
    assert (usage(user)["queued"], usage(stranger)) == (1, NOTHING)
    assert usage(user)["stored_bytes"] > 0
    assert pages(stranger, "/v1/problems", "problems") == []
    refused(stranger.delete(f"/v1/problems/{spare['id']}"), 404)

    for problem in needed, spare:
        assert user.delete(f"/v1/problems/{problem['id']}").status_code == 204
    assert pages(user, "/v1/problems", "problems") == [needed]
    assert user.get(f"/v1/problems/{needed['id']}/dimacs").content == DIMACS
    user.delete(f"/v1/jobs/{job['id']}")
    refused(user.get(f"/v1/problems/{needed['id']}"), 404)
    assert usage(user) == NOTHING


def test_the_client_lists_and_removes_all_that_a_key_has(keyed):
    with Client(keyed.url, api_key=next(keyed.unused_keys)) as client:
        problem, batch = client.store(TRIANGLE), client.submit_batch([DIMACS, DIMACS])
        assert client.problems()[1:] == [problem]
        assert [each.id for each in client.batches()] == [batch.id]
        assert client.usage().queued == 2
        client.delete_batch(batch)
        client.delete_problem(problem)
        assert client.jobs() == client.batches() == client.problems() == []
        assert vars(client.usage()) == NOTHING
