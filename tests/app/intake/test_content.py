import gzip
import json

import pytest

from app.intake.options import JobOptions
from solver.algorithms import ENGINES
from solver.formats import PROBLEM_KEYS, take_problem
from solver.formats.changes import Change
from solver.formats.json.forms import FORMS
from tests.support.api import CLAUSES, DIMACS, accepted, refused, solve
from tests.support.files import EXPECTED, INPUTS

DOCUMENT = json.dumps({"clauses": CLAUSES, "seed": 5}).encode()


def as_curl_sends_it(name):
    label = {"Content-Type": "application/x-www-form-urlencoded"}
    return {"content": (INPUTS / name).read_bytes(), "headers": label}


def in_a_form(name):
    return {"files": {"file": (name, (INPUTS / name).read_bytes())}}


@pytest.mark.parametrize("way", [as_curl_sends_it, in_a_form])
@pytest.mark.parametrize("name", EXPECTED)
def test_files_as_people_have_them(http, way, name):
    expected = EXPECTED[name]
    reply = http.post("/v1/jobs?wait=100", **way(name))
    if "refused" in expected:
        refused(reply, expected["refused"])
        assert "line" not in expected or reply.json()["line"] == expected["line"]
        return
    job = accepted(reply)
    assert job["result"]["status"] == expected["status"]
    assert "warns" not in expected or bool(job["warnings"]) == expected["warns"]
    header, *clauses = http.get(f"/v1/problems/{job['problem']['id']}/dimacs").text.splitlines()
    assert header == f"p cnf {expected['variables']} {len(expected['clauses'])}"
    assert [list(map(int, clause.split()[:-1])) for clause in clauses] == expected["clauses"]
    if job["warnings"]:
        refused(http.post("/v1/jobs?strict=true", **way(name)), 422)


@pytest.mark.parametrize("label", ["application/json", "text/plain", "image/png", "x"])
def test_the_content_decides_and_not_its_label(http, label):
    def send(content):
        return accepted(
            http.post("/v1/jobs", content=content, headers={"Content-Type": label}), 202
        )

    as_json = send(DOCUMENT)
    assert as_json["parameters"]["seed"] == 5
    assert as_json["problem"] == send(DIMACS)["problem"] == send(gzip.compress(DOCUMENT))["problem"]


def test_a_form_gives_its_file_s_name_and_its_fields(user):
    name = '<b>"naïve"</b>\t.cnf'
    reply = user.post("/v1/jobs?threads=2", files={"file": ("é.cnf", DIMACS)}, data={"seed": 7})
    job = accepted(reply, 202)
    assert (job["name"], job["parameters"]["seed"], job["parameters"]["threads"]) == ("é.cnf", 7, 2)
    renamed = user.post("/v1/jobs", files={"file": DIMACS}, data={"name": name})
    assert accepted(renamed, 202)["name"] == name


def test_a_form_can_hold_the_problem_as_text(http):
    job = accepted(http.post("/v1/jobs", files={"file": (None, DIMACS)}), 202)
    assert job["problem"] == solve(http)["problem"]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({}, "empty"),
        ({"json": {"seed": 1}}, "no problem"),
        ({"json": {"clause": CLAUSES}}, "no problem"),
        ({"json": {"clauses": [[1], [2, 0.5]]}}, "clauses[1][1]"),
        ({"json": {"clauses": CLAUSES, "problem_id": "0"}}, "both"),
        ({"content": b'{"clauses": [[1]'}, "not valid"),
        ({"files": {"file": (None, "f.cnf")}}, "@"),
        ({"files": {"upload": DIMACS}}, "`file`"),
        ({"files": [("file", DIMACS), ("file", DIMACS)]}, "/v1/batches"),
        ({"content": DIMACS, "headers": {"Content-Type": "multipart/form-data"}}, "boundary"),
    ],
)
def test_a_request_without_one_problem_is_told_what_to_send(http, request_, cause):
    assert cause in refused(http.post("/v1/jobs", **request_), 422)


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/problems"])
def test_json_without_a_problem_is_told_its_keys(user, route):
    detail = user.post(route, json={"clause": [[1]]}).json()["detail"]
    assert "only 'clause'. Did you mean 'clauses'?" in detail


@pytest.mark.parametrize(
    ("name", "meant"), [("timeout", "time_limit"), ("wiat", "wait"), ("Priority", "priority")]
)
def test_an_unknown_parameter_is_told_the_nearest_and_all_the_others(user, name, meant):
    detail = user.post("/v1/jobs", json={"clauses": [[1]], name: 3}).json()["detail"]
    assert f"Did you mean '{meant}'?" in detail and "wait, name, priority" in detail


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/problems"])
def test_a_mistyped_key_of_the_problem_is_not_taken_for_a_parameter(user, route):
    model = {"domains": {"x": [1, 2]}, "constraints": [], "minimise": "x"}
    assert "Did you mean `minimize`?" in refused(user.post(route, json=model), 422)


def test_no_parameter_looks_like_a_mistyped_key_of_a_problem():
    models = [JobOptions, Change, *(engine.parameters for engine in ENGINES)]
    names = {name for model in models for name in model.model_fields} - set(PROBLEM_KEYS)
    for mark in (mark for form in FORMS for mark in form.marks):
        request = dict.fromkeys([mark, *names])
        assert list(take_problem(request, JobOptions.model_fields)) == [mark]


def test_a_name_tells_a_wcnf_that_could_be_a_cnf(user):
    in_form = user.post("/v1/jobs", files={"file": ("f.wcnf", b"3 1 0\n")})
    raw = user.post("/v1/jobs?name=f.wcnf", content=b"3 1 0\n")
    assert in_form.json()["problem"]["kind"] == raw.json()["problem"]["kind"] == "wcnf"
