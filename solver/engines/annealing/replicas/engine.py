"""`sa` by name."""

from functools import partial
from itertools import combinations

import numpy as np

from solver.arrays import UInt8s
from solver.engines.annealing.replicas.cooling import anneal, anneal_within, refine, refine_within
from solver.engines.annealing.replicas.landscape import ClauseLandscape, GlassLandscape, Landscape
from solver.engines.annealing.replicas.population import NAME, Population
from solver.engines.engine import Engine, run_briefly
from solver.layouts.clauses import normalise
from solver.layouts.weighted import WeightedClauses
from solver.problems import QUADRATIC_KINDS, Formula, Ising, Quadratic, WeightedFormula
from solver.problems.parameters import FormulaParameters, SaParameters
from solver.reductions.glasses import AsGlass
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Search

BRIEF_SWEEPS = 64
SUMMARY = (
    "Simulated annealing of 16 replicas at once. The best for QUBOs, cuts, spin glasses and random "
    "formulas that have no solution."
)


class FormulaSaParameters(SaParameters, FormulaParameters):
    pass


def search_formula(
    problem: Formula | WeightedFormula, parameters: FormulaSaParameters, run: Run
) -> Search:
    if isinstance(problem, Formula):
        weighted = WeightedClauses.all_hard(normalise(problem))
    else:
        weighted = WeightedClauses.of(problem)
        run.bound(NAME, weighted.floor.cost)
    start = parameters.start(problem.variables, run.rng)
    run.offer(NAME, start, *weighted.score(start))
    yield 0.0
    if len(weighted.weights):
        keeps = parameters.has_outline(problem.variables)
        yield from _search(ClauseLandscape(weighted), start, parameters, run, keeps)


def search_quadratic(problem: Quadratic, parameters: SaParameters, run: Run) -> Search:
    reduction = AsGlass(problem)
    landscape = GlassLandscape(reduction.glass, reduction.exact)
    start = run.rng.integers(2, size=problem.variables, dtype=np.uint8)
    yield from _search(landscape, start, parameters, run.reduced(reduction))


def _search(
    landscape: Landscape,
    start: UInt8s,
    parameters: SaParameters,
    run: Run,
    keeps_start: bool = False,
) -> Search:
    population = Population(landscape, start, run)
    if parameters.sweeps:
        yield from (refine if keeps_start else anneal)(population, parameters.sweeps)
    elif keeps_start:
        yield from refine(population, BRIEF_SWEEPS)  # The fitted anneal lingers at its hottest.
        yield from refine_within(population, parameters.time_limit)
    else:
        yield from anneal_within(population, parameters.time_limit)


def precompile() -> None:
    for clause in ([1, 2], [1, 2, 3]):
        formula = Formula.of([clause, [-1], [-2], [-3]])
        run_briefly(partial(search_formula, formula, FormulaSaParameters(sweeps=500)), slices=100)
    pairs = list(combinations(range(40), 2))
    dense = Ising.of(40, pairs, np.ones(len(pairs)))
    run_briefly(partial(search_quadratic, dense, SaParameters(sweeps=1)))


ENGINES = (
    Engine(
        NAME, ("cnf", "wcnf"), SUMMARY, FormulaSaParameters, renumbered(search_formula), precompile
    ),
    Engine(NAME, QUADRATIC_KINDS, SUMMARY, SaParameters, search_quadratic, precompile),
)
