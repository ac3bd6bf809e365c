"""What the local search does with its time, and whether that is paying.

Weighting goes first, then a brief anneal, a longer one and the longest. Where the lines suit a
market, it stands in for the anneals for as long as it finds the best solution.
"""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from solver.engines.local.model.plans import Market
from solver.engines.local.model.searches import NAMES, LocalSearch
from solver.problems.nodes import SUM, Dag
from solver.problems.parameters import Parameters
from solver.run.run import Run
from solver.run.search import Search

PATIENCE_PER_SIZE, MAX_PATIENCE = 1_000, 0.2e9  # The ticks that weighting may go without progress.
# When the first rounds end, as shares of the time limit. A long one is planned in parts.
BRIEF, LONGER, LONGEST, FIRST_PLAN = 0.03, 0.15, 0.97, 20.0
CONTEST = 0.45  # Where a linear relaxation may win, the second round is long, and does not lead.
TIGHT = 0.95  # With a bound of this share of the cost, a proof is the better use of the time.
KEEPING_HEAT = 0.25  # An anneal that starts this far up keeps most of its start.
EDGES_PER_SECOND = 1_500_000  # Of the time limit. A larger market would take too long to open.


def heat_for(parameters: Parameters) -> float:
    return KEEPING_HEAT if getattr(parameters, "initial", None) else 1.0


def _is_linear(dag: Dag) -> bool:
    """Sums of Booleans, with few products or nested conditions, which suit a linear relaxation."""
    if dag.sizes.max(initial=0) > 2:
        return False
    is_nested = np.zeros(len(dag.nodes), bool)
    is_nested[dag.terms["node"]] = True
    return bool(np.sum(is_nested & (dag.nodes["operation"] > SUM)) < dag.variables)


class Rounds:
    def __init__(self, local: LocalSearch, dag: Dag, run: Run, parameters: Parameters) -> None:
        """`dag` is the model as it was written, which is what CP-SAT has."""
        self.is_linear = _is_linear(dag)
        self._local, self._run, self._limit = local, run, parameters.time_limit
        self._patience = min(PATIENCE_PER_SIZE * local.size, MAX_PATIENCE)
        self._heat = heat_for(parameters)
        self._market: Market | None = None
        self._is_opening = self._is_paying = False

    def leads(self) -> bool:
        """Whether the last round found the best solution, and no proof is near."""
        findings = self._run.findings
        is_tight = self.is_linear and findings.bound > TIGHT * (findings.best_cost or 0)
        has_hope = bool(self._market or findings.decided)
        return self._is_opening or (self._is_paying and has_hope and not is_tight)

    def opening(self) -> Search:
        yield from self._weigh(is_brief=True)
        if self._local.is_ordered or self._run.findings.decided:
            clock, ticks = self._clock(BRIEF * min(self._limit, FIRST_PLAN)), self._local.ticks
            yield from self._local.anneal(
                self._run,
                lambda made: max(clock(made), (self._local.ticks - ticks) / (30 * self._patience)),
                self._heat,
            )

    def search(self) -> Search:
        run, local, planned = self._run, self._local, min(self._limit, FIRST_PLAN)
        self._is_opening = True
        self._market = yield from local.open_market(EDGES_PER_SECOND * self._limit)
        self._is_opening = False
        is_contested = self.is_linear and not self._market
        self._is_paying, shares = not is_contested, [CONTEST if is_contested else LONGER, LONGEST]
        if not (self._market or self.is_linear or run.findings.decided):
            yield from self._weigh()
        while local.decisions:
            if not shares:
                planned, shares = min(4 * planned, self._limit), [LONGEST]
            before, heat = run.findings.best_score, self._heat
            end = max(shares.pop(0) * planned, run.log.seconds + 2 * BRIEF * planned)
            if self._market:
                yield from local.trade(self._market, run, self._clock(end, 0.95))
                if run.findings.best_score == before and shares:
                    self._market, shares = None, [2 * LONGER, *shares]
                    continue
                heat = KEEPING_HEAT
            yield from local.anneal(run, self._clock(end), heat)
            yield from self._weigh()
            best = run.findings.best
            self._is_paying = best is not None and best.score != before and best.engine in NAMES

    def _clock(self, end: float, share: float = 1.0) -> Callable[[int], float]:
        log, began = self._run.log, self._run.log.seconds
        return lambda _: (log.seconds - began) / max(share * (end - began), 1e-9)

    def _weigh(self, is_brief: bool = False) -> Search:
        """Until it has found nothing better for a while."""
        findings, spent, improved_at = self._run.findings, 0.0, 0.0
        best, clock = findings.best_score, self._clock(self._run.log.seconds + BRIEF * self._limit)
        with closing(self._local.weigh(self._run)) as weighing:
            for ticks in () if self._local.is_ordered else weighing:
                yield ticks
                spent += ticks
                if findings.best_score != best:
                    improved_at, best = spent, findings.best_score
                is_long = clock(0) > 1 and (is_brief or findings.decided)
                if is_long or spent > self._patience + 1.5 * improved_at:
                    return
