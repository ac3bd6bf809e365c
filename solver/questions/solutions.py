"""What else: solutions that differ on `over`, written to the stream "solutions" as they come."""

import threading
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any, TypeAlias

from numpy.typing import NDArray

from solver.arrays import Int64s, Values
from solver.check import assignments
from solver.check.questions import SolutionChecker
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.questions.vocabulary import Vocabulary
from solver.run.log import Log
from solver.run.search import Search

STREAM = "solutions"
MAX_BYTES = 2**29  # Of one job's solutions in memory.
TOO_LONG = (
    f"The list stops at {MAX_BYTES // 2**20} MB of solutions. "
    "Name fewer variables in `over` to get more of them."
)
SPARE_TICKS = 1e9  # With all that were asked for found, the least effort to see if more exist.

# As `Oracle.enumerate`.
Lister: TypeAlias = Callable[[Int64s, int, Callable[[Values], None]], Search]


def has_tally(problem: Problem, parameters: Parameters) -> bool:
    """Whether the job lists samples that have costs. Such a list cannot be resumed."""
    return bool(parameters.samples and problem.minimised and not parameters.good_enough)


def split_rows(rows: NDArray[Any]) -> tuple[NDArray[Any], dict[str, list[Any]]]:
    """Rows of the stream as packed solutions, and the `costs` and `occurrences` of a tally's."""
    if not rows.dtype.names:
        return rows, {}
    return rows["values"], {name: rows[name].tolist() for name in rows.dtype.names[1:]}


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
        self._lock = threading.Lock()

    @property
    def count(self) -> int:
        return self._earlier + self._log.length(STREAM)

    @property
    def missing(self) -> int:
        return self._most - self._found

    @property
    def is_full(self) -> bool:
        return self._has_more or not self.missing

    @property
    def complete(self) -> bool:
        """The last solutions may have come too late for the log, in a slice past the time limit."""
        return self._exhausted and self.count == self._found

    def search(self, lister: Lister, first: Values) -> Search:
        """`first` is a solution, and one of the cheapest."""
        self.add(first[None])
        spent, spare = 0.0, SPARE_TICKS
        with closing(lister(self._over, self._most + 1, self.add)) as search:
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
        with self._lock:
            self._add(solutions)

    def _add(self, solutions: Values) -> None:
        rows = self._vocabulary.pack(solutions[:, self._over])
        new = self._checker.only_new(rows)
        room = min(self._most, MAX_BYTES // max(rows[0].nbytes, 1)) - self._found
        if len(new) > room and not self._has_more:
            self._has_more = True
            if self._found + room < self._most:
                self._log.warnings.append(TOO_LONG)
        if new := new[: max(room, 0)]:
            self._checker.check(solutions[new])
            if self._ordered:
                self._check_order(solutions[new])
            self._found += len(new)
            self._log.append(STREAM, rows[new])

    def _check_order(self, solutions: Values) -> None:
        for cost in assignments.costs(self._problem, solutions):
            if cost < self._cost:
                raise RuntimeError("a solution came after one that costs more")
            self._cost = cost
