"""Samples that have costs: each different one once, with how often it came."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Values
from solver.check import assignments
from solver.check.questions import SolutionChecker
from solver.problems import Problem
from solver.problems.question import Question
from solver.questions.solutions import MAX_BYTES, STREAM, TOO_LONG
from solver.questions.vocabulary import Vocabulary
from solver.run.log import Log


@dataclass
class Entry:
    row: NDArray[Any]
    cost: int  # The least, where samples that agree on `over` differ elsewhere.
    occurrences: int = 0


class Tally:
    """The list goes to the stream "solutions" at the end, since only then is its order known."""

    def __init__(
        self, problem: Problem, question: Question, vocabulary: Vocabulary, most: int, log: Log
    ) -> None:
        self._problem, self._over, self._vocabulary = problem, question.over, vocabulary
        self._most, self._log = most, log
        self._checker = SolutionChecker(problem, question)
        self._entries: dict[bytes, Entry] = {}
        self._lock = threading.Lock()
        self.is_full = False

    @property
    def count(self) -> int:
        return self._log.length(STREAM)

    def add(self, solutions: Values) -> list[int]:
        """Returns their costs."""
        self._checker.check(solutions)
        costs = assignments.costs(self._problem, solutions)
        rows = self._vocabulary.pack(solutions[:, self._over])
        with self._lock:
            for row, cost in zip(rows, costs, strict=True):
                entry = self._entries.setdefault(row.tobytes(), Entry(row.copy(), cost))
                entry.cost, entry.occurrences = min(entry.cost, cost), entry.occurrences + 1
            self.is_full = len(self._entries) * rows[0].nbytes > MAX_BYTES
        return costs

    def close(self, best: Values) -> None:
        """`best` is the job's answer. It counts as a sample if its search was cut short."""
        score = assignments.score(self._problem, best)
        with self._lock:
            costs = [entry.cost for entry in self._entries.values()]
        if not score.unsatisfied and score.cost < min(costs, default=np.inf):
            self.add(best[None])
        with self._lock:
            entries = sorted(self._entries.values(), key=lambda each: each.cost)
        if not entries:
            return
        if self.is_full:
            self._log.warnings.append(TOO_LONG)
        elif (made := sum(each.occurrences for each in entries)) < self._most:
            self._log.warnings.append(
                f"Only {made:,} of the {self._most:,} searches gave a sample before the job "
                "ended. A higher `time_limit` may give more."
            )
        self._log.append(STREAM, self._records(entries))

    def _records(self, entries: list[Entry]) -> NDArray[np.void]:
        objectives = [self._problem.objective_of(each.cost) for each in entries]
        number = "<i8" if all(isinstance(each, int) for each in objectives) else "<f8"
        row = entries[0].row
        shape = [("values", row.dtype, row.shape), ("costs", number), ("occurrences", "<i8")]
        records = np.empty(len(entries), shape)
        records["values"], records["costs"] = [each.row for each in entries], objectives
        records["occurrences"] = [each.occurrences for each in entries]
        return records
