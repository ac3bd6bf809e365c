"""Questions over HTTP, and the lists that a job writes as it runs."""

import csv

from tests.support.api import CSP, PATIENCE, TRIANGLE, WCNF, accepted, pages, refused, solve

CAR = b"c 1 ev\nc 2 towbar\nc 3 =roof\np cnf 3 2\n-1 -2 0\n-3 2 0\n"
CARS = [[-1, -2, -3], [-1, 2, -3], [-1, 2, 3], [1, -2, -3]]
USUAL = {"status", "unsatisfied", "engine", "stop", "seconds", "sweeps", "assignment"}


def test_a_stored_problem_answers_one_question_after_another(http):
    problem_id = accepted(http.post("/v1/problems", content=CAR), 201)["id"]

    def ask(**question):
        return http.post("/v1/jobs", json={"problem_id": problem_id, "wait": PATIENCE, **question})

    plain = accepted(ask())
    assert plain["result"].keys() == USUAL
    assert not plain["parameters"].keys() & {"assume", "explain", "forced", "names", "solutions"}
    picked = accepted(ask(assume=["ev"], forced=True, names=True))["result"]
    assert (picked["forced"], picked["complete"]) == (["ev", "-towbar", "-=roof"], True)
    assert picked["values"] == {"ev": True, "towbar": False, "=roof": False}
    clash = accepted(ask(assume=["ev", 3], explain=True))["result"]
    assert clash["conflict"] == {"assumptions": ["ev", 3], "constraints": [1, 2], "minimal": True}
    assert "Did you mean 'towbar'?" in refused(ask(assume=["towbra"]), 422)
    assert "auto, cdcl" in refused(ask(forced=True, algorithm="inn"), 422)


def test_a_list_in_a_query_may_repeat_its_name(http):
    result = solve(http, CAR, assume=["ev", "towbar"])["result"]
    assert result["conflict"] == {"assumptions": ["ev", "towbar"]}
    assert "Did you mean 'ev'?" in refused(http.post("/v1/jobs?assume=EV", content=CAR), 422)


def test_solutions_come_in_pages_in_names_and_as_a_table(http):
    job = solve(http, CAR, solutions=10, shards=2)
    assert (job["result"]["count"], job["result"]["complete"]) == (4, True)
    assert "one shard" in job["warnings"][0]
    url = f"/v1/jobs/{job['id']}/solutions"
    listed = pages(http, url, "solutions", limit=3)
    assert sorted(listed) == CARS
    assert ["ev", "-towbar", "-=roof"] in pages(http, url, "solutions", names=True)
    heading, *rows = csv.reader(http.get(url, params={"format": "csv"}).text.splitlines())
    assert heading == ["ev", "towbar", "'=roof"]
    assert rows == [[str(int(literal > 0)) for literal in each] for each in listed]
    assert accepted(http.get(url, params={"cursor": 99})) == {"solutions": [], "next": None}


def test_solutions_of_the_other_kinds(http):
    def listed(job):
        return pages(http, f"/v1/jobs/{job['id']}/solutions", "solutions")

    assert listed(solve(http, WCNF, solutions=5)) == [[1, -2], [-1, 2], [1, 2]]
    assert sorted(listed(solve(http, TRIANGLE, solutions=9, colors=3, assume="1=2"))) == [
        [2, 1, 3],
        [2, 3, 1],
    ]
    model = accepted(http.post("/v1/jobs", json={**CSP, "solutions": 5, "wait": PATIENCE}))
    assert listed(model) == [{"a": 2, "b": 1}]


def test_a_job_that_was_not_asked_for_solutions_says_so(http):
    assert "solutions=N" in refused(http.get(f"/v1/jobs/{solve(http)['id']}/solutions"), 409)


def test_an_optimum_comes_with_its_bound_and_the_steps_to_it(http):
    job = solve(http, WCNF, explain=True)
    result = job["result"]
    assert (result["cost"], result["bound"], result["broken"]) == (3, 3, [2])
    assert job["progress"]["bound"] == 3
    steps = pages(http, f"/v1/jobs/{job['id']}/improvements", "rows")
    assert (steps[-1]["best"], steps[-1]["bound"]) == (3, 3)
    assert solve(http, TRIANGLE)["result"]["bound"] == 3
    assert solve(http, TRIANGLE, colors=5)["result"]["bound"] is None
