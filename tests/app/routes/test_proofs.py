import pytest

from solver.check.proofs import check_proof
from solver.formats import read, write
from solver.generate import uniform
from tests.support.api import WCNF, queue, refused, solve
from tests.support.proofs import first_fault, parse

NAMED = b"c 1 tow\nc 3 roof\np cnf 3 3\n-1 2 2 0\n1 -1 0\n-2 3 0\n"


def test_the_proof_is_about_the_stored_clauses_and_the_assumptions(http):
    job = solve(http, NAMED, proof=True, assume="tow -roof")
    reply = http.get(f"/v1/jobs/{job['id']}/proof")
    assert job["result"]["proof"] == {"checked": True, "bytes": len(reply.content)}
    assert reply.headers["content-length"] == str(len(reply.content))
    clauses = read(http.get(f"/v1/problems/{job['problem']['id']}/dimacs").content).problem
    assert first_fault([*clauses, [1], [-3]], parse(reply.content)) is None
    drat = http.get(f"/v1/jobs/{job['id']}/proof?format=drat").text.splitlines()
    assert "d -1 2 2 0" in drat and drat[-1] == "0"


def test_a_long_proof_of_several_shards_comes_back_whole(http):
    formula = uniform(210, 4.5, seed=1)
    job = solve(http, b"".join(write.dimacs(formula)), proof=True, algorithm="cdcl", shards=2)
    lrat = http.get(f"/v1/jobs/{job['id']}/proof").content
    assert len(lrat) == job["result"]["proof"]["bytes"] > 2**20
    check_proof(formula, [lrat])
    drat = http.get(f"/v1/jobs/{job['id']}/proof?format=drat").content.splitlines()
    assert sum(line[:1] != b"d" for line in drat) == lrat.count(b"\n") - lrat.count(b"d")


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [({"assume": "1 -3"}, "Submit it with `proof=true`"), ({"proof": True}, "is SATISFIABLE")],
)
def test_a_job_without_a_proof_says_why(http, parameters, reason):
    job = solve(http, NAMED, **parameters)
    assert "proof" not in job["result"] and ("proof" in job["parameters"]) == (
        "proof" in parameters
    )
    assert reason in refused(http.get(f"/v1/jobs/{job['id']}/proof"), 409)


def test_a_proof_is_its_owners_and_comes_at_the_end(user, new_user):
    path = f"/v1/jobs/{queue(user, proof=True)['id']}/proof"
    assert "queued" in refused(user.get(path), 409)
    refused(new_user().get(path), 404)


def test_other_kinds_are_refused(user):
    assert "needs a cnf" in refused(user.post("/v1/jobs?proof=true", content=WCNF), 422)
