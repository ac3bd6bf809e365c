"""The plan for MaxSAT with mostly soft clauses: anneal, unless a rival does better."""

from functools import partial

import numpy as np

from solver.arrays import UInt8s
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.annealers import Annealer
from solver.portfolios.scheduler import Member, Reward, delayed, interleave
from solver.problems import HARD
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search

# The rival's ticks for each of the annealer's.
WHILE_GAINING, WHILE_IDLE = 3.0, 1 / 16
PROVABLE_VARIABLES = 400  # With fewer, annealing is soon done, and a proof may be in reach.
RIVAL_SET_UP_PER_LITERAL = 40  # Ticks.
OPENING_SHARE, MAX_OPENING = 0.02, 3e8  # Of the time limit, and in ticks.
CLEAR_LEAD = 1.05  # A cost this many times the best shows that annealing does not suit a problem.


def suits(weighted: WeightedClauses) -> bool:
    return bool(2 * np.count_nonzero(weighted.weights == HARD) < len(weighted.weights))


def search(
    weighted: WeightedClauses, start: UInt8s, rival: Search, run: Run, time_limit: float
) -> Search:
    """Share the time between annealing and `rival`, by which of them is getting anywhere."""
    annealer = Annealer(weighted, start, run, time_limit)
    # The rival has an opening in which to show a lead, unless setting it up would take longer.
    opening = min(MAX_OPENING, OPENING_SHARE * time_limit * 1e9)
    opening -= RIVAL_SET_UP_PER_LITERAL * len(weighted.clauses.literals)
    members: list[Member] = [(1, annealer.search())]
    rival = delayed(rival, max(0, -opening))
    if weighted.clauses.variables < PROVABLE_VARIABLES or _looks_structured(weighted):
        return interleave([*members, (WHILE_GAINING, rival)])
    trails = partial(_trails, annealer, run.findings)
    reward = Reward(run.findings, WHILE_GAINING / WHILE_IDLE, opening, leads=trails)
    return interleave([*members, (WHILE_IDLE, rival, reward)])


def _looks_structured(weighted: WeightedClauses) -> bool:
    """Cuts and random formulas have no hard clause, and only short ones or ones of one length."""
    lengths = weighted.clauses.lists.lengths
    return bool((weighted.weights == HARD).any() or lengths.max() > max(2, lengths.min()))


def _trails(annealer: Annealer, findings: Findings) -> bool:
    return annealer.best_score.cost > CLEAR_LEAD * (findings.best_score or annealer.best_score).cost
