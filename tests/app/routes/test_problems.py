import gzip

import pytest

from tests.support.api import (
    CLAUSES,
    CSP,
    DIMACS,
    MISCOUNTED,
    SOLUTION,
    TRIANGLE,
    WCNF,
    accepted,
    queue,
    refused,
    solve,
)


def store(http, **request):
    return accepted(http.post("/v1/problems", **request), 201)


def test_a_stored_problem_is_solved_by_its_id(http):
    reply = http.post("/v1/problems", content=DIMACS)
    problem = accepted(http.get(reply.headers["location"]))
    assert problem == accepted(reply, 201)
    assert (problem["kind"], problem["variables"], problem["clauses"]) == ("cnf", 3, 3)
    assert solve(http, b"", problem_id=problem["id"])["result"]["assignment"] == SOLUTION


@pytest.mark.parametrize("way", ["params", "json", "data"])
def test_an_id_can_be_sent_wherever_parameters_can(user, way):
    fields = {"problem_id": store(user, content=DIMACS)["id"], "name": "a & é"}
    job = accepted(user.post("/v1/jobs", **{way: fields}), 202)
    assert {"problem_id": job["problem"]["id"], "name": job["name"]} == fields


def test_spellings_of_one_problem_share_an_id(user):
    spellings = [
        {"content": DIMACS},
        {"files": {"file": gzip.compress(MISCOUNTED)}},
        {"json": {"clauses": CLAUSES}},
    ]
    assert len({store(user, **request)["id"] for request in spellings}) == 1
    assert store(user, json={"clauses": CLAUSES[1:]}) != store(user, content=DIMACS)


@pytest.mark.parametrize(
    ("kind", "request_"),
    [
        ("cnf", {"content": DIMACS}),
        ("wcnf", {"content": WCNF}),
        ("graph", {"content": TRIANGLE}),
        ("csp", {"json": CSP}),
    ],
)
def test_the_clean_form_reads_back_as_the_same_problem(user, kind, request_):
    problem = store(user, **request_)
    assert problem["kind"] == kind
    assert store(user, content=user.get(f"/v1/problems/{problem['id']}/dimacs").content) == problem


def test_a_stored_problem_keeps_its_warnings_for_its_jobs(user):
    problem = store(user, content=MISCOUNTED)
    assert queue(user, b"", problem_id=problem["id"])["warnings"] == problem["warnings"] != []
    strictly = user.post("/v1/jobs", json={"problem_id": problem["id"], "strict": True})
    assert problem["warnings"][0] in refused(strictly, 422)


def test_a_stored_formula_can_be_solved_as_maxsat_but_not_as_a_graph(user):
    problem_id = store(user, content=DIMACS)["id"]
    assert queue(user, b"", problem_id=problem_id, kind="wcnf")["problem"]["kind"] == "wcnf"
    refused(user.post("/v1/jobs", json={"problem_id": problem_id, "kind": "graph"}), 422)


def test_a_problem_takes_no_parameter_of_a_job(user):
    assert "seed" in refused(user.post("/v1/problems?seed=1", content=DIMACS), 422)


def test_names_are_kept_with_the_problem(user):
    path = "/v1/problems/" + store(user, json={"clauses": [[1, -2]], "names": ["a", "é"]})["id"]
    assert accepted(user.get(f"{path}/names")) == {"names": {"a": 1, "é": 2}}
    assert user.get(f"{path}/dimacs").text.startswith("p cnf")
    assert user.get(f"{path}/dimacs?names=true").text.startswith("c varname 1 a\nc varname 2 é\np")
