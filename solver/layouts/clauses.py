"""A formula as the engines want it: each variable once in a clause, and indexed both ways.

Variable i (from 0) is the literal 2i where it is plain and 2i + 1 where it is negated. So
`literal ^ 1` negates, and a literal is true when `values[literal >> 1] != literal & 1`.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from solver.arrays import Int32s, UInt8s, UInt32s
from solver.kernels.jit import kernel, view
from solver.kernels.lists import Lists, nth
from solver.problems import Formula


class Clauses(NamedTuple):
    """No clause here is empty or a tautology."""

    variables: int
    lists: Lists  # The literals of each clause.
    origins: UInt32s  # Each clause's position in the formula as read.
    empty: int  # How many empty clauses were left out. Every assignment breaks them.

    @property
    def literals(self) -> UInt32s:
        return self.lists.items

    @property
    def starts(self) -> UInt32s:
        return self.lists.starts


Occurrences: TypeAlias = Lists  # For each literal, the clauses that hold it, in rising order.
clauses_with = nth


@view
def literals_of(clauses: Clauses, m: int) -> UInt32s:
    return nth(clauses.lists, m)


def normalise(formula: Formula) -> Clauses:
    """Merge repeated literals, and drop tautologies and empty clauses."""
    literals = np.empty(len(formula.literals), np.uint32)
    starts = np.zeros(formula.clauses + 1, np.uint32)
    origins = np.empty(formula.clauses, np.uint32)
    last_seen = np.zeros(2 * formula.variables, np.uint32)
    count = _normalise(formula.literals, formula.starts, literals, starts, origins, last_seen)
    empty = int(np.count_nonzero(formula.starts[1:] == formula.starts[:-1]))
    lists = Lists(literals[: starts[count]], starts[: count + 1])
    return Clauses(formula.variables, lists, origins[:count], empty)


def as_formula(clauses: Clauses) -> Formula:
    """The clauses in DIMACS numbering again."""
    variables = (clauses.literals >> 1).view(np.int32) + 1
    literals = np.where(clauses.literals & 1, -variables, variables)
    return Formula(clauses.variables, literals, clauses.starts)


def as_codes(literals: Int32s) -> UInt32s:
    """Literals in DIMACS numbering as the engines write them."""
    return np.asarray(2 * np.abs(literals) - 2 + (literals < 0), np.uint32)


def find_occurrences(clauses: Clauses) -> Occurrences:
    return clauses.lists.inverted(2 * clauses.variables)


def count_true(clauses: Clauses, values: UInt8s) -> UInt32s:
    """How many literals of each clause are true."""
    counts = np.empty(len(clauses.origins), np.uint32)
    _count_true(clauses, values, counts)
    return counts


def count_broken(clauses: Clauses, values: UInt8s) -> int:
    return int(np.count_nonzero(count_true(clauses, values) == 0)) + clauses.empty


@kernel
def _normalise(
    read: Int32s,
    read_starts: UInt32s,
    literals: UInt32s,
    starts: UInt32s,
    origins: UInt32s,
    last_seen: UInt32s,
) -> int:
    count = 0
    for m in range(len(read_starts) - 1):
        end = np.int64(starts[count])
        tautology = False
        for signed in read[read_starts[m] : read_starts[m + 1]]:
            literal = np.uint32(2 * abs(signed) - 2 + (signed < 0))
            tautology |= last_seen[literal ^ 1] == m + 1
            if last_seen[literal] != m + 1:
                last_seen[literal] = m + 1
                literals[end] = literal
                end += 1
        if end > starts[count] and not tautology:
            origins[count] = m
            count += 1
            starts[count] = end
    return count


@kernel
def _count_true(clauses: Clauses, values: UInt8s, counts: UInt32s) -> None:
    for m in range(len(counts)):
        count = 0
        for literal in literals_of(clauses, m):
            count += values[literal >> 1] != literal & 1
        counts[m] = count
