from tests.support.api import hopeless, pages, queue, solve
from tests.support.service import eventually


def test_a_model_s_neurons_go_by_name_and_come_in_pages(http):
    clash = {"type": "all_different", "scope": ["a", "b", "é"]}
    model = {"domains": {name: [1, 2] for name in clash["scope"]}, "constraints": [clash]}
    settings = {"algorithm": "ann", "neurons": 5, "cooling": 0.8, "trace": False, "wait": 60}
    job = http.post("/v1/jobs", json=model | settings).json()
    route = f"/v1/jobs/{job['id']}/neurons"
    assert http.get(route).json()["variables"] == ["a", "b", "é"]
    rows = pages(http, route, "rows", limit=7)
    assert [row["sweep"] for row in rows] == list(range(1, job["result"]["sweeps"] + 1))
    assert {len(row["values"]) for row in rows} == {3}


def test_they_can_be_read_while_the_job_runs(http):
    job = queue(http, hopeless(), algorithm="inn", neurons=2, cooling=0.9999999, time_limit=600)
    path = f"/v1/jobs/{job['id']}"
    early = eventually(lambda: http.get(f"{path}/neurons").json()["rows"])
    assert http.post(f"{path}/cancel").json()["state"] == "cancelled"
    assert http.get(f"{path}/neurons").json()["rows"][: len(early)] == early


def test_a_job_that_follows_none_says_how_to(http):
    job = solve(http, hopeless(), algorithm="inn", cooling=0.5)
    reply = http.get(f"/v1/jobs/{job['id']}/neurons")
    assert reply.status_code == 409
    assert "`neurons=N`" in reply.json()["detail"]
