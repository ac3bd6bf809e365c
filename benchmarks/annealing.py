"""Random MaxSAT: `auto` beside plain simulated annealing.

    python -m benchmarks.annealing --random 100000:5 --weighted 20000:10

Each solver has the same seconds on one thread, its set-up included, and every cost is recounted.
"""

import argparse
from collections.abc import Iterator

import numpy as np

import solver
from benchmarks import plain_annealing
from benchmarks.tables import print_header, print_row
from solver.check.assignments import score
from solver.generate import uniform
from solver.problems import WeightedFormula

# The baseline's first temperatures, in mean weights.
HOT_RANDOM, HOT_WEIGHTED = 0.33, 0.6


def random_problem(size: str, heaviest: int, seed: int) -> WeightedFormula:
    variables, ratio = size.split(":")
    formula = uniform(int(variables), float(ratio), seed=seed)
    weights = np.random.default_rng(seed).integers(1, heaviest, formula.clauses, endpoint=True)
    return WeightedFormula(formula, weights)


def problems(options: argparse.Namespace) -> Iterator[tuple[str, WeightedFormula, float]]:
    """Each with its name and the baseline's first temperature."""
    for size in options.random:
        yield f"random {size}", random_problem(size, 1, options.seed), HOT_RANDOM
    for size in options.weighted:
        yield f"weighted {size}", random_problem(size, 100, options.seed), HOT_WEIGHTED


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name, kind in ("--random", "1"), ("--weighted", "1 to 100"):
        about = f"random Max-3-SAT with weights of {kind}"
        parser.add_argument(name, nargs="*", default=[], metavar="VARIABLES:RATIO", help=about)
    parser.add_argument("--limit", type=float, default=5, help="seconds for each solver")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    limit, seed = options.limit, options.seed
    small = WeightedFormula(uniform(20, 9), np.ones(180, np.int64))
    plain_annealing.anneal(small, 1, 0.01, seed)
    solver.solve(small, time_limit=0.1)

    print_header("problem", "`auto`", "in a third of the time", "plain annealing")
    for name, problem, hot in problems(options):
        ours = [solver.solve(problem, time_limit=t, seed=seed).cost for t in (limit, limit / 3)]
        plain = score(problem, plain_annealing.anneal(problem, hot, limit, seed)).cost
        print_row(name, *ours, plain)


if __name__ == "__main__":
    main()
