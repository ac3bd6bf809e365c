"""The plan for MaxSAT with mostly soft clauses: anneal, unless a rival does better."""

from contextlib import closing

import numpy as np

from solver.arrays import UInt8s
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.annealers import Annealer
from solver.problems import HARD
from solver.problems.score import Score
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import SLICE, Search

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
    progress = Progress(run.findings, time_limit * 1e9)
    favoured = weighted.clauses.variables < PROVABLE_VARIABLES or _looks_structured(weighted)
    # The rival is owed an opening in which to show a lead, unless setting it up would take longer.
    opening = min(MAX_OPENING, OPENING_SHARE * time_limit * 1e9)
    owed = opening - RIVAL_SET_UP_PER_LITERAL * len(weighted.clauses.literals)
    with closing(annealer.search()) as annealing, closing(rival):
        for ticks in annealing:
            yield ticks
            gaining = favoured or progress.recent or _trails(annealer.best_score, run.findings)
            owed += ticks * (WHILE_GAINING if gaining else WHILE_IDLE)
            while owed > 0 and (spent := next(rival, None)) is not None:
                progress.note(spent)
                owed -= spent
                yield spent


def _looks_structured(weighted: WeightedClauses) -> bool:
    """Cuts and random formulas have no hard clause, and only short ones or ones of one length."""
    lengths = weighted.clauses.lists.lengths
    return bool((weighted.weights == HARD).any() or lengths.max() > max(2, lengths.min()))


def _trails(own: Score, findings: Findings) -> bool:
    best = findings.best_score or own
    return own.unsatisfied > 0 or own.cost > CLEAR_LEAD * best.cost


class Progress:
    """Whether the rival has lately raised the bound fast enough to meet the cost in time."""

    def __init__(self, findings: Findings, budget: float) -> None:
        self._findings, self._budget = findings, budget
        self._bound, self._ticks = findings.bound, 0.0
        self.recent = False

    def note(self, ticks: float) -> None:
        """Count a slice of the rival's. The pace is judged over a few of them."""
        self._ticks += ticks
        if self._ticks >= 2 * SLICE:
            bound, cost = self._findings.bound, self._findings.best_cost
            reach = (bound - self._bound) * self._budget / self._ticks
            self.recent = cost is not None and bound + reach / 4 >= cost and 2 * bound >= cost
            self._bound, self._ticks = bound, 0.0
