"""The walk on occurrence lists: linear in memory, for formulas of any size."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import UInt8s, UInt32s, UInt64s
from solver.engines.local.walk.walker import Walker, note_step, spin, weight
from solver.kernels import index_set as local
from solver.kernels import random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.kernels.lanes import prefetch
from solver.layouts.clauses import Clauses, Occurrences, clauses_with, find_occurrences, literals_of

ONE, HALF = np.uint64(1), np.uint64(32)
MAX_CACHED_CLAUSES = 50_000  # Past this, a flip mostly waits for memory.


class Lists(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    # A word for each clause. The low half counts its true literals and the high half sums their
    # variables, so a clause that hangs on one literal names it, and a flip is one addition.
    support: UInt64s
    breaks: UInt32s
    broken: IndexSet
    draws: UInt64s  # The random numbers, under 2^32, that will choose the next few clauses.

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses) -> Self:
        support = np.zeros(len(clauses.origins), np.uint64)
        breaks = np.zeros(clauses.variables, np.uint32)
        _count_support(clauses, values, support, breaks)
        broken, draws = IndexSet.where(support == 0), np.full(4, 2**32 - 1, np.uint64)
        return cls(clauses, find_occurrences(clauses), support, breaks, broken, draws)

    @staticmethod
    def cost_per_flip(clauses: Clauses) -> float:
        return 40 + 2.5 * len(clauses.literals) / clauses.variables

    def walk(self, walker: Walker, budget: float) -> float:
        return _walk(self, walker, budget, walker.most_flips)


@inline
def _share(variable: int) -> np.uint64:
    return (np.uint64(variable) << HALF) | ONE


@kernel
def _count_support(clauses: Clauses, values: UInt8s, support: UInt64s, breaks: UInt32s) -> None:
    for m in range(len(support)):
        for literal in literals_of(clauses, m):
            true = values[literal >> ONE] != literal & ONE
            support[m] += _share(literal >> ONE) * np.uint64(true)
        if np.uint32(support[m]) == 1:
            breaks[support[m] >> HALF] += 1


@inline
def _draw_looking_ahead(lists: Lists, state: UInt64s) -> int:
    """Draw a broken clause, and start to fetch what the next three draws will probably need.

    A number is scaled to a range that seldom changes, so it picks the same clause a few flips
    later. Where it falls past the end there is an ordinary draw, which keeps the choice uniform.
    """
    clauses, occurrences, _, breaks, broken, draws = lists
    room = np.uint64(min(broken.size[0] | 63, len(broken.places)) + 1)
    now, soon, later, last = draws[0], draws[1], draws[2], draws[3]
    draws[0], draws[1], draws[2], draws[3] = soon, later, last, random.bits(state) >> HALF
    prefetch(clauses.starts, broken.members[last * room >> HALF])
    prefetch(clauses.literals, clauses.starts[broken.members[later * room >> HALF]])
    likely = broken.members[soon * room >> HALF]
    for literal in literals_of(clauses, likely):
        prefetch(breaks, literal >> ONE)
        prefetch(occurrences.starts, literal)
    place = now * room >> HALF
    return broken.members[place] if place < broken.size[0] else local.draw(broken, state)


@kernel
def _walk(lists: Lists, walker: Walker, budget: float, most_flips: int) -> float:
    clauses, occurrences, support, breaks, broken, _ = lists
    cost, large = 0.0, len(support) > MAX_CACHED_CLAUSES
    for _ in range(most_flips):
        chosen = (
            _draw_looking_ahead(lists, walker.state) if large else local.draw(broken, walker.state)
        )
        literals = literals_of(clauses, chosen)
        weights = np.float32(0)
        for i, literal in enumerate(literals):
            weights += weight(walker, breaks[literal >> ONE])
            walker.cumulative[i] = weights
            if large:
                prefetch(occurrences.items, occurrences.starts[literal & ~ONE])
                prefetch(occurrences.items, occurrences.starts[(literal | ONE) + ONE] - 1)
        literal = literals[np.uint64(spin(walker, len(literals), weights))]
        variable, share = literal >> ONE, _share(literal >> ONE)
        gaining = clauses_with(occurrences, literal)
        losing = clauses_with(occurrences, literal ^ ONE)
        if large:
            for m in gaining:
                prefetch(support, m)
            for m in losing:
                prefetch(support, m)

        # Both loops write to `breaks` every time, since a branch there cannot be guessed.
        mended = 0
        for m in gaining:
            others = support[m]
            support[m] = others + share
            alone = np.uint32(others) == 1
            breaks[others >> HALF if alone else variable] -= alone
            if others == 0:
                local.remove(broken, m)
                mended += 1
        for m in losing:
            others = support[m] - share
            support[m] = others
            alone = np.uint32(others) == 1
            breaks[others >> HALF if alone else variable] += alone
            if others == 0:
                local.add(broken, m)
        breaks[variable] = mended

        note_step(walker, variable, broken.size[0])
        cost += 100 * large + 35 + 2.5 * (len(literals) + len(gaining) + len(losing))
        if cost >= budget or broken.size[0] == 0:
            break
    return cost
