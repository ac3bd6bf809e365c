"""What the engines of one run have found between them."""

import threading
import time
from typing import NamedTuple

from solver.arrays import Values
from solver.problems.score import Score
from solver.run.trace import Trace


class Solution(NamedTuple):
    """An assignment with the score that its engine claims. The checker has the last word."""

    engine: str
    values: Values
    score: Score


class Findings:
    """The best assignment, the proofs, the trace and the clock. Shared between threads."""

    def __init__(self) -> None:
        self.best: Solution | None = None
        self.bound = 0
        self.refuted_by: str | None = None
        self.sweeps = 0
        self.trace = Trace()
        self._started = time.perf_counter()
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def best_score(self) -> Score | None:
        return self.best.score if self.best else None

    @property
    def settled(self) -> bool:
        """Whether no more search could improve the answer."""
        best = self.best
        return bool(self.refuted_by or (best and best.score <= Score(0, self.bound)))

    def would_improve(self, score: Score) -> bool:
        return self.best is None or score < self.best.score

    def post(self, candidate: Solution) -> None:
        with self._lock:
            if self.would_improve(candidate.score):
                self.best = candidate

    def raise_bound(self, cost: int) -> None:
        with self._lock:
            self.bound = max(self.bound, cost)

    def count_sweeps(self, sweeps: int) -> None:
        with self._lock:
            self.sweeps += sweeps
