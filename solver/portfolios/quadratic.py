"""`auto` for quadratic problems: anneal, and prove the optimum where that may be in reach."""

from functools import partial

import numpy as np

from solver.engines.annealing import replicas
from solver.engines.annealing.replicas import GlassLandscape, Population, anneal_within
from solver.engines.engine import Engine, run_briefly
from solver.engines.exact import cores, dolls
from solver.layouts.glass import Glass
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.scheduler import Member, delayed, interleave
from solver.problems import QUADRATIC_KINDS, Ising, Quadratic
from solver.problems.parameters import Parameters
from solver.reductions.glasses import AsGlass, GlassAsClauses
from solver.run.run import Run
from solver.run.search import SLICE, Search

MAX_BRANCHED_VARIABLES = 80
# Cores prove little where spins have many bonds.
MAX_CORE_BONDS, MAX_CORE_BONDS_PER_VARIABLE = 5_000, 3
BRANCHING_SHARE, CORES_SHARE = 3.0, 1 / 8  # Beside the annealer's 1.


def search(problem: Quadratic, parameters: Parameters, run: Run) -> Search:
    """Of the parameters, it reads only `time_limit`, so those of any kind of problem will do."""
    reduction = AsGlass(problem)
    glass, in_glass = reduction.glass, run.reduced(reduction)
    start = run.rng.integers(2, size=problem.variables, dtype=np.uint8)
    population = Population(GlassLandscape(glass, reduction.exact), start, in_glass)
    members: list[Member] = [(1.0, anneal_within(population, parameters.time_limit))]
    if run.is_first:
        if problem.variables - problem.clamped.size <= MAX_BRANCHED_VARIABLES:
            members.append((BRANCHING_SHARE, dolls.prove(problem, run)))
        most_bonds = min(MAX_CORE_BONDS, MAX_CORE_BONDS_PER_VARIABLE * glass.variables)
        if reduction.exact and len(glass.bonds) <= most_bonds:
            members.append((CORES_SHARE, delayed(_prove_by_cores(glass, in_glass), SLICE)))
    yield from interleave(members)


def _prove_by_cores(glass: Glass, run: Run) -> Search:
    reduction = GlassAsClauses(glass)
    yield from cores.search(WeightedClauses.of(reduction.problem), run.reduced(reduction))


def precompile() -> None:
    replicas.precompile()
    triangle = Ising.of(3, [[0, 1], [1, 2], [0, 2]], [1, 1, 1])
    run_briefly(partial(dolls.prove, triangle))
    clauses = WeightedClauses.of(GlassAsClauses(Glass.of(triangle)).problem)
    clauses.score(np.zeros(3, np.uint8))


ENGINE = Engine(
    name="auto",
    kinds=QUADRATIC_KINDS,
    summary="Annealing that moves whole clusters of variables. On a small or sparse problem, "
    "branch and bound or Glucose runs beside it to prove the optimum.",
    parameters=Parameters,
    search=search,
    precompile=precompile,
    complete=True,
)
