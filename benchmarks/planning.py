"""Rosters, job shops, tours and quadratic knapsacks: `auto` beside CP-SAT.

    python -m benchmarks.planning FOLDER... [--held-out] [--rivals cpsat cpsat8 direct sa]

Each folder has a `known.tsv` with the best published values. Its every third row is held out of
the tuning, and `--held-out` runs those in place of the others. A gap is the distance to that value,
or 0 if it is beaten. No solution counts as 100%, unless there is none.

Everything runs on one core, one search at a time. `cpsat8` is `algorithm=cpsat` with eight workers,
and `direct` is a job shop or a tour written for CP-SAT's own Python interface. Only `two`
has two cores: it is `auto` with two threads, for half of the time.
"""

import argparse
import csv
import os
import time
from collections import defaultdict
from itertools import pairwise, permutations
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks import planning_models
from benchmarks.made_models import knapsack
from benchmarks.models import ours, read
from benchmarks.tables import print_header, print_row
from solver.engines.local.model import LocalSearch
from solver.problems import Csp
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish

CORES = sorted(os.sched_getaffinity(0))
WAYS: dict[str, dict[str, Any]] = {
    "auto": {},
    "sa": {"algorithm": "sa"},
    "two": {"threads": 2},
    "cpsat": {"algorithm": "cpsat"},
    "cpsat8": {"algorithm": "cpsat", "threads": 8},
}


def compare(folder: Path, options: argparse.Namespace) -> None:
    with (folder / "known.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    ways, gaps = ["auto", *options.rivals], []
    print_header(folder.name, "known", *ways, "million moves a second")
    for row in [x for at, x in enumerate(rows) if (at % 3 == 2) == options.held_out]:
        document = planning_models.read(folder / row["file"])
        problem, limit = read(document), options.limit
        found = [solve(way, document, problem, limit) for way in ways]
        print_row(
            row["file"].split(".")[0], row["known"] or None, *found, round(moves(problem) / 1e6, 1)
        )
        has_none = found[0] is None and ours(problem, time_limit=1).settled
        if (known := int(row["known"] or 0)) and not has_none:
            sign = -1 if "maximize" in document else 1
            gaps.append([100 if x is None else max(100 * sign * (x / known - 1), 0) for x in found])
    print_row("mean gap", None, *(f"{fmean(x):.3f}%" for x in zip(*gaps, strict=True)), None)
    print()


def solve(way: str, document: dict[str, Any], problem: Csp, limit: float) -> float | None:
    os.sched_setaffinity(0, CORES[: (cores := 2 if way == "two" else 1)])
    if way == "direct":
        return directly(document["data"], limit)
    return ours(problem, time_limit=limit / cores, **WAYS[way]).objective


def moves(problem: Csp) -> float:
    """A second's worth, over a whole anneal."""
    local, run = LocalSearch(problem.dag, (), rng := np.random.default_rng(1)), Run(Findings(), rng)
    began = time.perf_counter()
    finish(local.anneal(run, lambda _: 2 * (time.perf_counter() - began)))
    return local.cooling.moves / (time.perf_counter() - began)


def directly(data: dict[str, Any], limit: float) -> float | None:
    model, cpsat = cp_model.CpModel(), cp_model.CpSolver()
    if km := data.get("km"):
        arcs = [(i, j, model.new_bool_var("")) for i, j in permutations(range(len(km)), 2)]
        model.add_circuit(arcs)
        model.minimize(sum(km[i][j] * taken for i, j, taken in arcs))
    elif "machine" in data:
        horizon, uses = sum(map(sum, data["length"])), defaultdict(list)
        model.minimize(makespan := model.new_int_var(0, horizon, ""))
        for machines, lengths in zip(data["machine"], data["length"], strict=True):
            starts = [model.new_int_var(0, horizon, "") for _ in lengths] + [makespan]
            for machine, length, (start, later) in zip(
                machines, lengths, pairwise(starts), strict=True
            ):
                uses[machine].append(model.new_fixed_size_interval_var(start, length, ""))
                model.add(start + length <= later)
        for tasks in uses.values():
            model.add_no_overlap(tasks)
    else:
        return None
    cpsat.parameters.num_workers, cpsat.parameters.max_time_in_seconds = 1, limit
    is_solved = cpsat.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(cpsat.objective_value) if is_solved else None


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--held-out", action="store_true")
    parser.add_argument("--rivals", nargs="*", choices=[*WAYS, "direct"], default=["cpsat"])
    parser.add_argument("--limit", type=float, default=10, help="seconds for each model")
    options = parser.parse_args()
    os.sched_setaffinity(0, CORES[:1])
    for algorithm in "auto", "cpsat":  # A worker has its kernels and CP-SAT's process ready too.
        ours(read(knapsack(50)), algorithm=algorithm, time_limit=1)
    for folder in options.folders:
        compare(folder, options)


if __name__ == "__main__":
    main()
