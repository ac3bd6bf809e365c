"""`auto` for MaxSAT: searches that share the time and each other's best solution."""

from functools import partial

import numpy as np

from solver.engines.annealing import binary
from solver.engines.engine import Engine, run_briefly
from solver.engines.local import weighting
from solver.layouts.weighted import WeightedClauses
from solver.portfolios import wcnf_soft, wcnf_structured
from solver.portfolios.scheduler import delayed, interleave
from solver.problems import Formula, WeightedFormula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import SLICE, Search


def search(problem: WeightedFormula, parameters: FormulaParameters, run: Run) -> Search:
    weighted = WeightedClauses.of(problem)
    if weighted.floor.unsatisfied:
        run.refute("auto")
        return
    run.bound("auto", weighted.floor.cost)
    start = parameters.start(problem.variables, run.rng) if parameters.initial else None
    members = [(7.5, wcnf_structured.search(weighted, start, run, parameters.threads))]
    if wcnf_soft.suits(weighted):
        members.append((4.0, delayed(wcnf_soft.search(problem, weighted, run), SLICE)))
    yield from interleave(members)


def precompile() -> None:
    weighted = WeightedClauses.of(WeightedFormula(Formula.of([[1]]), np.ones(1, np.int64)))
    run_briefly(partial(weighting.search, weighted, None))
    binary.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("wcnf",),
    summary="Clause-weighting local search, with CaDiCaL to satisfy the hard clauses, improve "
    "solutions and prove the optimum. Gives the cheapest assignment found in the time.",
    parameters=FormulaParameters,
    search=renumbered(search),
    precompile=precompile,
    complete=True,
)
