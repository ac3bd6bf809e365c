"""How many literals of each clause are true, and which variable a clause with only one hangs on.

That variable is the clause's critical one: flipping it would break the clause. Each clause has a
64-bit word, whose low half counts its true literals and whose high half sums their variables. So a
flip is one addition to one word, and where the count is 1, the sum is the critical variable.
"""

from typing import TypeAlias

import numpy as np

from solver.arrays import Number, UInt8s, UInt32s, UInt64s
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import Clauses, literals_of

TrueCounts: TypeAlias = UInt64s

ONE, HALF = np.uint64(1), np.uint64(32)


def new_true_counts(clauses: Clauses, values: UInt8s) -> TrueCounts:
    """The word of a broken clause is 0."""
    true_counts = np.zeros(len(clauses.origins), np.uint64)
    _fill(clauses, values, true_counts)
    return true_counts


def count_breaks(true_counts: TrueCounts, variables: int) -> UInt32s:
    """For each variable, how many clauses its flip would break."""
    criticals = true_counts[true_counts.astype(np.uint32) == 1] >> HALF
    return np.bincount(criticals.view(np.int64), minlength=variables).astype(np.uint32)


@inline
def count(word: Number) -> Number:
    return np.uint32(word)


@inline
def critical(word: Number) -> Number:
    """The critical variable, if the count is 1."""
    return np.uint32(word >> HALF)


@inline
def gain(true_counts: TrueCounts, m: Number, variable: Number) -> Number:
    """A variable's literal in clause m has turned true. Returns the word of its other literals."""
    others = true_counts[m]
    true_counts[m] = others + _share(variable)
    return others


@inline
def lose(true_counts: TrueCounts, m: Number, variable: Number) -> Number:
    """A variable's literal in clause m has turned false. Returns the word of its other literals."""
    others = true_counts[m] = true_counts[m] - _share(variable)
    return others


@inline
def _share(variable: Number) -> np.uint64:
    return np.uint64(variable) << HALF | ONE


@kernel
def _fill(clauses: Clauses, values: UInt8s, true_counts: TrueCounts) -> None:
    for m in range(len(true_counts)):
        for literal in literals_of(clauses, m):
            true = values[literal >> ONE] != literal & ONE
            true_counts[m] += _share(literal >> ONE) * np.uint64(true)
