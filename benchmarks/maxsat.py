"""MaxSAT: how near each solver comes to the best known cost in a time limit.

    python -m benchmarks.maxsat FOLDER "nuwls=nuwls {} 1"

FOLDER holds WCNF files, plain CNF files (every clause soft), and `best.tsv` with the columns file,
cost and status. A file scores (best + 1) / (cost + 1), or 0 with no solution, as in the MaxSAT
Evaluations; best is the least cost listed or found in this run. Every cost is recounted from the
assignment. Peers get the file as WCNF with a top weight, and answer with a `v` line; `o 0`
alone is believed, because NuWLS prints nothing more then.

Solvers run one at a time on one thread. Where the optimum is listed or proved, each first has a
twentieth of the limit, and has the whole only if it fell short: more time could change nothing.
"""

import argparse
import csv
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np

import solver
from benchmarks.peers import Peer
from benchmarks.tables import print_header, print_row
from solver.check.assignments import score
from solver.formats import read, write
from solver.problems import Problem

GLANCE = 1 / 20


def run_peer(peer: Peer, problem: Problem, limit: float) -> int | None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.wcnf")
        file.write_bytes(b"".join(write.dimacs(problem)))
        lines = peer.run(file, limit).text.splitlines()
    bits = "".join(line[2:].strip() for line in lines if line.startswith("v "))
    if len(bits) != problem.variables:
        return 0 if "o 0" in (line[:3] for line in lines) else None
    unsatisfied, cost = score(problem, np.array(list(bits), np.uint8))
    return None if unsatisfied else cost


def best_effort(
    attempt: Callable[[float], int | None], limit: float, optimum: int | None
) -> int | None:
    if optimum is not None and attempt(limit * GLANCE) == optimum:
        return optimum
    return attempt(limit)


def compare(
    problem: Problem, optimum: int | None, peers: list[Peer], limit: float, seed: int
) -> tuple[list[int | None], bool]:
    """Our cost and then each peer's, and whether we proved ours the least."""
    results = []

    def ours(seconds: float) -> int | None:
        results.append(solver.solve(problem, time_limit=seconds, seed=seed, trace=False))
        return results[-1].cost if results[-1].unsatisfied == 0 else None

    cost = best_effort(ours, limit, optimum)
    proved = results[-1].status == "OPTIMUM"
    if proved and optimum not in (None, cost):
        raise SystemExit(f"proved an optimum of {cost} where {optimum} is listed")
    optimum = cost if proved else optimum
    theirs = [best_effort(partial(run_peer, peer, problem), limit, optimum) for peer in peers]
    return [cost, *theirs], proved


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("peers", nargs="*", type=Peer.parse, metavar="name=command")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each file")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with (options.folder / "best.tsv").open() as table:
        listed = {row["file"]: row for row in csv.DictReader(table, delimiter="\t")}

    names = ["innsat", *(peer.name for peer in options.peers)]
    print_header("file", "best known", *names)
    scores = []
    for file in sorted(options.folder.glob("*cnf")):
        row = listed.get(file.name)
        known = int(row["cost"]) if row else None
        optimum = known if row and row["status"] == "optimum" else None
        problem = read(file, kind="wcnf").problem
        costs, proved = compare(problem, optimum, options.peers, options.limit, options.seed)
        best = min((cost for cost in [known, *costs] if cost is not None), default=0)
        scores.append([0 if cost is None else (best + 1) / (cost + 1) for cost in costs])
        print_row(file.name, known, f"{costs[0]} (proved)" if proved else costs[0], *costs[1:])
    print_row("**mean score**", "", *(f"{fmean(each):.4f}" for each in zip(*scores, strict=True)))


if __name__ == "__main__":
    main()
