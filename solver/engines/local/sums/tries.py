"""Each try begins at the best assignment of any engine, and lasts while it finds better ones."""

from itertools import count

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.local.sums.descent import Descent, Style, advance
from solver.layouts.flat import CLASHES, Flat
from solver.problems.trace import ABSENT, new_rows
from solver.run.run import Run
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Computing, Search

NAME = "sums"
PATIENCE, PATIENCE_PER_VARIABLE = 10_000, 5  # The steps without progress that end a first try.
PER_SLICE, PER_SIZE_SET_UP, PER_SIZE_SCORED = 100_000, 20, 3  # Ticks.
SLICE_PER_SIZE = 3_000  # A small model gets short slices, so that a proof need not wait long.
MENDING_SLICES, MENDING_PER_SIZE = 100, 100

STYLES = (
    Style(tenure=1),
    Style(push=0.1),  # Constraints that are hard to meet.
    Style(rows=1, savings=40),  # Knapsacks, and other objectives that pull hard.
)
MAX_COMPARED = 500  # A whole `all_different` with more operands would make one step too long.


def search(flat: Flat, run: Run) -> Search:
    if not run.findings.best:
        start = np.zeros(flat.variables, np.int64)
        run.offer(NAME, start, *flat.score(start))
    if not _suits(flat):
        return
    patience = PATIENCE + PATIENCE_PER_VARIABLE * flat.variables
    for number in count():
        rounds, turn = divmod(number + run.thread, len(STYLES))
        descent = Descent.at(flat, run.best_values(), STYLES[turn], run.rng)
        yield PER_SIZE_SET_UP * flat.size
        yield from _pursue(flat, descent, number + 1, patience * (1 + rounds), run)


def mend(
    flat: Flat, start: Values, held: Int64s, rng: np.random.Generator
) -> Computing[Values | None]:
    """Try briefly for any solution that keeps the variables in `held` as they are in `start`."""
    if not _suits(flat):
        return None
    descent = Descent.at(flat, start, Style(), rng)
    descent.changed_at[held] = 2**62
    for _ in range(MENDING_SLICES):
        if not descent.clock["best"]:
            break
        budget = min(SLICE / 2, float(MENDING_PER_SIZE * flat.size))
        yield PER_SLICE + advance(flat, descent, new_rows(MAX_SWEEPS_PER_SLICE), budget)[1]
    return None if descent.clock["best"] else descent.trail.best


def _suits(flat: Flat) -> bool:
    compared = np.diff(flat.operands)[flat.operations == CLASHES]
    return flat.variables > 0 and compared.max(initial=0) <= MAX_COMPARED


def _pursue(flat: Flat, descent: Descent, number: int, patience: int, run: Run) -> Search:
    """Step until `patience` steps have brought nothing better, or another engine is ahead."""
    clock, budget = descent.clock[0], min(SLICE / 2, float(SLICE_PER_SIZE * flat.size))
    offered_at, score = 0, flat.score(descent.trail.best)
    while clock["steps"] - clock["improved_at"] < patience:
        rows = new_rows(MAX_SWEEPS_PER_SLICE)
        rows["try"] = number
        sweeps, ticks = advance(flat, descent, rows, budget)
        if clock["improved_at"] > offered_at:
            # The search counts rows, of which one constraint may have many.
            offered_at, score = clock["improved_at"], flat.score(descent.trail.best)
            run.offer(NAME, descent.trail.best, *score)
            ticks += PER_SIZE_SCORED * flat.size
        rows["best"] = ABSENT
        if not flat.minimised:
            rows["cost"] = rows["best_cost"] = ABSENT
        run.record(NAME, rows[:sweeps])
        yield PER_SLICE + ticks
        known = run.findings.best_cost
        if known is not None and (0, known) < score:
            return
