"""What else: solutions that differ on `over`, written to the stream "solutions" as they come."""

from collections.abc import Iterable
from contextlib import closing
from typing import Any

from numpy.typing import NDArray

from solver.arrays import Values
from solver.check import assignments
from solver.check.questions import SolutionChecker
from solver.problems import Problem
from solver.problems.question import Question
from solver.questions.oracle import Oracle
from solver.questions.vocabulary import Vocabulary
from solver.run.log import Log
from solver.run.search import Search

STREAM = "solutions"
MAX_BYTES = 2**29  # Of one job's solutions in memory.
SPARE_TICKS = 1e9  # With all that were asked for found, the least effort to see if more exist.


class Enumeration:
    """`earlier` are the rows that an interrupted run has given. None of them is given again."""

    def __init__(
        self,
        problem: Problem,
        question: Question,
        vocabulary: Vocabulary,
        most: int,
        log: Log,
        earlier: Iterable[NDArray[Any]] = (),
    ) -> None:
        self._problem, self._over, self._vocabulary = problem, question.over, vocabulary
        self._most, self._log = most, log
        self._checker = SolutionChecker(problem, question)
        self._earlier = sum(len(self._checker.only_new(rows)) for rows in earlier)
        self._found = self._earlier
        self._ordered = problem.minimised and not question.colours
        self._cost = 0
        self._has_more = False
        self._exhausted = False

    @property
    def count(self) -> int:
        return self._earlier + self._log.length(STREAM)

    @property
    def complete(self) -> bool:
        """The last solutions may have come too late for the log, in a slice past the time limit."""
        return self._exhausted and self.count == self._found

    def search(self, oracle: Oracle, first: Values) -> Search:
        """`first` is a solution, and one of the cheapest."""
        self.add(first[None])
        spent, spare = 0.0, SPARE_TICKS
        with closing(oracle.enumerate(self._over, self._most + 1, self.add)) as search:
            for ticks in search:
                yield ticks
                if self._found < self._most:
                    spent += ticks
                else:
                    spare -= ticks
                if self._has_more or spare + spent < 0:
                    return
        self._exhausted = not self._has_more

    def add(self, solutions: Values) -> None:
        rows = self._vocabulary.pack(solutions[:, self._over])
        new = self._checker.only_new(rows)
        room = min(self._most, MAX_BYTES // max(rows[0].nbytes, 1)) - self._found
        if len(new) > room and not self._has_more:
            self._has_more = True
            if self._found + room < self._most:
                self._log.warnings.append(
                    f"The list stops at {MAX_BYTES // 2**20} MB of solutions. "
                    "Name fewer variables in `over` to get more of them."
                )
        if new := new[: max(room, 0)]:
            self._checker.check(solutions[new])
            if self._ordered:
                self._check_order(solutions[new])
            self._found += len(new)
            self._log.append(STREAM, rows[new])

    def _check_order(self, solutions: Values) -> None:
        for solution in solutions:
            cost = assignments.score(self._problem, solution).cost
            if cost < self._cost:
                raise RuntimeError("a solution came after one that costs more")
            self._cost = cost
