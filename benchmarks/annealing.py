"""Cuts and random MaxSAT: `auto` beside plain simulated annealing, and D-Wave's sampler.

    python -m benchmarks.annealing gset/*.xz --random 100000:5 --weighted 20000:10

Each solver has the same seconds on one thread, its set-up included, and every cost is recounted.
Files must have only soft clauses of one or two literals. Where the package dwave-samplers can be
imported, its SimulatedAnnealingSampler makes one read of each file, with its own temperatures and
as many sweeps as a short trial shows to fit.
"""

import argparse
import importlib
import importlib.util
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import solver
from benchmarks import plain_annealing
from benchmarks.tables import print_header, print_row
from solver.arrays import UInt8s
from solver.check.assignments import score
from solver.engines.annealing.replicas.couplings import Couplings
from solver.formats import read
from solver.generate import uniform
from solver.layouts.glass import Glass
from solver.layouts.weighted import WeightedClauses
from solver.problems import WeightedFormula

TRIAL_SWEEPS = 300
# The baseline's first temperatures, in mean weights. A cut's is times √(clauses / variables).
HOT_CUT, HOT_RANDOM, HOT_WEIGHTED = 0.4, 0.33, 0.6


def random_problem(size: str, heaviest: int, seed: int) -> WeightedFormula:
    variables, ratio = size.split(":")
    formula = uniform(int(variables), float(ratio), seed=seed)
    weights = np.random.default_rng(seed).integers(1, heaviest, formula.clauses, endpoint=True)
    return WeightedFormula(formula, weights)


def problems(options: argparse.Namespace) -> Iterator[tuple[str, WeightedFormula, float, bool]]:
    """Each with its name, the baseline's first temperature, and whether it is a cut."""
    for file in options.files:
        problem = read(file, kind="wcnf").problem
        assert isinstance(problem, WeightedFormula)
        hot = HOT_CUT * math.sqrt(problem.formula.clauses / problem.variables)
        yield file.name.split(".")[0], problem, hot, True
    for size in options.random:
        yield f"random {size}", random_problem(size, 1, options.seed), HOT_RANDOM, False
    for size in options.weighted:
        yield f"weighted {size}", random_problem(size, 100, options.seed), HOT_WEIGHTED, False


def sample_with_dwave(problem: WeightedFormula, seconds: float, seed: int) -> UInt8s:
    weighted = WeightedClauses.of(problem)
    form = Couplings.of(Glass.of_clauses(weighted.clauses, weighted.weights.astype(np.float64)))
    # Each coupling is listed at both of its ends.
    quadratic = form.neighbours.owners(), form.neighbours.items, -form.strengths / 2
    model = importlib.import_module("dimod").BQM.from_numpy_vectors(
        -form.biases, quadratic, 0.0, "BINARY"
    )
    sampler = importlib.import_module("dwave.samplers").SimulatedAnnealingSampler()
    trial = sampler.sample(model, num_sweeps=TRIAL_SWEEPS, seed=seed)
    sweeps = int(TRIAL_SWEEPS * seconds * 1e9 / trial.info["timing"]["sampling_ns"])
    sample = sampler.sample(model, num_sweeps=max(1, sweeps), seed=seed).first.sample
    return np.array([sample[place] for place in form.places.tolist()], np.uint8)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path)
    for name, kind in ("--random", "1"), ("--weighted", "1 to 100"):
        about = f"random Max-3-SAT with weights of {kind}"
        parser.add_argument(name, nargs="*", default=[], metavar="VARIABLES:RATIO", help=about)
    parser.add_argument("--limit", type=float, default=5, help="seconds for each solver")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    limit, seed = options.limit, options.seed
    with_dwave = importlib.util.find_spec("dwave") is not None
    for k in 2, 3:
        small = WeightedFormula(uniform(20, 9, k), np.ones(180, np.int64))
        plain_annealing.anneal(small, 1, 0.01, seed)
        solver.solve(small, time_limit=0.1)

    print_header("problem", "`auto`", "in a third of the time", "plain annealing", "D-Wave")
    for name, problem, hot, is_cut in problems(options):
        ours = [solver.solve(problem, time_limit=t, seed=seed).cost for t in (limit, limit / 3)]
        plain = score(problem, plain_annealing.anneal(problem, hot, limit, seed)).cost
        sampled = sample_with_dwave(problem, limit, seed) if with_dwave and is_cut else None
        print_row(name, *ours, plain, None if sampled is None else score(problem, sampled).cost)


if __name__ == "__main__":
    main()
