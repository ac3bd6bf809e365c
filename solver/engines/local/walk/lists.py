"""The walk on occurrence lists: linear in memory, for formulas of any size."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import UInt8s, UInt32s, UInt64s
from solver.engines.local.true_counts import (
    TrueCounts,
    count,
    count_breaks,
    critical,
    gain,
    lose,
    new_true_counts,
)
from solver.engines.local.walk.walker import Walker, draw_position, note_step, weight
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.kernels.vectors import prefetch
from solver.layouts.clauses import Clauses, Occurrences, clauses_with, find_occurrences, literals_of

ONE, HALF = np.uint64(1), np.uint64(32)
MAX_CACHED_CLAUSES = 50_000  # Past this, a flip mostly waits for memory.


class ListLayout(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    true_counts: TrueCounts
    breaks: UInt32s
    broken: IndexSet
    draws: UInt64s  # The random numbers, under 2^32, that will choose the next few clauses.

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses) -> Self:
        true_counts = new_true_counts(clauses, values)
        breaks = count_breaks(true_counts, clauses.variables)
        broken, draws = IndexSet.where(true_counts == 0), np.full(4, 2**32 - 1, np.uint64)
        return cls(clauses, find_occurrences(clauses), true_counts, breaks, broken, draws)

    @staticmethod
    def ticks_per_flip(clauses: Clauses) -> float:
        return 40 + 2.5 * len(clauses.literals) / clauses.variables

    def walk(self, walker: Walker, budget: float) -> float:
        return _walk(self, walker, budget, walker.max_flips)


@inline
def _draw_looking_ahead(layout: ListLayout, state: UInt64s) -> int:
    """Draw a broken clause, and start to fetch what the next three draws will probably need.

    Each random number is scaled to a range that seldom changes, so it is likely to pick the same
    clause when its turn comes. If it then falls past the last broken clause, an ordinary draw is
    made instead, which keeps the choice uniform.
    """
    clauses, occurrences, _, breaks, broken, draws = layout
    room = np.uint64(min(broken.size[0] | 63, len(broken.places)) + 1)
    now, soon, later, last = draws[0], draws[1], draws[2], draws[3]
    draws[0], draws[1], draws[2], draws[3] = soon, later, last, random.bits(state) >> HALF
    prefetch(clauses.lists.starts, broken.members[last * room >> HALF])
    prefetch(clauses.lists.items, clauses.lists.starts[broken.members[later * room >> HALF]])
    likely = broken.members[soon * room >> HALF]
    for literal in literals_of(clauses, likely):
        prefetch(breaks, literal >> ONE)
        prefetch(occurrences.starts, literal)
    place = now * room >> HALF
    return broken.members[place] if place < broken.size[0] else index_set.draw(broken, state)


@kernel
def _walk(layout: ListLayout, walker: Walker, budget: float, max_flips: int) -> float:
    clauses, occurrences, true_counts, breaks, broken, _ = layout
    ticks, large = 0.0, len(true_counts) > MAX_CACHED_CLAUSES
    for _ in range(max_flips):
        chosen = (
            _draw_looking_ahead(layout, walker.state)
            if large
            else index_set.draw(broken, walker.state)
        )
        literals = literals_of(clauses, chosen)
        weights = np.float32(0)
        for i, literal in enumerate(literals):
            weights += weight(walker, breaks[literal >> ONE])
            walker.cumulative[i] = weights
            if large:
                prefetch(occurrences.items, occurrences.starts[literal & ~ONE])
                prefetch(occurrences.items, occurrences.starts[(literal | ONE) + ONE] - 1)
        literal = literals[np.uint64(draw_position(walker, len(literals), weights))]
        variable = literal >> ONE
        gaining = clauses_with(occurrences, literal)
        losing = clauses_with(occurrences, literal ^ ONE)
        if large:
            for m in gaining:
                prefetch(true_counts, m)
            for m in losing:
                prefetch(true_counts, m)

        # Both loops write to `breaks` every time, since the CPU could not predict a branch.
        mended = 0
        for m in gaining:
            others = gain(true_counts, m, variable)
            alone = count(others) == 1
            breaks[critical(others) if alone else variable] -= alone
            if others == 0:
                index_set.remove(broken, m)
                mended += 1
        for m in losing:
            others = lose(true_counts, m, variable)
            alone = count(others) == 1
            breaks[critical(others) if alone else variable] += alone
            if others == 0:
                index_set.add(broken, m)
        breaks[variable] = mended

        note_step(walker, variable, broken.size[0])
        ticks += 100 * large + 35 + 2.5 * (len(literals) + len(gaining) + len(losing))
        if ticks >= budget or broken.size[0] == 0:
            break
    return ticks
