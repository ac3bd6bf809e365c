"""An assignment under local search, and what a flip of each variable would gain.

A clause has two weights. Its cost is the user's and never changes. Its penalty is the search's,
and a variable's gain is the penalty that its flip would mend less the penalty it would break.
Both are integers, so the running totals never drift.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, UInt8s, UInt32s
from solver.kernels.index_set import IndexSet, add, remove
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import Clauses, Occurrences, clauses_with, count_true, literals_of
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD


class Scores(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    weights: Int64s
    values: UInt8s
    penalties: Int64s
    true_counts: UInt32s
    witnesses: UInt32s  # The XOR of a clause's true variables: the variable itself, if only one.
    gains: Int64s
    gainful: IndexSet  # The variables whose gain is positive.
    broken_hard: IndexSet
    broken_soft: IndexSet
    cost: Int64s  # One number: the weight of the broken soft clauses, empty ones included.

    @classmethod
    def at(
        cls, weighted: WeightedClauses, occurrences: Occurrences, values: UInt8s, penalties: Int64s
    ) -> Self:
        true_counts = count_true(weighted.clauses, values)
        broken, hard = true_counts == 0, weighted.weights == HARD
        scores = cls(
            weighted.clauses,
            occurrences,
            weighted.weights,
            values,
            penalties=np.zeros_like(penalties),
            true_counts=true_counts,
            witnesses=np.zeros_like(true_counts),
            gains=np.zeros(len(values), np.int64),
            gainful=IndexSet.where(np.zeros(len(values), bool)),
            broken_hard=IndexSet.where(broken & hard),
            broken_soft=IndexSet.where(broken & ~hard),
            cost=np.array([weighted.score(values).cost], np.int64),
        )
        _fill(scores, penalties)
        return scores


@kernel
def _fill(scores: Scores, penalties: Int64s) -> None:
    for m in range(unsigned(len(penalties))):
        for literal in literals_of(scores.clauses, m):
            if scores.values[literal >> 1] != literal & 1:
                scores.witnesses[m] ^= literal >> 1
        penalise(scores, m, penalties[m])


@inline
def unsigned(index: int) -> int:
    """Spares numba its test for a negative index."""
    return int(np.uint32(index))


@inline
def variable_of(literal: int) -> int:
    return unsigned(literal >> 1)


@inline
def penalise(scores: Scores, m: int, change: int) -> None:
    scores.penalties[m] += change
    if scores.true_counts[m] == 0:
        for literal in literals_of(scores.clauses, m):
            _add_gain(scores, variable_of(literal), change)
    elif scores.true_counts[m] == 1:
        _add_gain(scores, scores.witnesses[m], -change)


@inline
def flip(scores: Scores, variable: int) -> int:
    """Returns the number of clauses visited."""
    made_true = unsigned(2 * variable + scores.values[variable])
    made_false = unsigned(made_true ^ 1)
    scores.values[variable] ^= 1
    gaining = clauses_with(scores.occurrences, made_true)
    losing = clauses_with(scores.occurrences, made_false)
    for m in gaining:
        scores.true_counts[m] += 1
        if scores.true_counts[m] == 1:
            _mend(scores, m, made_true)
        elif scores.true_counts[m] == 2:
            _add_gain(scores, scores.witnesses[m], scores.penalties[m])
        scores.witnesses[m] ^= variable
    for m in losing:
        scores.true_counts[m] -= 1
        scores.witnesses[m] ^= variable
        if scores.true_counts[m] == 0:
            _break(scores, m, made_false)
        elif scores.true_counts[m] == 1:
            _add_gain(scores, scores.witnesses[m], -scores.penalties[m])
    _add_gain(scores, variable, -2 * scores.gains[variable])
    return len(gaining) + len(losing)


@inline
def _mend(scores: Scores, m: int, flipped: int) -> None:
    if scores.weights[m] == HARD:
        remove(scores.broken_hard, m)
    else:
        remove(scores.broken_soft, m)
        scores.cost[0] -= scores.weights[m]
    _add_to_others(scores, m, flipped, -scores.penalties[m])


@inline
def _break(scores: Scores, m: int, flipped: int) -> None:
    if scores.weights[m] == HARD:
        add(scores.broken_hard, m)
    else:
        add(scores.broken_soft, m)
        scores.cost[0] += scores.weights[m]
    _add_to_others(scores, m, flipped, scores.penalties[m])


@inline
def _add_to_others(scores: Scores, m: int, flipped: int, change: int) -> None:
    for literal in literals_of(scores.clauses, m):
        if literal != flipped:
            _add_gain(scores, variable_of(literal), change)


@inline
def _add_gain(scores: Scores, variable: int, change: int) -> None:
    before = scores.gains[variable]
    scores.gains[variable] = after = before + change
    if before <= 0 < after:
        add(scores.gainful, variable)
    elif after <= 0 < before:
        remove(scores.gainful, variable)
