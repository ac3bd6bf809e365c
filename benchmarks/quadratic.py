"""Cuts and QUBOs on one thread: `auto` beside D-Wave's sampler, and beside MQLib.

    python -m benchmarks.quadratic gset/*.xz --peer "MQLib=MQLib -h BURER2002 -r 5 -fM"

A `known.tsv` beside the files has their best published values, and a row shows how far each solver
ends from that. A `.wcnf` is a cut with two soft clauses for each edge, and `auto` gets it as such.
A `.mc` is a cut, and a `.sparse` is half of a symmetric matrix, as in the Biq Mac Library. That is
maximised where its known value is above 0.

Each solver has the same seconds. Ours include the set-up, and our answers are recounted. Where the
package dwave-samplers can be imported, its SimulatedAnnealingSampler makes one read, with its own
temperatures and as many sweeps as a short trial shows to fit. A peer gets the problem as a cut,
keeps to the time by itself, and is taken at its word: the cut is the fourth field of its output.
"""

import argparse
import csv
import importlib
import importlib.util
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import solver
from benchmarks.peers import Peer
from benchmarks.tables import print_header, print_row
from solver.layouts.glass import Glass
from solver.layouts.weighted import WeightedClauses
from solver.problems import Problem, Quadratic, WeightedFormula

TRIAL_SWEEPS = 300


def load(file: Path) -> tuple[Problem, Glass, int]:
    """The problem, the same as a glass whose energy is the cost, and the best known cost."""
    with file.with_name("known.tsv").open() as table:
        known = int(dict(csv.reader(table, delimiter="\t"))[file.name])
    kind = "wcnf" if ".wcnf" in file.name else "maxcut" if ".mc" in file.name else "qubo"
    problem = solver.read(file, kind=kind).problem  # type: ignore[arg-type]
    if isinstance(problem, WeightedFormula):
        clauses, weights, _ = WeightedClauses.of(problem)
        return problem, Glass.of_clauses(clauses, weights.astype(np.float64)), known
    assert isinstance(problem, Quadratic)
    if kind == "qubo":
        factors = -np.sign(known) * np.where(problem.pairs[:, 0] == problem.pairs[:, 1], 1, 2)
        problem = replace(problem, coefficients=factors * problem.coefficients)
    return problem, Glass.of(problem), problem.cost_of(-abs(known))


def by_dwave(glass: Glass, seconds: float, seed: int) -> int:
    model = importlib.import_module("dimod").BQM.from_numpy_vectors(
        glass.fields, (*glass.ends, glass.bonds), glass.constant, "SPIN"
    )
    sampler = importlib.import_module("dwave.samplers").SimulatedAnnealingSampler()
    trial = sampler.sample(model, num_sweeps=TRIAL_SWEEPS, seed=seed)
    sweeps = int(TRIAL_SWEEPS * seconds * 1e9 / trial.info["timing"]["sampling_ns"])
    return round(float(sampler.sample(model, num_sweeps=max(1, sweeps), seed=seed).first.energy))


def by_peer(peer: Peer, glass: Glass, seconds: float) -> int:
    """Each field becomes an edge to one more vertex."""
    pulled = np.flatnonzero(glass.fields)
    ends = np.hstack([glass.ends, [pulled, np.full(len(pulled), glass.variables)]]) + 1
    weights = 2 * np.append(glass.bonds, glass.fields[pulled])
    with tempfile.NamedTemporaryFile("w") as file:
        print(ends.max(), len(weights), file=file)
        np.savetxt(file, np.column_stack([*ends, weights]), "%d %d %.1f")
        file.flush()
        cut = float(next(csv.reader([peer.run(Path(file.name), 2 * seconds + 5).text.strip()]))[3])
    return round(glass.constant + float(weights.sum()) / 2 - cut)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--peer", action="append", default=[], type=Peer.parse)
    parser.add_argument("--limit", type=float, default=5, help="seconds for each solver")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    limit, seed = options.limit, options.seed
    with_dwave = importlib.util.find_spec("dwave") is not None
    for small in {"soft": [[1, [1]], [1, [-1]]]}, {"J": [[0, 1, 1]]}:
        solver.solve(small)

    print_header("problem", "`auto`", "D-Wave", *(peer.name for peer in options.peer))
    for file in options.files:
        problem, glass, known = load(file)
        score = solver.solve(problem, time_limit=limit, seed=seed).score
        assert score
        costs = [score.cost, by_dwave(glass, limit, seed) if with_dwave else None]
        costs += [by_peer(peer, glass, limit) for peer in options.peer]
        name = file.name.removesuffix(".xz").rpartition(".")[0]
        print_row(name, *(None if cost is None else f"{cost - known:,}" for cost in costs))


if __name__ == "__main__":
    main()
