"""An assignment under local search, and what a flip of each variable would gain.

A clause has two weights. Its cost is the user's and never changes. Its penalty is the search's,
and a variable's gain is the penalty that its flip would mend less the penalty it would break.
Both are integers, so the running totals never drift.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, UInt8s
from solver.engines.local.true_counts import (
    TrueCounts,
    count,
    critical,
    gain,
    lose,
    new_true_counts,
)
from solver.kernels.index_set import IndexSet, add, remove
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import Clauses, Occurrences, clauses_with, literals_of
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD


class Landscape(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    weights: Int64s
    values: UInt8s
    penalties: Int64s
    true_counts: TrueCounts
    gains: Int64s
    gainful: IndexSet  # The variables whose gain is positive.
    broken_hard: IndexSet
    broken_soft: IndexSet
    cost: Int64s  # One number: the weight of the broken soft clauses, empty ones included.

    @classmethod
    def at(
        cls, weighted: WeightedClauses, occurrences: Occurrences, values: UInt8s, penalties: Int64s
    ) -> Self:
        true_counts = new_true_counts(weighted.clauses, values)
        broken, hard = true_counts == 0, weighted.weights == HARD
        landscape = cls(
            weighted.clauses,
            occurrences,
            weighted.weights,
            values,
            penalties=np.zeros_like(penalties),
            true_counts=true_counts,
            gains=np.zeros(len(values), np.int64),
            gainful=IndexSet.where(np.zeros(len(values), bool)),
            broken_hard=IndexSet.where(broken & hard),
            broken_soft=IndexSet.where(broken & ~hard),
            cost=np.array([weighted.score(values).cost], np.int64),
        )
        _fill(landscape, penalties)
        return landscape


@kernel
def _fill(landscape: Landscape, penalties: Int64s) -> None:
    for m in range(unsigned(len(penalties))):
        penalise(landscape, m, penalties[m])


@inline
def unsigned(index: int) -> int:
    """Spares numba its test for a negative index."""
    return int(np.uint32(index))


@inline
def variable_of(literal: int) -> int:
    return unsigned(literal >> 1)


@inline
def penalise(landscape: Landscape, m: int, change: int) -> None:
    landscape.penalties[m] += change
    if landscape.true_counts[m] == 0:
        for literal in literals_of(landscape.clauses, m):
            _add_gain(landscape, variable_of(literal), change)
    elif count(landscape.true_counts[m]) == 1:
        _add_gain(landscape, critical(landscape.true_counts[m]), -change)


@inline
def flip(landscape: Landscape, variable: int) -> int:
    """Returns the number of clauses visited."""
    made_true = unsigned(2 * variable + landscape.values[variable])
    made_false = unsigned(made_true ^ 1)
    landscape.values[variable] ^= 1
    gaining = clauses_with(landscape.occurrences, made_true)
    losing = clauses_with(landscape.occurrences, made_false)
    for m in gaining:
        others = gain(landscape.true_counts, m, variable)
        if others == 0:
            _mend(landscape, m, made_true)
        elif count(others) == 1:
            _add_gain(landscape, critical(others), landscape.penalties[m])
    for m in losing:
        others = lose(landscape.true_counts, m, variable)
        if others == 0:
            _break(landscape, m, made_false)
        elif count(others) == 1:
            _add_gain(landscape, critical(others), -landscape.penalties[m])
    _add_gain(landscape, variable, -2 * landscape.gains[variable])
    return len(gaining) + len(losing)


@inline
def _mend(landscape: Landscape, m: int, flipped: int) -> None:
    if landscape.weights[m] == HARD:
        remove(landscape.broken_hard, m)
    else:
        remove(landscape.broken_soft, m)
        landscape.cost[0] -= landscape.weights[m]
    _add_to_others(landscape, m, flipped, -landscape.penalties[m])


@inline
def _break(landscape: Landscape, m: int, flipped: int) -> None:
    if landscape.weights[m] == HARD:
        add(landscape.broken_hard, m)
    else:
        add(landscape.broken_soft, m)
        landscape.cost[0] += landscape.weights[m]
    _add_to_others(landscape, m, flipped, landscape.penalties[m])


@inline
def _add_to_others(landscape: Landscape, m: int, flipped: int, change: int) -> None:
    for literal in literals_of(landscape.clauses, m):
        if literal != flipped:
            _add_gain(landscape, variable_of(literal), change)


@inline
def _add_gain(landscape: Landscape, variable: int, change: int) -> None:
    before = landscape.gains[variable]
    landscape.gains[variable] = after = before + change
    if before <= 0 < after:
        add(landscape.gainful, variable)
    elif after <= 0 < before:
        remove(landscape.gainful, variable)
