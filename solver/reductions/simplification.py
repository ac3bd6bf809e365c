"""A partial assignment, closed under unit propagation and pure literals."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s, Number, UInt8s, UInt32s, Values
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import Lists, starts_of
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    clauses_with,
    find_occurrences,
    literals_of,
    normalise,
)
from solver.problems import Formula
from solver.run.reduction import Keeps, Reduction

FREE = 2
SATISFIED = -1


@dataclass
class Residue(Reduction):
    """What a partial assignment leaves to solve, with its variables numbered afresh."""

    clauses: Clauses
    free: Int64s  # The variable that each new one stands for.
    fixed: UInt8s
    keeps: Keeps

    def lift(self, values: Values) -> UInt8s:
        whole = self.fixed.copy()
        whole[self.free] = values
        return whole

    def project(self, values: Values) -> Values:
        return values[self.free]


class PartialAssignment(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    values: UInt8s  # 0, 1 or FREE.
    unfalsified: Int32s  # How many literals a clause has left, or SATISFIED.
    uses: UInt32s  # How many clauses that are not yet satisfied hold each literal.
    queue: UInt32s

    @classmethod
    def of(cls, clauses: Clauses) -> Self:
        occurrences = find_occurrences(clauses)
        return cls(
            clauses,
            occurrences,
            values=np.full(clauses.variables, FREE, np.uint8),
            unfalsified=np.diff(clauses.starts).astype(np.int32),
            uses=np.diff(occurrences.starts),
            queue=np.empty(clauses.variables, np.uint32),
        )

    def copy(self) -> Self:
        return self._replace(
            values=self.values.copy(), unfalsified=self.unfalsified.copy(), uses=self.uses.copy()
        )

    def without_pure_literals(self) -> Self:
        """One that loses no solution, since it takes every literal to have one more use."""
        return self._replace(uses=self.uses + np.uint32(1))

    def simplify(self) -> bool:
        """Assign the formula's own units and pure literals. False proves it unsatisfiable."""
        units = self.clauses.literals[self.clauses.starts[:-1][self.unfalsified == 1]]
        pure = np.flatnonzero(self.uses == 0) ^ 1
        return not self.clauses.empty and self.assign(units) and self.assign(pure.astype(np.uint32))

    def assign(self, literals: UInt32s) -> bool:
        """Make each literal true that is still free, and what follows. False at a conflict."""
        return _assign(self, literals)

    def residue(self, *, guessed: bool = False) -> Residue:
        """Pure literals lose solutions. `guessed` values may lose every solution."""
        keeps = Keeps.SCORES if guessed else Keeps.SCORES | Keeps.SATISFIABILITY
        free = np.flatnonzero(self.values == FREE)
        if len(free) == len(self.values):
            return Residue(self.clauses, free, self.values.copy(), keeps)
        renamed = np.empty(len(self.values), np.uint32)
        renamed[free] = np.arange(len(free))
        kept = np.flatnonzero(self.unfalsified != SATISFIED)
        starts = starts_of(self.unfalsified[kept])
        literals = np.empty(starts[-1], np.uint32)
        _copy_free_literals(self, renamed, literals)
        clauses = Clauses(
            len(free), Lists(literals, starts), self.clauses.origins[kept], self.clauses.empty
        )
        return Residue(clauses, free, self.values.copy(), keeps)


@inline
def _enqueue(partial: PartialAssignment, literal: Number, end: int) -> int:
    if partial.values[literal >> 1] != FREE:
        return end
    partial.values[literal >> 1] = 1 - (literal & 1)
    partial.queue[end] = literal
    return end + 1


@kernel
def _assign(partial: PartialAssignment, literals: UInt32s) -> bool:
    clauses, occurrences, _, unfalsified, uses, queue = partial
    done = end = 0
    for chosen in literals:
        end = _enqueue(partial, chosen, end)
        while done < end:
            true = queue[done]
            done += 1
            for m in clauses_with(occurrences, true):
                if unfalsified[m] != SATISFIED:
                    unfalsified[m] = SATISFIED
                    for literal in literals_of(clauses, m):
                        uses[literal] -= 1
                        if uses[literal] == 0:
                            end = _enqueue(partial, np.uint32(literal ^ 1), end)
            false = np.uint32(true ^ 1)
            for m in clauses_with(occurrences, false):
                if unfalsified[m] != SATISFIED:
                    unfalsified[m] -= 1
                    if unfalsified[m] == 0:
                        return False
                    if unfalsified[m] == 1:
                        for literal in literals_of(clauses, m):
                            end = _enqueue(partial, literal, end)
    return True


@kernel
def _copy_free_literals(partial: PartialAssignment, renamed: UInt32s, literals: UInt32s) -> None:
    end = 0
    for m in range(len(partial.unfalsified)):
        if partial.unfalsified[m] != SATISFIED:
            for literal in literals_of(partial.clauses, m):
                if partial.values[literal >> 1] == FREE:
                    literals[end] = 2 * renamed[literal >> 1] + (literal & 1)
                    end += 1


def precompile() -> None:
    partial = PartialAssignment.of(normalise(Formula.of([[1]])))
    partial.simplify()
    partial.residue()
