import asyncio
import resource
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import httpx
import pytest

from tests.support.api import (
    CLAUSES,
    CSP,
    DIMACS,
    PATIENCE,
    SOLUTION,
    TRIANGLE,
    WCNF,
    accepted,
    hopeless,
    pages,
    queue,
    refused,
    solve,
)
from tests.support.service import eventually


def test_a_job_shows_its_problem_every_parameter_and_its_result(http):
    job = solve(http, algorithm="inn", seed=7, name="f.cnf")
    assert (job["name"], job["state"], job["attempts"], job["error"]) == ("f.cnf", "done", 1, None)
    assert job["problem"] == {
        "id": job["problem"]["id"],
        "kind": "cnf",
        "variables": 3,
        "clauses": 3,
    }
    in_force = {"algorithm": "inn", "seed": 7, "time_limit": 60, "cooling": 0.99}
    assert in_force.items() <= job["parameters"].items()
    assert job["progress"] == {"fraction": 1, "best": 0}
    found = {"status": "SATISFIABLE", "assignment": SOLUTION, "engine": "inn", "stop": "solved"}
    assert found.items() <= job["result"].items()
    moments = [job[f"{what}_at"] for what in ("created", "started", "finished", "expires")]
    assert moments == sorted(moments, key=datetime.fromisoformat)


def test_a_job_is_accepted_at_once_and_found_at_its_location(http):
    reply = http.post("/v1/jobs", content=DIMACS)
    assert accepted(reply, 202)["result"] is None
    job = accepted(http.get(reply.headers["location"], params={"wait": PATIENCE}))
    assert job["result"]["assignment"] == SOLUTION


def test_the_parameters_of_a_job_repeat_it(http):
    first = solve(http, hopeless(), algorithm="gsat", flips_per_variable=3)
    again = {"problem_id": first["problem"]["id"], "wait": PATIENCE, **first["parameters"]}
    second = accepted(http.post("/v1/jobs", json=again))
    assert second["result"]["assignment"] == first["result"]["assignment"]


def test_the_assignment_can_be_left_out(http):
    job = solve(http, assignment=False)
    assert "assignment" not in job["result"]
    assert accepted(http.get(f"/v1/jobs/{job['id']}?assignment=false")) == job


def test_a_refuted_formula_has_a_null_assignment(http):
    result = solve(http, b"p cnf 1 2\n1 0\n-1 0\n")["result"]
    assert (result["status"], result["assignment"]) == ("UNSATISFIABLE", None)


def test_a_long_assignment_arrives_whole(http):
    job = solve(http, b"p cnf 250001 1\n-250001 0\n", algorithm="walk")
    assert [abs(literal) for literal in job["result"]["assignment"]] == list(range(1, 250_002))
    assert job["result"]["assignment"][-1] < 0


def test_maxsat_has_a_cost(http):
    job = solve(http, WCNF, time_limit=5)
    assert job["problem"]["kind"] == "wcnf"
    assert (job["result"]["cost"], job["result"]["assignment"]) == (3, [1, -2])
    assert job["progress"]["cost"] == 3


def test_a_graph_has_colours(http):
    result = solve(http, TRIANGLE, colors=3)["result"]
    assert (result["colors"], sorted(result["values"])) == (3, [1, 2, 3])


def test_constraints_have_values_by_name(http):
    job = accepted(http.post("/v1/jobs", json={**CSP, "wait": PATIENCE}))
    assert job["result"]["values"] == {"a": 2, "b": 1}


def test_an_algorithm_that_does_not_fit_lists_those_that_do(http):
    detail = refused(http.post("/v1/jobs?algorithm=gsat", content=TRIANGLE), 422)
    assert "gsat" in detail and "inn" in detail


def test_a_wait_that_runs_out_shows_the_job_as_it_stands(user):
    job = queue(user, wait=0.01)
    assert accepted(user.get(f"/v1/jobs/{job['id']}?wait=0.01"))["state"] == "queued"


def test_a_cancel_keeps_the_best_so_far(http, endless):
    eventually(lambda: accepted(http.get(endless))["progress"]["best"])
    accepted(http.post(f"{endless}/cancel"))
    job = accepted(http.get(endless, params={"wait": PATIENCE}))
    assert (job["state"], job["result"]["stop"]) == ("cancelled", "cancelled")
    assert len(job["result"]["assignment"]) == 300


def test_a_cancel_leaves_an_ended_job_alone(http):
    job = solve(http)
    assert accepted(http.post(f"/v1/jobs/{job['id']}/cancel")) == job


def test_a_delete_removes_the_job_and_releases_those_who_wait(http, endless):
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(http.get, endless, params={"wait": 300})
        eventually(lambda: accepted(http.get(endless))["progress"]["best"])
        assert http.delete(endless).status_code == 204
        refused(waiting.result(), 404)
    refused(http.get(f"{endless}/trace"), 404)


def test_the_list_is_newest_first_in_pages_and_by_state(user):
    ids = [queue(user)["id"] for _ in range(5)][::-1]
    user.post(f"/v1/jobs/{ids[1]}/cancel")
    assert [job["id"] for job in pages(user, "/v1/jobs", "jobs", limit=2)] == ids
    assert [job["id"] for job in pages(user, "/v1/jobs", "jobs", state="cancelled")] == [ids[1]]


def test_the_list_has_no_assignments(http):
    solve(http)
    (job,) = accepted(http.get("/v1/jobs?state=done&limit=1"))["jobs"]
    assert "assignment" not in job["result"]


def test_a_thousand_clients_wait_at_once(service, endless):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    url = httpx.URL(service.url)

    async def ask():  # By hand, since the work of httpx's pool grows with its size squared.
        reader, writer = await asyncio.open_connection(url.host, url.port)
        writer.write(f"GET {endless}?wait={PATIENCE} HTTP/1.0\r\n\r\n".encode())
        return reader, writer

    async def wait_and_cancel():
        clients = [await ask() for _ in range(1000)]
        await asyncio.to_thread(service.http.post, f"{endless}/cancel")
        replies = [await reader.read() for reader, _ in clients]
        for _, writer in clients:
            writer.close()
        return replies

    for reply in asyncio.run(wait_and_cancel()):
        assert reply.startswith(b"HTTP/1.1 200") and b'"state":"cancelled"' in reply


def test_requests_at_once_under_one_key_make_one_job(user):
    def send(_):
        return accepted(
            user.post("/v1/jobs", content=DIMACS, headers={"Idempotency-Key": "k"}), 202
        )

    with ThreadPoolExecutor(16) as threads:
        ids = {job["id"] for job in threads.map(send, range(16))}
    assert len(ids) == 1
    assert {job["id"] for job in pages(user, "/v1/jobs", "jobs")} == ids


def test_a_retry_can_be_spelt_differently_and_gets_the_result(http):
    headers = {"Idempotency-Key": "respelt"}
    first = http.post(f"/v1/jobs?seed=1&wait={PATIENCE}", content=DIMACS, headers=headers)
    again = http.post("/v1/jobs", json={"clauses": CLAUSES, "seed": 1, "wait": 1}, headers=headers)
    assert accepted(again) == accepted(first)


@pytest.mark.parametrize("change", [{"seed": 2}, {"clauses": [[1]]}, {"priority": "low"}])
def test_another_request_under_the_same_key_is_refused(user, change):
    request, headers = {"clauses": CLAUSES, "seed": 1}, {"Idempotency-Key": "k"}
    accepted(user.post("/v1/jobs", json=request, headers=headers), 202)
    detail = refused(user.post("/v1/jobs", json=request | change, headers=headers), 422)
    assert "Idempotency-Key" in detail


def test_a_job_over_the_quota_is_refused_until_another_ends(user):
    jobs = [queue(user) for _ in range(5)]
    reply = user.post("/v1/jobs", content=DIMACS)
    refused(reply, 429)
    assert int(reply.headers["retry-after"]) > 0
    user.post(f"/v1/jobs/{jobs[0]['id']}/cancel")
    queue(user)


def test_jobs_and_batches_are_found_by_a_part_of_their_name(start_api):
    http = start_api().http
    names = ["Straße/a.cnf", *(f"other {i}" for i in range(600)), "STRASSE b", "x", "strasse.c"]
    files = [("file", (name, b"p cnf 1 1\n1 0\n")) for name in names]
    http.post("/v1/batches", files=files, params={"name": "Night run"}).raise_for_status()
    http.post("/v1/batches", files=files[1:2]).raise_for_status()

    def pages(what, **query):
        page = http.get(f"/v1/{what}", params=query).raise_for_status().json()
        rest = pages(what, **query | {"cursor": page["next"]}) if page["next"] else []
        return [[each["name"] for each in page[what]], *rest]

    assert pages("jobs", name="strasse", limit=1) == [[names[-1]], [names[-3]], [names[0]]]
    assert pages("jobs", name="e/A.", state="queued") == [[names[0]]]
    assert pages("jobs", name="strasse", state="done") == pages("jobs", name=".*") == [[]]
    assert pages("batches", name="night") == [["Night run"]]
