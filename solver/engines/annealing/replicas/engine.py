"""`sa` by name, for CNF and MaxSAT."""

from functools import partial

import numpy as np
from pydantic import Field

from solver.engines.annealing.replicas.cooling import anneal, anneal_within
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.population import NAME, Population
from solver.engines.engine import Engine, run_briefly
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Search


class SaParameters(FormulaParameters):
    sweeps: int | None = Field(
        None,
        ge=1,
        le=10**12,
        description="Make one anneal of this many sweeps. Left out: fit them to `time_limit`.",
    )


def search(problem: Formula | WeightedFormula, parameters: SaParameters, run: Run) -> Search:
    if isinstance(problem, Formula):
        weighted = WeightedClauses.of(WeightedFormula(problem, np.full(problem.clauses, HARD)))
    else:
        weighted = WeightedClauses.of(problem)
        run.bound(NAME, weighted.floor.cost)
    start = parameters.start(problem.variables, run.rng)
    run.offer(NAME, start, *weighted.score(start))
    yield 0.0
    if not len(weighted.weights):
        return
    population = Population(Landscape(weighted), start, run)
    if parameters.sweeps:
        yield from anneal(population, parameters.sweeps)
    else:
        yield from anneal_within(population, parameters.time_limit)


def precompile() -> None:
    for clause in ([1, 2], [1, 2, 3]):
        formula = Formula.of([clause, [-1], [-2], [-3]])
        run_briefly(partial(search, formula, SaParameters(sweeps=500)), slices=100)


ENGINE = Engine(
    name=NAME,
    kinds=("cnf", "wcnf"),
    summary="Simulated annealing of 16 replicas at once. The best for cuts, spin glasses and "
    "random formulas that have no solution.",
    parameters=SaParameters,
    search=renumbered(search),
    precompile=precompile,
)
