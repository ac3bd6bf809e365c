"""`auto` for models with sums, rules, preferences or an objective.

Our local search goes first, for as long as it makes headway, and CP-SAT starts from its best
solution. The other searches get their turn whenever CP-SAT finds a solution or ends a round, and
they start from the best of all.
"""

from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engines.annealing.potts.annealing import InnParameters, anneal
from solver.engines.annealing.potts.sums import SumField
from solver.engines.engine import run_briefly
from solver.engines.exact import branch
from solver.engines.exact.cpsat import Overflow
from solver.engines.local import sums
from solver.layouts.flat import INDICATOR, UNLIMITED, Flat
from solver.portfolios import cnf, cpsat_rounds, wcnf
from solver.portfolios.scheduler import Member, Reward, delayed, interleave
from solver.portfolios.wcnf_soft import PROVABLE_VARIABLES
from solver.problems import HARD, Csp, Formula
from solver.problems.constraints import Linear
from solver.problems.parameters import FormulaParameters, Parameters
from solver.reductions.clausal.size import SMALL_COUNT, slacks
from solver.reductions.flat_to_cnf import FlatToCnf
from solver.reductions.flattening import flatten
from solver.run.run import Run
from solver.run.search import Search, finish, limited

# Ticks. The opening is shorter while no solution is known.
PATIENCE_PER_SIZE, MAX_OPENING, MAX_FRUITLESS_OPENING = 1_000, 1e9, 0.2e9
MAX_ANNEAL = 3e9
HEAD_START = 0.2e9  # Of the clause portfolios, if CP-SAT has the same share. It grows with theirs.
MAX_ENCODED_SIZE = 3_000_000
MIN_SHARE = 0.5  # Of a model's terms, for it to count as one of clauses or of knapsacks.
MIN_ANNEALED, MAX_ANNEALED_VALUES = 500, 16  # With fewer variables, CP-SAT is soon ahead of INN.
QUICK_ANNEAL = InnParameters(t_start=1, t_end=0.005, cooling=0.8, max_sweeps=2, seed=0)


def search(problem: Csp, parameters: Parameters, run: Run) -> Search:
    ours = max(1, parameters.threads // 4)  # The threads beside CP-SAT's, if there are several.
    if run.thread > ours:
        return
    flat, run = (yield from flatten(problem)), run.unscheduled()
    if not flat.minimised:
        run.bound("simplify", flat.constants[-1])
    yield from branch.search(flat, run)
    first_of_ours = 1 if parameters.threads > 1 else 0
    if run.thread == first_of_ours and _is_large_and_soft(flat):
        # An anneal needs the thread until the end, and CP-SAT's rounds would hold it up.
        yield from _as_clauses(flat, run, parameters.time_limit)
    if _is_knapsack(flat):
        yield from limited(anneal(SumField(flat, True), QUICK_ANNEAL, run), MAX_ANNEAL)
    with closing(sums.search(flat, run)) as local:
        yield from _opening(local, run, PATIENCE_PER_SIZE * flat.size)
        if parameters.threads > 1 and not run.thread:
            yield from _rounds(flat, run, parameters.time_limit, parameters.threads - ours)
        else:
            yield from interleave(
                _members(flat, local, run, parameters.time_limit)[bool(run.thread) :]
            )


def precompile() -> None:
    flat = finish(flatten(Csp(("a",), (range(2),), (Linear((0,), (1,), 1, None),))))
    run_briefly(partial(branch.search, flat))
    run_briefly(partial(sums.search, flat))
    run_briefly(partial(anneal, SumField(flat, True), QUICK_ANNEAL))
    cnf.precompile()


def _members(flat: Flat, local: Search, run: Run, time_limit: float) -> list[Member]:
    """CP-SAT comes first."""
    clauses, decided = _clause_share(flat), run.findings.decided
    rounds = _rounds(flat, run, time_limit)
    if clauses < MIN_SHARE:
        return [(10, rounds), (1, local, Reward(run.findings, boost=8))]
    share = 1 if clauses < 1 or flat.minimised else 0.1
    rounds = delayed(rounds, 0 if decided else HEAD_START)
    others = interleave([(5, _as_clauses(flat, run, time_limit)), (1, local)])
    return [(share, rounds), (1, others, Reward(run.findings, boost=8))]


def _opening(search: Search, run: Run, patience: float) -> Search:
    """Step a search, and leave it open, until it has found nothing better for a while."""
    spent, improved_at, best = 0.0, 0.0, run.findings.best_score
    for ticks in search:
        yield ticks
        spent += ticks
        if run.findings.best_score != best:
            improved_at, best = spent, run.findings.best_score
        most = MAX_OPENING if run.findings.decided else MAX_FRUITLESS_OPENING
        if spent > min(patience + 1.5 * improved_at, patience + most):
            return


def _rounds(flat: Flat, run: Run, time_limit: float, workers: int = 1) -> Search:
    try:
        yield from cpsat_rounds.search(flat, run, time_limit, workers)
    except Overflow:
        yield from _as_clauses(flat, run, time_limit)


def _is_knapsack(flat: Flat) -> bool:
    """Whether it is large, and mostly long sums with unequal weights and a limit on one side."""
    one_sided = (flat.mins == -UNLIMITED) != (flat.maxes == UNLIMITED)
    lengths = flat.terms.lengths[:-1]
    weighted = np.isinf(slacks(flat)) & one_sided[:-1] & (lengths >= MIN_ANNEALED // 10)
    return bool(
        flat.minimised
        and flat.variables >= MIN_ANNEALED
        and flat.sizes.max() <= MAX_ANNEALED_VALUES
        and (flat.operations <= INDICATOR).all()
        and lengths[weighted].sum() > MIN_SHARE * lengths.sum()
    )


def _is_large_and_soft(flat: Flat) -> bool:
    """Whether it is a cut or the like: many two-valued variables, and only soft clauses.

    With prices on single variables it may be a covering problem, which needs CP-SAT.
    """
    return bool(
        flat.variables >= PROVABLE_VARIABLES
        and not flat.terms.lengths[flat.objective]
        and flat.sizes.max() <= 2
        and (flat.operations <= INDICATOR).all()
        and (flat.weights != HARD).all()
        and _clause_share(flat) == 1
    )


def _clause_share(flat: Flat) -> float:
    """The share of the terms that are in clauses, or 0 unless the rest are in small counts."""
    found, lengths = slacks(flat), flat.terms.lengths[:-1]
    if flat.size > MAX_ENCODED_SIZE or (found > SMALL_COUNT).any():
        return 0
    return float(lengths[found == 0].sum() / max(lengths.sum(), 1))


def _as_clauses(flat: Flat, run: Run, time_limit: float) -> Search:
    encoded = yield from FlatToCnf.of(flat)
    engine = cnf.ENGINE if isinstance(encoded.problem, Formula) else wcnf.ENGINE
    alone = replace(run.reduced(encoded), thread=0)
    parameters = FormulaParameters(seed=0, time_limit=time_limit)
    yield from engine.search(encoded.problem, parameters, alone)
