"""Repair a known solution, so that it also keeps some assumptions.

It is DPLL that decides only where a clause is broken, and leaves every other variable as it was.
So its time goes by what must change and not by the formula's size, and it learns nothing.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s, Number, UInt8s, UInt32s
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    as_codes,
    clauses_with,
    count_true,
    find_occurrences,
    literals_of,
    normalise,
)
from solver.problems import Formula

NAME = "repair"
MAX_VISITS = 200_000  # Of clauses. Past this, a solver that learns would have been quicker.
MAX_BROKEN = 100
FREE = 2


class Repairer(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    solution: UInt8s
    implied: UInt8s  # 0, 1 or FREE: what the unit clauses imply by themselves.

    @classmethod
    def of(cls, formula: Formula, solution: UInt8s) -> Self:
        clauses = normalise(formula)
        blank = np.full(clauses.variables, FREE, np.uint8)
        repairer = cls(clauses, find_occurrences(clauses), solution, blank)
        units = clauses.literals[clauses.starts[:-1][np.diff(clauses.starts) == 1]]
        implied = repairer._search(units, len(clauses.literals))
        return repairer if implied is None else repairer._replace(implied=implied)

    def repair(self, assumptions: Int32s) -> UInt8s | None:
        """A solution that keeps the assumptions, or None, which proves nothing."""
        values = self._search(as_codes(assumptions), MAX_VISITS)
        return None if values is None else np.where(values == FREE, self.solution, values)

    def _search(self, literals: UInt32s, visits: int, broken: Sequence[int] = ()) -> UInt8s | None:
        variables = self.clauses.variables
        state = State(
            values=self.implied.copy(),
            trail=np.empty(variables, np.uint32),
            broken=np.empty(visits, np.uint32),
            decisions=np.empty((variables, 3), np.int64),
        )
        state.broken[: len(broken)] = broken
        return state.values if _repair(self, state, literals, len(broken)) else None


def mend(formula: Formula, values: UInt8s, assumptions: Int32s) -> UInt8s | None:
    """A solution near values that break a few clauses, or None, which proves nothing."""
    clauses = normalise(formula)
    broken = np.flatnonzero(count_true(clauses, values) == 0)
    if len(broken) > MAX_BROKEN or clauses.empty:
        return None
    blank = np.full(clauses.variables, FREE, np.uint8)
    units = clauses.literals[clauses.starts[:-1][np.diff(clauses.starts) == 1]]
    literals, visits = np.append(units, as_codes(assumptions)), MAX_VISITS + len(clauses.literals)
    repairer = Repairer(clauses, find_occurrences(clauses), values, blank)
    found = repairer._search(literals, visits, broken.tolist())
    return None if found is None else np.where(found == FREE, values, found)


class State(NamedTuple):
    values: UInt8s  # A variable that is FREE counts as having its value in the solution.
    trail: UInt32s  # The literals that were made true, in order.
    broken: UInt32s  # Clauses that were seen broken. It has room for one at each visit.
    decisions: Int64s  # For each: its place in the trail, and the range of `broken` then open.


@inline
def _assign(state: State, literal: Number, end: int) -> int:
    state.values[literal >> 1] = 1 - (literal & 1)
    state.trail[end] = literal
    return end + 1


@inline
def _examine(repairer: Repairer, values: UInt8s, clause: Number) -> tuple[int, bool, int]:
    """How many literals are free, whether the clause holds, and the free one that breaks least."""
    free, holds, best, fewest = 0, False, 0, 2**62
    for literal in literals_of(repairer.clauses, clause):
        if values[literal >> 1] == FREE:
            free += 1
            holds = holds or repairer.solution[literal >> 1] != literal & 1
            threatened = len(clauses_with(repairer.occurrences, np.uint32(literal ^ 1)))
            if threatened < fewest:
                best, fewest = np.int64(literal), threatened  # type: ignore[assignment]
        elif values[literal >> 1] != literal & 1:
            return 2, True, 0
    return free, holds, best


@kernel
def _repair(repairer: Repairer, state: State, assumptions: UInt32s, last: int) -> bool:
    """The state starts with `last` broken clauses."""
    values, trail, broken, decisions = state
    end = 0
    for literal in assumptions:
        if values[literal >> 1] == FREE:
            end = _assign(state, literal, end)
        elif values[literal >> 1] == literal & 1:
            return False
    done = first = depth = 0
    visits = last
    while (done < end) | (first < last):
        conflict = False
        if done < end:
            for clause in clauses_with(repairer.occurrences, np.uint32(trail[done] ^ 1)):
                visits += 1
                if visits > len(broken):
                    return False
                free, holds, best = _examine(repairer, values, clause)
                if free == 0:
                    conflict = True
                    break
                if free == 1:
                    end = _assign(state, best, end)
                elif not holds:
                    broken[last] = clause
                    last += 1
            done += 1
        else:
            _, holds, best = _examine(repairer, values, broken[first])
            if not holds:
                decisions[depth, 0], decisions[depth, 1], decisions[depth, 2] = end, first, last
                depth += 1
                end = _assign(state, best, end)
            first += 1
        if conflict:
            if not depth:
                return False
            depth -= 1
            done, first, last = decisions[depth, 0], decisions[depth, 1], decisions[depth, 2]
            for undone in trail[done:end]:
                values[undone >> 1] = FREE
            end = _assign(state, trail[done] ^ 1, done)
    return True


def precompile() -> None:
    repairer = Repairer.of(Formula.of([[1]]), np.ones(1, np.uint8))
    count_true(repairer.clauses, repairer.solution)
