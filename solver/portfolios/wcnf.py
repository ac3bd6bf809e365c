"""`auto` for MaxSAT: searches that share the time and each other's best solution."""

from functools import partial

import numpy as np

from solver.engines.annealing import cavity, replicas
from solver.engines.engine import Engine, run_briefly
from solver.engines.local import weighting
from solver.layouts.weighted import WeightedClauses
from solver.portfolios import parts, wcnf_soft, wcnf_structured
from solver.portfolios.techniques import uses
from solver.problems import Formula, WeightedFormula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Search


def search(problem: WeightedFormula, parameters: FormulaParameters, run: Run) -> Search:
    weighted = WeightedClauses.of(problem)
    if weighted.floor.unsatisfied:
        run.refute("auto")
        return
    run.bound("auto", weighted.floor.cost)
    start = parameters.start(problem.variables, run.rng) if parameters.initial else None
    structured = wcnf_structured.search(weighted, start, run, parameters.threads)
    if not (wcnf_soft.suits(weighted) and uses("wcnf.annealing")):
        yield from structured
        return
    start = parameters.start(problem.variables, run.rng) if start is None else start.copy()
    yield from wcnf_soft.search(weighted, start, structured, run, parameters.time_limit)


def precompile() -> None:
    weighted = WeightedClauses.of(WeightedFormula(Formula.of([[1]]), np.ones(1, np.int64)))
    run_briefly(partial(weighting.search, weighted, None))
    replicas.precompile()
    cavity.precompile()
    parts.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("wcnf",),
    summary="Annealing and clause-weighting local search, with CaDiCaL, Glucose and CP-SAT to "
    "satisfy the hard clauses and prove the optimum. Gives the cheapest assignment found in time.",
    parameters=FormulaParameters,
    search=renumbered(parts.in_parts(search)),
    precompile=precompile,
    complete=True,
)
