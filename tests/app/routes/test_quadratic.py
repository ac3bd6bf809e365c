"""Quadratic problems and samples over HTTP."""

import csv
import json

from tests.support.api import PATIENCE, accepted, pages, refused, solve
from tests.support.quadratic import objective, random_document, ranking

CUT = b"4 5\n1 2 1\n2 3 1\n3 4 1\n1 4 1\n1 3 1\n"


def test_real_energies_keep_every_digit_on_every_route(http):
    document = random_document("ising", 6, 12, "decimal")
    best = ranking(document)[0][0]
    job = accepted(http.post("/v1/jobs", json={**document, "wait": PATIENCE}))
    result, url = job["result"], f"/v1/jobs/{job['id']}"
    assert (job["problem"]["kind"], result["status"]) == ("ising", "OPTIMUM")
    assert result["objective"] == result["bound"] == objective(document, result["values"]) == best
    assert (
        job["progress"]["objective"]
        == pages(http, f"{url}/improvements", "rows")[-1]["best"]
        == best
    )
    assert f"\no {best}\n" in http.get(f"{url}/assignment?format=dimacs").text
    download = http.get(f"/v1/problems/{job['problem']['id']}/dimacs")
    assert ranking(download.json()) == ranking(document)


def test_triples_take_their_kind_from_a_query_a_form_or_a_batch(http):
    assert "qubo, ising or maxcut" in refused(http.post("/v1/jobs", content=CUT), 422)
    assert solve(http, CUT, kind="maxcut")["result"]["objective"] == 4
    fields = {"kind": "ising", "wait": PATIENCE}
    job = accepted(http.post("/v1/jobs", files={"file": CUT}, data=fields))
    assert job["result"]["objective"] == -3 and "minus sign" in job["warnings"][0]
    files = [("file", ("a", CUT)), ("file", ("b", b"1 2 -0.5\n"))]
    batch = http.post("/v1/batches", files=files, data=fields | {"samples": 3}).json()
    table = http.get(f"/v1/batches/{batch['id']}?format=csv").text
    assert [row["objective"] for row in csv.DictReader(table.splitlines())] == ["-3", "-0.5"]


def test_samples_come_with_costs_in_pages_in_a_table_and_as_text(http):
    document = random_document("qubo", 30, 90, "decimal")
    job = solve(http, json.dumps(document), samples=40, algorithm="sa", sweeps=2, seed=1, shards=2)
    url = f"/v1/jobs/{job['id']}"
    solutions, costs, occurrences = (
        pages(http, f"{url}/solutions", key, limit=3)
        for key in ("solutions", "costs", "occurrences")
    )
    assert costs == sorted(costs) == [objective(document, each) for each in solutions]
    assert (len(costs), sum(occurrences)) == (job["result"]["count"], 40) and len(costs) > 3
    head, *rows = csv.reader(http.get(f"{url}/solutions?format=csv").text.splitlines())
    assert head == [*solutions[0], "cost", "occurrences"]
    listed = zip(solutions, costs, occurrences, strict=True)
    assert rows == [list(map(str, [*values.values(), *more])) for values, *more in listed]
    text = http.get(f"{url}/assignment?format=dimacs").text
    assert f"c cost {costs[1]}, occurrences {occurrences[1]}\nv {json.dumps(solutions[1])}" in text


def test_samples_without_costs_are_plain_solutions(http):
    job = solve(http, b"p cnf 30 1\n1 2 0\n", samples=5)
    page = accepted(http.get(f"/v1/jobs/{job['id']}/solutions"))
    assert page.keys() == {"solutions", "next"} and len(page["solutions"]) == 5
