"""Models: `auto` beside CP-SAT alone, and INN beside ANN.

    python -m benchmarks.models opb FILE...
    python -m benchmarks.models annealing

`auto` and CP-SAT run at the same time, on one thread each, so this needs two idle cores. For a
pseudo-Boolean file, CP-SAT gets a model through its own Python interface, and the
time to write it is not counted. A `known.tsv` beside the files lists their right answers.
"""

import argparse
import csv
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import solver
from benchmarks.cpsat_peer import Finish, Peer
from benchmarks.made_models import covering, knapsack, roster
from benchmarks.tables import print_header, print_row
from solver.problems import Csp


def ours(problem: Csp, **parameters: Any) -> Finish:
    result = solver.solve(problem, seed=1, trace=False, **parameters)
    objective = result.objective or 0 if result.unsatisfied == 0 else None
    return Finish(result.stop == "solved", objective, result.seconds)


def compare_files(files: list[Path], limit: float) -> None:
    with (files[0].parent / "known.tsv").open() as table:
        known = {row["file"]: row["known"] for row in csv.DictReader(table, delimiter="\t")}
    tally = Counter[str]()
    print_header("file", "`auto`", "CP-SAT alone")
    for file in files:
        try:
            problem = solver.read(file).problem
        except solver.InputError:
            print_row(file.name, "refused", None)
            continue
        assert isinstance(problem, Csp)
        with ThreadPoolExecutor() as pool:
            running = pool.submit(Peer(problem).solve, limit)
            mine, theirs = ours(problem, time_limit=limit), running.result()
        print_row(file.name, mine, theirs)
        mine_rank, their_rank = rank(mine), rank(theirs)
        answer = "UNSAT" if mine.objective is None else str(mine.objective)
        listed = known.get(file.name) or answer
        tally["settled by `auto`"] += mine.settled
        tally["settled by CP-SAT"] += theirs.settled
        tally["better"] += mine_rank < their_rank
        tally["worse"] += mine_rank > their_rank
        tally["wrong"] += mine.settled and (answer != listed or mine_rank > their_rank)
    print("\n" + ", ".join(f"{what}: {count}" for what, count in tally.items()))


def compare_annealing() -> None:
    """An anneal ends with its schedule, so a busy machine does not change these figures."""
    print_header("model", "INN", "ANN")
    for name, document in {
        "covering, 2,000 sets (least cost)": covering(2_000, seed=1),
        "knapsack, 500 items (most profit)": knapsack(500, seed=1),
        "roster, 30 nurses (least cost)": roster(30, seed=1),
    }.items():
        print_row(name, *(anneal(read(document), method) for method in ("inn", "ann")))


def anneal(problem: Csp, method: str) -> str:
    result = solver.solve(problem, algorithm=method, cooling=0.95, seed=1)
    return f"breaks {result.unsatisfied}" if result.unsatisfied else str(result.objective)


def rank(finish: Finish) -> float:
    """Pseudo-Boolean files are minimised."""
    return np.inf if finish.objective is None else finish.objective


def read(document: dict[str, Any]) -> Csp:
    problem = solver.read(document).problem
    assert isinstance(problem, Csp)
    return problem


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=["opb", "annealing"])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each model")
    options = parser.parse_args()
    ours(read(knapsack(5)), algorithm="cpsat")  # A worker has CP-SAT's parent process ready too.
    if options.what == "opb":
        compare_files(options.files, options.limit)
    else:
        compare_annealing()


if __name__ == "__main__":
    main()
