"""What the engines of one run have found between them: solutions, a bound and a refutation."""

import threading
from dataclasses import dataclass
from typing import NamedTuple

from solver.arrays import Values
from solver.problems.proof import Checked
from solver.problems.score import Score


class Solution(NamedTuple):
    """An assignment with the score that its engine claims. The checker has the last word."""

    engine: str
    values: Values
    score: Score


@dataclass(frozen=True)
class Refutation:
    """An engine's finding that the hard constraints and the assumptions cannot all hold."""

    engine: str
    # The conflict: the places of the ones that clash. None stands for all of them.
    assumptions: tuple[int, ...] | None = None
    constraints: tuple[int, ...] | None = None
    minimal: bool = False
    proof: Checked | None = None


class Findings:
    """The findings about one problem. Threads share them."""

    def __init__(self, good_enough: int = 0) -> None:
        self.good_enough = good_enough  # A solution that costs no more than this ends the search.
        self._best: Solution | None = None
        self._bound = 0
        self._refutation: Refutation | None = None
        self._closed = False
        self._lock = threading.RLock()

    @property
    def best(self) -> Solution | None:
        return self._best

    @property
    def best_score(self) -> Score | None:
        return self._best.score if self._best else None

    @property
    def bound(self) -> int:
        """It is proved that no solution costs less than this."""
        return self._bound

    @property
    def refutation(self) -> Refutation | None:
        return self._refutation

    @property
    def best_cost(self) -> int | None:
        """The cost of the best assignment, once one satisfies the hard constraints."""
        best = self.best_score
        return best.cost if best and best.unsatisfied == 0 else None

    @property
    def decided(self) -> bool:
        """Whether it is known that there is a solution, or that there is none."""
        return self.refutation is not None or self.best_cost is not None

    @property
    def settled(self) -> bool:
        """Whether no more search could improve the answer."""
        cost = self.best_cost
        enough = cost is not None and cost <= max(self.bound, self.good_enough)
        return enough or self.refutation is not None

    def wants(self, score: Score) -> bool:
        """Whether an assignment with this score is worth posting."""
        best = self.best_score
        return best is None or score < best

    def post(self, solution: Solution) -> None:
        with self._lock:
            if not self._closed and (self._best is None or solution.score < self._best.score):
                self._best = solution
                self._on_improvement(solution.engine)

    def raise_bound(self, engine: str, cost: int) -> None:
        with self._lock:
            if not self._closed and cost > self._bound:
                self._bound = cost
                self._on_improvement(engine)

    def refute(self, refutation: Refutation) -> None:
        """The first refutation stands, so that a proof is never lost to a slower engine."""
        with self._lock:
            self._refutation = self._refutation or refutation

    def narrow(self, refutation: Refutation) -> None:
        """Replace the refutation by one with a smaller conflict."""
        self._refutation = refutation

    def close(self) -> None:
        """Ignore later assignments and bounds, which a search in a long last slice may send."""
        with self._lock:
            self._closed = True

    def _on_improvement(self, engine: str) -> None:
        """Called, under the lock, when the best assignment or the bound has improved."""
