import csv
import gzip
import io

import pytest

from tests.support.api import (
    DIMACS,
    MISCOUNTED,
    PATIENCE,
    TRIANGLE,
    accepted,
    pages,
    queue,
    refused,
)
from tests.support.files import tarred, zipped

CONTRADICTION = b"p cnf 1 2\n1 0\n-1 0\n"
FILES = {"set/a.cnf": DIMACS, "set/bad.cnf": b"p cnf 1 1\n1 x 0\n", "set/b.cnf": CONTRADICTION}
LITTER = {"set/README": b"Formulas.", "__MACOSX/set/._a.cnf": b"\0\5\x16\7", ".DS_Store": b"\0"}


def form(files):
    return [("file", each) for each in files.items()]


def copies(count, content=DIMACS):
    return {f"{number}.cnf": content for number in range(count)}


@pytest.mark.parametrize(
    "request_",
    [
        {"files": form(FILES)},
        {"files": {"file": zipped(FILES | LITTER)}},
        {"content": gzip.compress(tarred(FILES | LITTER))},
    ],
    ids=["form", "zip in a form", "raw tar"],
)
def test_a_bad_file_is_listed_and_the_others_run(http, request_):
    reply = http.post("/v1/batches?algorithm=gsat", **request_)
    (refusal,) = accepted(reply, 202)["refused"]
    assert (refusal["name"], refusal["line"]) == ("set/bad.cnf", 2)

    batch = accepted(http.get(reply.headers["location"], params={"wait": PATIENCE}))
    assert (batch["finished"], batch["total"], batch["counts"]["done"]) == (True, 2, 2)
    assert (batch["unsolved_fraction"], batch["mean_unsatisfied"]) == (0.5, 0.5)
    jobs = pages(http, "/v1/jobs", "jobs", batch=batch["id"])[::-1]
    assert [job["id"] for job in jobs] == batch["jobs"]
    assert [job["name"] for job in jobs] == ["set/a.cnf", "set/b.cnf"]
    seconds = [job["result"]["seconds"] for job in jobs]
    assert 0 < batch["mean_seconds"] == pytest.approx(sum(seconds) / 2)


def test_the_table_has_a_row_for_each_job_and_no_formula(http):
    files = zipped({"=1+1.cnf": DIMACS, 'a,"b".cnf': CONTRADICTION})
    batch = accepted(http.post("/v1/batches", content=files, params={"wait": PATIENCE}))
    table = http.get(f"/v1/batches/{batch['id']}?format=csv").text
    assert [
        (row["id"], row["name"], row["status"]) for row in csv.DictReader(io.StringIO(table))
    ] == [
        (batch["jobs"][0], "'=1+1.cnf", "SATISFIABLE"),
        (batch["jobs"][1], 'a,"b".cnf', "UNSATISFIABLE"),
    ]


def test_a_thousand_files_go_in_one_call_and_are_cancelled_in_another(start_api):
    http = start_api().http
    batch = accepted(http.post("/v1/batches", content=gzip.compress(tarred(copies(1000)))), 202)
    assert len(set(batch["jobs"])) == batch["counts"]["queued"] == 1000
    batch = accepted(http.post(f"/v1/batches/{batch['id']}/cancel"))
    assert (batch["finished"], batch["counts"]["cancelled"]) == (True, 1000)
    assert http.get(f"/v1/batches/{batch['id']}?format=csv").text.count("cancelled") >= 1000


def test_batches_are_listed_newest_first(user):
    ids = [accepted(user.post("/v1/batches", content=DIMACS), 202)["id"] for _ in range(3)]
    assert [batch["id"] for batch in pages(user, "/v1/batches", "batches", limit=2)] == ids[::-1]


def test_a_retry_under_its_key_is_the_same_batch(user):
    request = {"files": form(FILES), "headers": {"Idempotency-Key": "k"}}
    assert (
        accepted(user.post("/v1/batches", **request), 202)
        == user.post("/v1/batches", **request).json()
    )


def test_a_name_that_is_not_unicode_does_no_harm(user):
    batch = accepted(user.post("/v1/batches", content=tarred({"caf\udce9.cnf": DIMACS})), 202)
    assert accepted(user.get(f"/v1/jobs/{batch['jobs'][0]}"))["name"].startswith("caf")


def test_a_file_that_the_algorithm_does_not_fit_is_refused_alone(user):
    files = form({"f.cnf": DIMACS, "g.col": TRIANGLE})
    batch = accepted(user.post("/v1/batches", files=files, data={"algorithm": "gsat"}), 202)
    assert (len(batch["jobs"]), [each["name"] for each in batch["refused"]]) == (1, ["g.col"])


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ({"content": zipped(copies(2)), "params": {"colour": 1}}, 422, "colour"),
        ({"content": zipped(copies(2, b"junk"))}, 422, "0.cnf"),
        ({"files": {"seed": (None, "1")}}, 422, "no file"),
        ({"content": zipped(copies(9))}, 413, "8"),
        ({"files": form(copies(9))}, 413, "8"),
        ({"content": zipped(copies(3, DIMACS + b" " * 90_000))}, 413, "UNPACKED"),
        ({"content": zipped(copies(5))}, 429, "unfinished"),
    ],
    ids=["parameter", "all bad", "empty", "archive", "form", "unpacked in all", "quota"],
)
def test_a_batch_that_is_refused_as_a_whole_queues_nothing(user, request_, status, cause):
    before = queue(user)
    assert cause in refused(user.post("/v1/batches", **request_), status)
    assert pages(user, "/v1/jobs", "jobs") == [before]


def test_a_shared_start_is_checked_against_each_file(user):
    files = {"fits.cnf": b"p cnf 2 1\n1 2 0\n", "short.cnf": CONTRADICTION}
    batch = accepted(user.post("/v1/batches?initial=v 1 -2 0", files=form(files)), 202)
    assert [each["name"] for each in batch["refused"]] == ["short.cnf"]
    (job,) = pages(user, "/v1/jobs", "jobs", batch=batch["id"])
    assert job["parameters"]["initial"] == [1, -2]


def test_every_file_of_an_archive_runs_or_is_listed_and_its_warnings_are_shown(user):
    files = {"license_pool.opb": b"+1 x1 >= 1 ;", "LICENSE": b"MIT", ".git/a": b"", ".git/b": b""}
    files |= {"odd.cnf": MISCOUNTED, "mended.cnf": DIMACS}
    batch = accepted(user.post("/v1/batches", content=zipped(files)), 202)
    assert (batch["total"], batch["refused"], batch["warned"]) == (3, [], 1)
    assert [each["name"] for each in batch["skipped"]] == ["LICENSE", ".git/"]
    [warning] = batch["warnings"]
    assert warning["name"] == "odd.cnf" and "header says 2 clauses" in warning["detail"]
    rows = csv.DictReader(user.get(f"/v1/batches/{batch['id']}?format=csv").text.splitlines())
    assert [row["warnings"] for row in rows] == ["", warning["detail"], ""]
