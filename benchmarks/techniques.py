"""What each technique in `auto` is worth: solve each problem with all of them, and without each.

    python -m benchmarks.techniques --seeds 1 2 3 --limit 2 [FILE ...]

Without files, the problems are made from the seeds. A technique is switched off only on problems
that it suits. One run beats another if it breaks fewer clauses, has a lower cost or a higher
bound, or settles the problem where the other does not or takes half as long again and 20 ms more.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

import solver
from benchmarks.made_problems import FAMILIES
from benchmarks.tables import print_header, print_row
from solver.compiling import compile_all
from solver.formats import read
from solver.portfolios.techniques import TECHNIQUES, without
from solver.problems import Problem


def standing(result: solver.Result) -> tuple[float, ...]:
    return result.unsatisfied or 0, result.cost or result.colors or 0, -(result.bound or 0)


def beats(one: solver.Result, other: solver.Result) -> bool:
    if "solved" not in (one.stop, other.stop):
        return standing(one) < standing(other)
    return one.stop == "solved" and (
        other.stop != "solved" or other.seconds > max(1.5 * one.seconds, one.seconds + 0.02)
    )


def problems(options: argparse.Namespace) -> Iterator[tuple[str, int, Problem]]:
    for seed in options.seeds:
        for file in options.files:
            yield file.name, seed, read(file).problem
        for name, make in () if options.files else FAMILIES.items():
            if fnmatch(name, options.families):
                yield name, seed, make(np.random.default_rng(seed))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--limit", type=float, default=2, help="seconds for each run")
    parser.add_argument("--families", default="*", help="a pattern, such as '*3-SAT'")
    parser.add_argument("--techniques", default="*", help="a pattern, such as 'wcnf.*'")
    options = parser.parse_args()
    compile_all()

    def solve(problem: Problem, seed: int, *off: str) -> tuple[solver.Result, list[str]]:
        with without(*off) as suited:
            result = solver.solve(problem, time_limit=options.limit, seed=seed, trace=False)
        figures = result.engine, *standing(result), result.stop
        print(" ", *off or ["all"], *figures, f"{result.seconds:.3f}", file=sys.stderr)
        return result, [each for each in sorted(suited) if fnmatch(each, options.techniques)]

    outcomes = defaultdict[str, list[tuple[str, bool, bool]]](list)
    for name, seed, problem in problems(options):
        print(name, seed, file=sys.stderr)
        solver.solve(problem, time_limit=options.limit / 5)  # Starts the solvers' processes.
        with_all, suited = solve(problem, seed)
        for technique in suited:
            lacking, _ = solve(problem, seed, technique)
            outcomes[technique].append((name, beats(with_all, lacking), beats(lacking, with_all)))
    print_header("technique", "suits", "helps", "hurts", "where it helps")
    for technique in filter(outcomes.get, TECHNIQUES):
        helped = [name for name, helps, _ in outcomes[technique] if helps]
        hurt = sum(hurts for *_, hurts in outcomes[technique])
        where = ", ".join(dict.fromkeys(helped))
        print_row(technique, len(outcomes[technique]), len(helped), hurt, where)


if __name__ == "__main__":
    main()
