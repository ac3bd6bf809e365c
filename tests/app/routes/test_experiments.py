"""One batch compares several algorithms, and its tables agree with its jobs."""

import csv
import io
from statistics import fmean

import pytest

from solver.formats import write
from solver.generate import uniform
from tests.support.api import DIMACS, PATIENCE, TRIANGLE, accepted, pages, refused
from tests.support.files import zipped

ALGORITHMS = ["inn", "ann", "gsat"]
FILES = {
    "=easy.cnf": DIMACS,
    "bad.cnf": b"p cnf 1 1\n1 x 0\n",
    "dense.cnf": b"".join(write.dimacs(uniform(30, 12.0, seed=1))),  # It has no solution.
}


@pytest.fixture(scope="module")
def batch(service):
    given = {"algorithm": "inn,ann,gsat", "name": "first try", "seed": 3, "cooling": 0.8}
    reply = service.http.post(
        "/v1/batches", content=zipped(FILES), params=given | {"tries": 2, "wait": PATIENCE}
    )
    return accepted(reply)


@pytest.fixture(scope="module")
def jobs(service, batch):
    return pages(service.http, "/v1/jobs", "jobs", batch=batch["id"])[::-1]


def table(reply):
    assert (reply.status_code, reply.headers["content-type"]) == (200, "text/csv; charset=utf-8")
    return list(csv.DictReader(io.StringIO(reply.text)))


def test_each_file_is_run_with_each_algorithm_and_its_own_parameters(batch, jobs):
    runs = [(job["name"], job["parameters"]["algorithm"]) for job in jobs]
    assert runs == [(name, each) for name in ("=easy.cnf", "dense.cnf") for each in ALGORITHMS]
    assert [job["id"] for job in jobs] == batch["jobs"]
    assert [job["parameters"].get("cooling") for job in jobs[:3]] == [0.8, 0.8, None]
    assert [refusal["name"] for refusal in batch["refused"]] == ["bad.cnf"]


def test_the_batch_shows_what_it_was_given_also_in_a_listing(http, batch):
    given = {"algorithm": "inn,ann,gsat", "seed": 3, "cooling": 0.8, "tries": 2, "time_limit": 60}
    assert batch["name"] == "first try"
    assert given.items() <= batch["parameters"].items()
    (listed,) = [
        each for each in pages(http, "/v1/batches", "batches") if each["id"] == batch["id"]
    ]
    assert listed | {key: batch[key] for key in ("jobs", "refused", "skipped", "warnings")} == batch


def test_each_algorithm_has_the_papers_figures_over_its_own_jobs(batch, jobs):
    assert list(batch["by_algorithm"]) == ALGORITHMS
    for place, figures in enumerate(batch["by_algorithm"].values()):
        results = [job["result"] for job in jobs[place::3]]
        assert (figures["total"], figures["counts"]["done"]) == (2, 2)
        assert figures["unsolved_fraction"] == 0.5
        assert figures["mean_unsatisfied"] == fmean(each["unsatisfied"] for each in results) > 0
        assert figures["mean_seconds"] == pytest.approx(fmean(each["seconds"] for each in results))


def test_one_table_has_every_job(http, batch, jobs):
    rows = table(http.get(f"/v1/batches/{batch['id']}?format=csv"))
    assert [(row["id"], row["algorithm"], int(row["unsatisfied"])) for row in rows] == [
        (job["id"], job["parameters"]["algorithm"], job["result"]["unsatisfied"]) for job in jobs
    ]


def test_one_download_has_every_trace(http, batch, jobs):
    expected = [
        {"job": job["id"], "name": job["name"].replace("=", "'="), "error": ""}
        | {"algorithm": job["parameters"]["algorithm"], **row}
        for job in jobs
        for row in table(http.get(f"/v1/jobs/{job['id']}/trace?format=csv"))
    ]
    assert {row["algorithm"] for row in expected} == set(ALGORITHMS)
    assert table(http.get(f"/v1/batches/{batch['id']}/traces")) == expected


def test_a_lost_trace_is_named_and_the_others_follow(service, http):
    given = {"algorithm": "inn,ann", "wait": PATIENCE, "tries": 1}
    batch = accepted(http.post("/v1/batches", content=DIMACS, params=given))
    lost, kept = batch["jobs"]
    with service.store.link.redis.pipeline() as at_once:  # The archiver may move it meanwhile.
        at_once.delete(f"innsat:streams:{lost}").hdel(f"innsat:job:{lost}", "stream trace")
        assert any(at_once.execute())
    first, *others = table(http.get(f"/v1/batches/{batch['id']}/traces"))
    assert (first["job"], "is lost" in first["error"]) == (lost, True)
    assert {(row["job"], row["error"]) for row in others} == {(kept, "")}
    http.delete(f"/v1/batches/{batch['id']}")


@pytest.mark.parametrize(
    "request_",
    [
        {"params": {"algorithm": "inn, gsat"}},
        {"params": {"algorithm": ["inn", "gsat"]}},
        {"data": {"algorithm": '["inn", "gsat"]'}},
        {"params": {"algorithm": "inn,gsat"}, "data": {"algorithm": "inn,gsat"}},
    ],
)
def test_a_list_comes_in_any_usual_form(user, request_):
    batch = accepted(user.post("/v1/batches", files={"file": DIMACS}, **request_), 202)
    assert batch["parameters"]["algorithm"] == "inn,gsat"
    assert "seed" not in batch["parameters"]  # Each job drew its own.
    assert [each["counts"]["queued"] for each in batch["by_algorithm"].values()] == [1, 1]


def test_a_file_runs_with_the_algorithms_that_fit_it(user):
    files = [("file", ("f.cnf", DIMACS)), ("file", ("g.col", TRIANGLE))]
    batch = accepted(user.post("/v1/batches?algorithm=inn,gsat", files=files), 202)
    assert [each["total"] for each in batch["by_algorithm"].values()] == [2, 1]
    (refusal,) = batch["refused"]
    assert (refusal["name"], "'gsat' does not fit" in refusal["detail"]) == ("g.col", True)


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ("batches?algorithm=inn,gsta", 422, "Did you mean 'gsat'"),
        ("batches?algorithm=inn,ann,inn", 422, "twice"),
        ("batches?algorithm=,", 422, "does not exist"),
        ("batches?algorithm=gsat,walk&cooling=0.9", 422, "no parameter 'cooling'"),
        ("batches?algorithm=gsat,inn&cooling=7", 422, "`cooling` cannot be"),
        ("batches?algorithm=inn,ann,gsat,walk,sp,bp", 429, "unfinished"),
        ("jobs?algorithm=inn,gsat", 422, "/v1/batches"),
    ],
)
def test_a_mistake_in_the_comparison_queues_nothing(user, request_, status, cause):
    assert cause in refused(user.post(f"/v1/{request_}", content=DIMACS), status)
    assert pages(user, "/v1/jobs", "jobs") == []


def test_the_limit_on_files_counts_each_algorithm(user):
    files = zipped({f"{number}.cnf": DIMACS for number in range(3)})
    reply = user.post("/v1/batches?algorithm=inn,ann,gsat", content=files)
    assert "and listed values can be at most 8" in refused(reply, 413)


def test_a_retry_has_the_same_name_and_algorithms(user):
    def send(query):
        headers = {"Idempotency-Key": "k"}
        return user.post(f"/v1/batches?{query}", files={"file": DIMACS}, headers=headers)

    first = accepted(send("algorithm=inn,ann&name=a"), 202)
    assert accepted(send("algorithm=inn,ann&name=a"), 202) == first
    refused(send("algorithm=inn,ann&name=b"), 422)
    refused(send("algorithm=inn&name=a"), 422)


def test_only_its_owner_reads_the_traces_or_deletes_the_batch(user, new_user):
    path = user.post("/v1/batches?algorithm=inn,ann", content=DIMACS).headers["location"]
    stranger = new_user()
    refused(stranger.get(f"{path}/traces"), 404)
    refused(stranger.delete(path), 404)
    assert table(user.get(f"{path}/traces")) == []
    assert user.delete(path).status_code == 204
    refused(user.get(path), 404)
    assert pages(user, "/v1/jobs", "jobs") == []


@pytest.mark.parametrize(
    "lists",
    [
        {"params": {"seed": "1,2", "tries": "3, 4"}},
        {"params": {"seed": [1, 2]}, "data": {"tries": "[3, 4]"}},
    ],
)
def test_every_combination_of_listed_values_gets_a_job(user, lists):
    lists["params"] |= {"algorithm": "inn"}
    batch = accepted(user.post("/v1/batches", files={"file": ("f.cnf", DIMACS)}, **lists), 202)
    table = user.get(f"/v1/batches/{batch['id']}", params={"format": "csv"}).text
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["seed"] for row in rows] == ["1", "2", "1", "2"]
    assert "tries=3" in rows[1]["parameters"] and "tries=4" in rows[2]["parameters"]


@pytest.mark.parametrize(
    ("given", "status", "cause"),
    [
        ({"seed": "1,1"}, 422, "twice"),
        ({"seed": "1,x"}, 422, "seed"),
        ({"time_limit": "1,2"}, 422, "time_limit"),
        (
            {"seed": ",".join(map(str, range(300))), "tries": ",".join(map(str, range(1, 300)))},
            413,
            "listed",
        ),
    ],
)
def test_a_bad_list_refuses_the_batch(user, given, status, cause):
    reply = user.post("/v1/batches", content=DIMACS, params={"algorithm": "inn", **given})
    assert cause in refused(reply, status)
