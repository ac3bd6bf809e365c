"""Samples on one thread: of formulas beside CMSGen, and of a dense problem beside D-Wave's sampler.

    python -m benchmarks.samples feature-models/*.xz --dense 1000

It needs the packages pycmsgen and dwave-samplers. Each side starts from the problem in memory, and
its time includes loading that.

A formula's samples are judged by the pairs of values that they cover, among all pairs of variables.
For the dense problem, a spin glass with Gaussian bonds, D-Wave's sampler runs with its defaults but
for the sweeps. Ours gets twice the sweeps again and again, until its median energy is as low.
"""

import argparse
import importlib
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import solver
from benchmarks.tables import print_header, print_row
from solver.problems import Formula, Ising

BLOCK = 2048


def covered_pairs(true: NDArray[np.bool_]) -> int:
    """Literals that hold in the same samples are counted together."""
    patterns, counts = np.unique(np.concatenate([true, ~true], 1).T, axis=0, return_counts=True)
    holds, total = patterns.astype(np.float32), 0
    for first in range(0, len(holds), BLOCK):
        meet = holds[first : first + BLOCK] @ holds.T > 0
        total += int(counts[first : first + BLOCK] @ (meet.astype(np.float64) @ counts))
    return (total - int(counts[patterns.any(axis=1)].sum())) // 2


def compare_spread(file: Path, count: int, seed: int) -> None:
    formula = solver.read(file).problem
    assert isinstance(formula, Formula)
    clauses, began = list(formula), time.perf_counter()
    ours = solver.solve(replace(formula, shown=None), samples=count, seed=seed)
    our_seconds, began = time.perf_counter() - began, time.perf_counter()
    peer, theirs = importlib.import_module("pycmsgen").Solver(seed=seed), []
    peer.add_clauses([*clauses, [formula.variables, -formula.variables]])
    for _ in range(count):
        theirs.append(peer.solve()[1][1:])
    their_seconds = time.perf_counter() - began
    pairs = covered_pairs(np.array(ours.solutions) > 0), covered_pairs(np.array(theirs, bool))
    name = file.name.split("-")[0]
    ratios = f"{pairs[0] / pairs[1]:.4f}", f"{our_seconds / their_seconds:.2f}"
    print_row(name, formula.variables, *ratios, f"{our_seconds:.3f}")


def compare_energy(variables: int, their_sweeps: int, count: int, seed: int) -> None:
    pairs = np.column_stack(np.triu_indices(variables, 1))
    bonds = np.random.default_rng(seed).normal(size=len(pairs))
    model = importlib.import_module("dimod").BQM.from_numpy_vectors(
        np.zeros(variables), (*pairs.T, bonds), 0.0, "SPIN"
    )
    sampler = importlib.import_module("dwave.samplers").SimulatedAnnealingSampler()
    began = time.perf_counter()
    theirs = sampler.sample(model, num_reads=count, num_sweeps=their_sweeps, seed=seed)
    their_seconds, goal = time.perf_counter() - began, np.median(theirs.record.energy)
    sweeps, median, seconds = 25, np.inf, 0.0
    while median > goal:
        sweeps, began = 2 * sweeps, time.perf_counter()
        problem = Ising.of(variables, pairs, bonds)
        ours = solver.solve(problem, algorithm="sa", sweeps=sweeps, samples=count, seed=seed)
        seconds = time.perf_counter() - began
        median = np.median(np.repeat(ours.costs or [], ours.occurrences or []))
    figures = f"{goal:.0f}", f"{their_seconds:.1f}", sweeps, f"{median:.0f}", f"{seconds:.2f}"
    print_row(their_sweeps, *figures, f"{seconds / their_seconds:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--dense", type=int, metavar="VARIABLES")
    parser.add_argument("--sweeps", type=int, default=1000, help="for D-Wave's sampler")
    parser.add_argument("--samples", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for small in [[1, 2]], {"J": [[0, 1, 1]]}:
        solver.solve(small, samples=1)

    if options.files:
        print_header("formula", "variables", "pairs / CMSGen's", "time / CMSGen's", "seconds")
    for file in options.files:
        compare_spread(file, options.samples, options.seed)
    if options.dense:
        theirs, ours = ("D-Wave's sweeps", "median", "seconds"), ("our sweeps", "median", "seconds")
        print_header(*theirs, *ours, "time / D-Wave's")
        compare_energy(options.dense, options.sweeps, options.samples, options.seed)


if __name__ == "__main__":
    main()
