"""`auto` for constraint problems.

One of only tables gets INN followed by tabu search, again and again, beside `cdcl`. Any other goes
to the portfolio in `models`.
"""

from functools import partial

import numpy as np

from solver.engines.annealing.potts.annealing import BRISK, anneal
from solver.engines.annealing.potts.constraints import ConstraintField
from solver.engines.engine import Engine, run_briefly
from solver.engines.exact import cdcl, matching
from solver.engines.local import tabu
from solver.layouts.tables import Tables
from solver.portfolios import models
from solver.portfolios.scheduler import Member, delayed, for_this_thread, interleave
from solver.problems import Constraint, Csp
from solver.problems.parameters import Parameters
from solver.reductions.csp_to_cnf import CspToCnf
from solver.run.run import Run
from solver.run.search import Search, limited

FIRST_TABU_SWEEPS = 500  # The tabu search first gets the time of this many sweeps of INN.
MAX_ENCODED = 1_000_000  # Slots and entries of rows. Each makes about three clauses.
TICKS_TO_START, TICKS_PER_ENCODED = 20e6, 2_000


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    if not problem.tabular:
        yield from models.search(problem, parameters, run)
        return
    tables = Tables.of(problem)
    matching.settle(tables, run)
    yield 0.0
    members: list[Member] = [(1, anneal_and_improve(tables, run))]
    size = len(tables.variable_of) + len(tables.rows.items)
    if size <= MAX_ENCODED:
        ticks = TICKS_TO_START + TICKS_PER_ENCODED * size
        members.append((1, delayed(decide(problem, tables, run), ticks)))
    yield from interleave(for_this_thread(members, run, parameters.threads))


def anneal_and_improve(tables: Tables, run: Run) -> Search:
    field = ConstraintField(tables)
    budget = FIRST_TABU_SWEEPS * field.ticks.sum()
    while True:
        start = yield from anneal(field, BRISK, run.unscheduled())
        yield from limited(tabu.improve(tables, start, run), budget)
        budget *= 1.5


def decide(problem: Csp, tables: Tables, run: Run) -> Search:
    encoded = CspToCnf(problem, tables)
    formula, run = encoded.formula, run.reduced(encoded)
    by_extension = delayed(cdcl.refute_by_extension(formula, run), 50e6)
    yield from interleave([(5, cdcl.decide(formula, run)), (1, by_extension)])


def precompile() -> None:
    tables = Tables.of(Csp(("a", "b"), ((1,), (1,)), (Constraint("all_different", (0, 1)),)))
    run_briefly(lambda run: anneal(ConstraintField(tables), BRISK, run))
    run_briefly(partial(tabu.improve, tables, np.zeros(2, np.int32)))
    matching.precompile()
    models.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("csp",),
    summary="Local searches beside complete solvers: CP-SAT for sums and objectives, and CaDiCaL "
    "for tables and clauses. They hand each other their best solution.",
    parameters=Parameters,
    search=search,
    precompile=precompile,
    rare=True,  # The kernels of models would take a first start past a minute.
    complete=True,
)
