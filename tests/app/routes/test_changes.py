"""Changing a stored problem, and going on from a job."""

import json

import pytest

from solver.questions.inquiry import MIN_INHERITING
from tests.support.api import (
    CLAUSES,
    DIMACS,
    PATIENCE,
    TRIANGLE,
    accepted,
    hopeless,
    queue,
    refused,
    solve,
)

MODEL = {
    "data": {"staff": ["ann", "bob", "cy"], "shifts": ["off", "day", "night"]},
    "domains": {"shift": {"index": ["staff"], "domain": "shifts"}},
    "constraints": [
        {"name": "apart", "rule": "all_different([shift[p] for p in staff])"},
        {"name": "wish", "rule": "shift['ann'] == 'off'", "weight": 3},
    ],
}
PLAN = {"shift[ann]": "off", "shift[bob]": "day", "shift[cy]": "night"}


def store(http, **request):
    return accepted(http.post("/v1/problems", **request), 201)["id"]


def ask(http, **body):
    return accepted(http.post("/v1/jobs", json=body | {"wait": PATIENCE}))


@pytest.mark.parametrize("way", ["params", "data", "files", "json"])
def test_a_change_can_be_sent_wherever_parameters_can(user, way):
    fields = {
        "problem_id": store(user, json=MODEL),
        "add": {"domains": {"spare": "bool"}},
        "drop": ["wish"],
        "data": {"staff": ["cy"]},
    }
    if way != "json":
        fields = {k: v if isinstance(v, str) else json.dumps(v) for k, v in fields.items()}
    if way == "files":
        fields = {name: (None, value) for name, value in fields.items()}
    edited = {
        "data": MODEL["data"] | {"staff": ["cy"]},
        "domains": MODEL["domains"] | {"spare": "bool"},
        "constraints": MODEL["constraints"][:1],
    }
    job = accepted(user.post("/v1/jobs", **{way: fields}), 202)
    assert job["problem"]["id"] == store(user, **{way: fields}) == store(user, json=edited)


def test_an_upload_can_be_changed_as_it_is_sent(user):
    new = store(user, json=MODEL, params={"data": '{"staff": ["ann"]}'})
    assert accepted(user.get(f"/v1/problems/{new}"))["variables"] == 1


def test_a_changed_problem_counts_and_outlives_its_parent(user):
    parent = store(user, content=DIMACS)
    before = accepted(user.get("/v1/usage"))["stored_bytes"]
    child = store(user, json={"problem_id": parent, "add": {"clauses": [[3, 4]]}})
    assert accepted(user.get("/v1/usage"))["stored_bytes"] > before
    assert user.get(f"/v1/problems/{parent}/dimacs").content == DIMACS
    user.delete(f"/v1/problems/{parent}")
    download = user.get(f"/v1/problems/{child}/dimacs").content
    assert store(user, content=download) == store(user, json={"clauses": [*CLAUSES, [3, 4]]})
    refused(user.post("/v1/problems", json={"problem_id": parent, "drop": [1]}), 404)


def test_nothing_is_made_from_what_another_key_has(new_user):
    owner, other = new_user(), new_user()
    job = queue(owner)
    owner.post(f"/v1/jobs/{job['id']}/cancel")
    change = {"problem_id": job["problem"]["id"], "drop": [1]}
    store(owner, json=change)
    refused(other.post("/v1/problems", json=change), 404)
    refused(other.post("/v1/jobs", json=change), 404)
    refused(other.post("/v1/jobs", json={"after": job["id"]}), 404)


@pytest.mark.parametrize(
    ("fault", "meant"),
    [
        ({"drop": ["whish"]}, "'wish'"),
        ({"data": {"staf": []}}, "'staff'"),
        ({"drop": ["wish"], "initial": {"shift[anne]": "off"}}, "'shift[ann]'"),
        ({"initial": {"shift[ann]": "of"}}, "'off'"),
        ({"dorp": ["wish"]}, "'drop'"),
    ],
)
def test_a_mistyped_name_is_refused_and_nothing_is_stored(user, fault, meant):
    parent = store(user, json=MODEL)
    reply = user.post("/v1/jobs", json={"problem_id": parent, **fault})
    assert f"Did you mean {meant}?" in accepted(reply, 422)["detail"]
    assert [each["id"] for each in accepted(user.get("/v1/problems"))["problems"]] == [parent]


def test_a_plan_is_mended_after_each_change(http):
    first = ask(http, **MODEL, initial=PLAN)
    assert first["result"]["values"] == PLAN
    lost = {"shift[bob]": ["off", "night"]}
    second = ask(http, after=first["id"], assume=lost, fewest_changes=True, shards=2)
    assert (second["result"]["status"], second["shards"]) == ("OPTIMUM", 1)
    assert second["result"]["changed"] == ["shift[bob]", "shift[cy]"]
    data = {"staff": ["ann", "cy", "dee"], "shifts": ["late", "day", "night", "off"]}
    third = ask(http, after=second["id"], data=data, fewest_changes=True)["result"]
    assert (third["changed"], third["values"]["shift[cy]"]) == ([], "day")
    fourth = ask(http, after=first["id"], initial={"shift[ann]": "day", "shift[bob]": "off"})
    assert fourth["parameters"]["initial"] == PLAN | {"shift[ann]": "day", "shift[bob]": "off"}


def test_a_conflict_has_a_list_as_it_was_written(http):
    assume = {f"shift[{name}]": ["day", "off"] for name in MODEL["data"]["staff"]}
    conflict = ask(http, **MODEL, assume=assume, explain=True)["result"]["conflict"]
    assert conflict == {"assumptions": assume, "constraints": ["apart"], "minimal": True}


def test_a_job_with_no_solution_hands_on_what_it_started_from(http):
    first = solve(http)
    second = ask(http, after=first["id"], add={"clauses": [[3]]})
    assert second["result"]["status"] == "UNSATISFIABLE"
    third = ask(http, after=second["id"], drop=[3], fewest_changes=True)["result"]
    assert (third["assignment"], third["changed"]) == ([1, 2, 3], [3])


def test_colours_that_are_no_longer_allowed_are_passed_over(http):
    first = solve(http, TRIANGLE, initial="3 1 2")
    second = ask(http, after=first["id"], drop=[1], colors=2, fewest_changes=True)["result"]
    assert (second["values"], second["changed"]) == ([1, 1, 2], [])
    other = http.post("/v1/jobs", json={"after": first["id"], "clauses": [[1]]})
    assert "a job on a graph" in refused(other, 422)


def test_after_needs_a_job_that_has_ended(user):
    assert "still queued" in refused(user.post("/v1/jobs", json={"after": queue(user)["id"]}), 422)


@pytest.mark.parametrize("shards", [1, 2])
def test_patience_is_a_job_s_stop(http, shards):
    job = solve(http, hopeless(), kind="wcnf", patience=0.1, shards=shards)
    assert (job["state"], job["result"]["stop"]) == ("done", "patience")


def test_gap_is_a_job_s_stop(http):
    cycle = {"edges": [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]], "initial": [1, 2, 3, 4, 5]}
    assert ask(http, **cycle, gap=2)["result"]["stop"] == "gap"


def test_a_large_formula_goes_on_from_its_parent_s_solution(http):
    chain = [[-variable, variable + 1, variable + 2] for variable in range(1, MIN_INHERITING + 1)]
    parent = store(http, json={"clauses": chain})
    changes = [{"clauses": [[5], [-6]]}, {"clauses": [[-5], [20_000]]}, {"clauses": [[5], [-6]]}]
    first, other, again = (ask(http, problem_id=parent, add=add)["result"] for add in changes)
    assert first["engine"] == other["engine"] == "repair"
    assert (first["assignment"][4:7], other["assignment"][4]) == ([5, -6, 7], -5)
    assert again["assignment"] == first["assignment"]
    impossible = ask(http, problem_id=parent, add={"clauses": [[5], [-6], [-7]]})
    assert impossible["result"]["status"] == "UNSATISFIABLE"
