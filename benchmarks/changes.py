"""Measure changes to stored problems over HTTP, and print Markdown tables.

    python -m benchmarks.changes --formula FILE --rosters FILE ...

The formula is solved once. Each later job adds three random clauses of three literals to it, and
goes on from that answer or asks afresh. These jobs take turns with jobs of 20 variables, and the
figures are medians.

Each roster is solved, and then loses one shift, for ten random shifts in turn. The figures are the
times from the request to a repair that is proved to have the fewest changes and to be the cheapest
of those.
"""

import argparse
import json
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks import planning_models
from benchmarks.service.rig import Client, ms, satisfiable, serving
from benchmarks.tables import print_header, print_row

ROUNDS, LOSSES = 30, 10


def timed(client: Client, **body: Any) -> tuple[float, Any]:
    request, began = json.dumps(body).encode(), perf_counter()
    job = client.post("/v1/jobs?wait=120", request)
    return perf_counter() - began, job


def add_clauses(client: Client, file: Path) -> None:
    problem, rng = client.post("/v1/problems", file.read_bytes()), np.random.default_rng(0)
    first = timed(client, problem_id=problem["id"], assume=[])[1]
    times: dict[str, list[float]] = {"a job of 20 variables": [], "afresh": [], "with `after`": []}
    for small in satisfiable(20, 91, ROUNDS):
        began = perf_counter()
        client.solve(small)
        times["a job of 20 variables"].append(perf_counter() - began)
        sources = {"afresh": {"problem_id": problem["id"]}, "with `after`": {"after": first["id"]}}
        for name, source in sources.items():
            literals = rng.integers(1, problem["variables"] + 1, (3, 3)) * rng.choice(
                [-1, 1], (3, 3)
            )
            seconds, job = timed(client, **source, add={"clauses": literals.tolist()})
            assert job["result"]["stop"] == "solved", job
            times[name].append(seconds)
    print_header(file.name, "round trip", "times the small job")
    for name, each in times.items():
        ratio = median(each) / median(times["a job of 20 variables"])
        print_row(name, ms(median(each)), f"{ratio:.1f}")


def lose_shifts(client: Client, file: Path, seconds: float) -> None:
    first = timed(client, **planning_models.read(file), time_limit=seconds, seed=0)[1]
    if first["result"]["unsatisfied"] != 0:
        print_row(file.name, first["problem"]["variables"], None, None, None)
        return
    worked = [name for name, shift in first["result"]["values"].items() if shift != "off"]
    times, changes = [], []
    for name in np.random.default_rng(0).choice(worked, LOSSES, replace=False):
        taken, job = timed(client, after=first["id"], assume={name: "off"}, fewest_changes=True)
        assert job["result"]["stop"] == "solved", job
        times.append(taken)
        changes.append(len(job["result"].get("changed", ())))
    print_row(
        file.name, first["problem"]["variables"], max(changes), ms(median(times)), ms(max(times))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formula", type=Path)
    parser.add_argument("--rosters", type=Path, nargs="*", default=[])
    parser.add_argument("--seconds", type=float, default=3, help="For a roster's first plan.")
    asked = parser.parse_args()
    with serving() as service:
        client = Client(service.port)
        if asked.formula:
            add_clauses(client, asked.formula)
        if asked.rosters:
            print_header("roster", "cells", "most changes", "median repair", "slowest repair")
        for file in asked.rosters:
            lose_shifts(client, file, asked.seconds)


if __name__ == "__main__":
    main()
