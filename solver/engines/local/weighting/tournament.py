"""The local search's schedule: a tournament between styles, since none wins on every family.

In a round each style has a try from a fresh start. The best try so far then goes on, with the
penalties that it has learnt and the patience of all the others together; if another search has
done better, it starts again from there. Patience doubles each round.
"""

from collections.abc import Generator
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.arrays import UInt8s
from solver.engines.local.weighting.flips import State, Style, advance
from solver.engines.local.weighting.start import propagated
from solver.layouts.clauses import find_occurrences
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Search

NAME = "weights"
PATIENCE, PATIENCE_PER_VARIABLE = 20_000, 20  # The flips without progress that end a first try.
TICKS_PER_SLICE, SET_UP_TICKS_PER_LITERAL = 200_000, 40
SWEEPS_PER_SLICE = 512
# A try that breaks hard clauses, when a solution is known, gives up most of its time to CaDiCaL.
INFEASIBLE_SURCHARGE = 4

WITH_HARD_CLAUSES = (
    Style(step=1.0),  # Independent sets, set covering, constraint problems.
    Style(step=1.0, tenure=0, power=0.3),  # Rosters and circuits.
    Style(step=0.1, tenure=2),  # Auctions and satellite scheduling.
    Style(first=1.0, step=1.0, only_broken=True, memory=300),  # Hard clauses that are hard to meet.
)
ALL_SOFT = (
    Style(first=1.0),  # Cuts, Ramsey problems and dense random formulas.
    Style(first=1.0, step=0.1, ceiling=1.5, only_broken=True, memory=100),  # Spin glasses.
    Style(first=1.0, step=0.05, only_broken=True, memory=30, tenure=3),  # Sparse random formulas.
    Style(first=1.0, step=1.0, only_broken=True, memory=300, tenure=0),  # Nearly satisfiable ones.
)


class Try(NamedTuple):
    number: int
    state: State


def search(weighted: WeightedClauses, start: UInt8s | None, run: Run) -> Search:
    occurrences = find_occurrences(weighted.clauses)
    styles = WITH_HARD_CLAUSES if (weighted.weights == HARD).any() else ALL_SOFT
    numbers = count(1)

    def begin(values: UInt8s | None, style: Style) -> Generator[float, None, Try]:
        if values is None:
            values = propagated(weighted, occurrences, run.rng)
        state = State.at(weighted, occurrences, values, style, run.rng)
        run.offer(NAME, values, *state.best)
        yield SET_UP_TICKS_PER_LITERAL * len(weighted.clauses.literals)
        return Try(next(numbers), state)

    patience = PATIENCE + PATIENCE_PER_VARIABLE * weighted.clauses.variables
    champion = None
    while True:
        for style in styles:
            challenger = yield from begin(start, style)
            yield from _pursue(challenger, patience, run)
            if champion is None or challenger.state.best <= champion.state.best:
                champion = challenger
            start = None
        assert champion
        if champion.state.best != run.findings.best_score:
            champion = yield from begin(run.best_values().astype(np.uint8), champion.state.style)
        yield from _pursue(champion, len(styles) * patience, run)
        patience *= 2


def _pursue(attempt: Try, patience: int, run: Run) -> Search:
    """Flip until `patience` flips in a row have brought nothing better."""
    number, state = attempt
    tally = state.tally[0]
    resumed_at = tally["flips"]
    while tally["flips"] - max(tally["improved_at"], resumed_at) < patience:
        rows = new_rows(SWEEPS_PER_SLICE)
        rows["try"] = number
        sweeps, ticks = advance(state, rows, SLICE / 2)
        run.offer(NAME, state.trail.best, *state.best)
        run.record(NAME, rows[:sweeps])
        behind = state.best.unsatisfied and run.findings.best_cost is not None
        yield (TICKS_PER_SLICE + ticks) * (INFEASIBLE_SURCHARGE if behind else 1)
