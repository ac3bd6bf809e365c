"""What is forced: for each value of each variable, whether some solution has it."""

import threading
from functools import cached_property

import numpy as np

from solver.arrays import Int64s, Values
from solver.check.questions import SolutionChecker
from solver.layouts.clauses import as_codes, normalise
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.question import Choices, Question
from solver.questions.oracle import Oracle
from solver.reductions.simplification import FREE, PartialAssignment
from solver.run.search import Search

OPEN, POSSIBLE, RULED_OUT = range(3)
FIRST_CONFLICTS = 2_000
WITNESSES_AT_ONCE = 64
PER_WITNESS = 50_000  # Ticks.


class Possibilities:
    """A value is possible once a checked solution has it, and ruled out once that is proved."""

    def __init__(self, question: Question, sizes: Int64s, checker: SolutionChecker) -> None:
        self._over, self._checker = question.over, checker
        self._firsts = np.cumulative_sum(sizes, include_initial=True)
        self._states = np.full(self._firsts[-1], OPEN, np.uint8)
        self._unchecked: list[Values] = []
        self._checking = threading.Lock()
        self._assumed = question.assumed

    @property
    def complete(self) -> bool:
        return not (self._states == OPEN).any()

    def propagate(self, problem: Formula | WeightedFormula) -> Search:
        """Rule out what unit propagation does, which is soon known however hard the rest is."""
        if isinstance(problem, WeightedFormula):
            problem = problem.formula.only(problem.weights == HARD)
        partial = PartialAssignment.of(normalise(problem)).without_pure_literals()
        if partial.assign(as_codes(self._assumed.literals())) and partial.simplify():
            implied = partial.values[self._over]
            self._states[(self._firsts[:-1] + 1 - implied)[implied != FREE]] = RULED_OUT
        yield 0.0

    def search(self, oracle: Oracle, solution: Values) -> Search:
        """Ask for any value that no solution has had yet, until there is none.

        Where that is hard, ask about a few values at a time, so that the easy ones get settled.
        """
        lengths = np.diff(self._firsts)
        self._states[np.repeat(oracle.unconstrained(self._over), lengths)] = POSSIBLE
        self._states[np.repeat(np.isin(self._over, self._assumed.variables), lengths)] = RULED_OUT
        yield from self._spread(oracle, solution)
        conflicts, width, first = FIRST_CONFLICTS, len(self._states), 0
        while len(open_ := np.flatnonzero(self._states == OPEN)):
            if first > open_[-1]:  # Those that are left were all too hard for this effort.
                conflicts, first = 2 * conflicts, 0
            asked = open_[np.searchsorted(open_, first) :][:width]
            reply = yield from oracle.find_any(self._choices(asked), conflicts)
            if reply.values is not None:
                yield from self._spread(oracle, reply.values)
            elif reply.satisfiable is False:
                self._states[asked] = RULED_OUT
                width *= 2
            else:
                first, width = (asked[0] + 1 if len(asked) == 1 else first), 1

    def possible(self) -> Choices:
        """The values that are known to be possible by now."""
        places = np.flatnonzero(self._states == POSSIBLE)
        self._check()
        return self._choices(places)

    def forced(self) -> Choices:
        """The variables that have only one value left, with that value."""
        self._check()
        states = self._states.copy()
        left = np.cumulative_sum(states != RULED_OUT, dtype=np.int32, include_initial=True)
        alone = np.repeat(np.diff(left[self._firsts]) == 1, np.diff(self._firsts))
        return self._choices(np.flatnonzero(alone & (states != RULED_OUT)))

    def _spread(self, oracle: Oracle, solution: Values) -> Search:
        self._witness(solution)
        for neighbour in oracle.vary(solution, self._is_open):
            self._witness(neighbour)
            yield PER_WITNESS

    def _is_open(self, variable: int, index: int) -> bool:
        if (place := self._places.get(variable)) is None:
            return False
        first, end = self._firsts[place : place + 2]
        return bool(0 <= index < end - first and self._states[first + index] == OPEN)

    @cached_property
    def _places(self) -> dict[int, int]:
        return {variable: place for place, variable in enumerate(self._over.tolist())}

    def _witness(self, solution: Values) -> None:
        with self._checking:
            self._unchecked.append(solution)
        self._states[self._firsts[:-1] + solution[self._over]] = POSSIBLE
        if len(self._unchecked) >= WITNESSES_AT_ONCE:
            self._check()

    def _check(self) -> None:
        with self._checking:
            if self._unchecked:
                self._checker.check(np.array(self._unchecked))
                self._unchecked = []

    def _choices(self, places: Int64s) -> Choices:
        owners = np.searchsorted(self._firsts, places, side="right") - 1
        return Choices(self._over[owners], places - self._firsts[owners])
