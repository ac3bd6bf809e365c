"""`auto` for models with sums, rules, preferences or an objective.

Our local search goes first, for as long as it makes headway. CP-SAT then starts from its best
solution. CP-SAT cannot be resumed, so it runs in ever longer rounds, and the other searches get
their turn whenever it finds a solution or ends a round.
"""

from contextlib import closing
from dataclasses import replace
from functools import partial

from solver.engines.engine import run_briefly
from solver.engines.exact import branch
from solver.engines.exact.cpsat import CpSat, Overflow, Proto
from solver.engines.local import sums
from solver.layouts.flat import Flat
from solver.portfolios import cnf, wcnf
from solver.portfolios.scheduler import Member, interleave
from solver.problems import Csp, Formula
from solver.problems.constraints import Linear
from solver.problems.parameters import FormulaParameters, Parameters
from solver.reductions.flat_to_cnf import FlatToCnf
from solver.reductions.flattening import flatten
from solver.run.run import Run
from solver.run.search import Search, finish

PATIENCE_PER_SIZE, MAX_OPENING = 2_000, 2e9  # Ticks.
FIRST_ROUND, ROUND_GROWTH = 6.0, 3  # In CP-SAT's units of work.


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    flat, run = (yield from flatten(problem)), run.unscheduled()
    if run.thread:
        yield from sums.search(flat, run)
        return
    yield from branch.search(flat, run)
    with closing(sums.search(flat, run)) as local:
        yield from _while_improving(local, run, PATIENCE_PER_SIZE * flat.size)
        members: list[Member] = [(4, _cpsat_rounds(flat, run)), (1, local)]
        yield from interleave(members)


def precompile() -> None:
    flat = finish(flatten(Csp(("a",), (range(2),), (Linear((0,), (1,), 1, None),))))
    run_briefly(partial(branch.search, flat))
    run_briefly(partial(sums.search, flat))
    cnf.precompile()


def _while_improving(search: Search, run: Run, patience: float) -> Search:
    """Step a search, and leave it open, until it has found nothing better for a while."""
    spent, improved_at, best = 0.0, 0.0, run.findings.best_score
    for ticks in search:
        yield ticks
        spent += ticks
        if run.findings.best_score != best:
            improved_at, best = spent, run.findings.best_score
        if spent > min(patience + 1.5 * improved_at, MAX_OPENING):
            return


def _cpsat_rounds(flat: Flat, run: Run) -> Search:
    try:
        with CpSat(Proto(flat)) as cpsat:
            yield from cpsat.load()
            work = FIRST_ROUND
            while not run.findings.settled:
                yield from cpsat.optimise(run, max_deterministic_time=work)
                work *= ROUND_GROWTH
    except Overflow:
        yield from _as_clauses(flat, run)


def _as_clauses(flat: Flat, run: Run) -> Search:
    encoded = yield from FlatToCnf.of(flat)
    engine = cnf.ENGINE if isinstance(encoded.problem, Formula) else wcnf.ENGINE
    alone = replace(run.reduced(encoded), thread=0)
    yield from engine.search(encoded.problem, FormulaParameters(seed=0), alone)
