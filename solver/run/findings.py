"""What the engines of one run have found between them: solutions, a bound and a refutation."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from solver.arrays import Values
from solver.problems.proof import Checked
from solver.problems.score import Score

CHECKER = "checker"  # It needs no engine's word that a cost is never below 0.

logger = logging.getLogger(__name__)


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
    """The findings about one problem. Threads share them.

    A solution that `check` confirms overrules any claim, and that engine is not believed again.
    """

    def __init__(self, good_enough: int = 0) -> None:
        self.good_enough = good_enough  # A solution that costs no more than this ends the search.
        self._best: Solution | None = None
        self.check: Callable[[Values], Score] | None = None
        self._bound, self._bounds = 0, {CHECKER: 0}
        self._overruled: set[str] = set()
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

    @property
    def proved_by(self) -> str:
        """The engine on whose word the refutation or the bound rests."""
        with self._lock:
            first = next(engine for engine, cost in self._bounds.items() if cost == self._bound)
            return self._refutation.engine if self._refutation else first

    def wants(self, score: Score) -> bool:
        """Whether an assignment with this score is worth posting."""
        best = self.best_score
        return best is None or score < best

    def post(self, solution: Solution) -> None:
        with self._lock:
            if not self._closed and (self._best is None or solution.score < self._best.score):
                self._best = solution
                self._overrule()
                self._on_improvement(solution.engine)

    def raise_bound(self, engine: str, cost: int) -> None:
        with self._lock:
            if not self._closed and cost > self._bound and engine not in self._overruled:
                self._bound = self._bounds[engine] = cost
                self._overrule()
                self._on_improvement(engine)

    def refute(self, refutation: Refutation) -> None:
        """The first refutation stands, so that a proof is never lost to a slower engine."""
        with self._lock:
            if not self._refutation and refutation.engine not in self._overruled:
                self._refutation = refutation
                self._overrule()

    def narrow(self, refutation: Refutation) -> None:
        """Replace the refutation by one with a smaller conflict."""
        self._refutation = refutation

    def close(self) -> None:
        """Ignore later assignments and bounds, which a search in a long last slice may send."""
        with self._lock:
            self._closed = True

    def _overrule(self) -> None:
        best, cost = self._best, self.best_cost
        if (
            not (best and self.check)
            or cost is None
            or (cost >= self._bound and not self._refutation)
        ):
            return
        if self.check(best.values) == best.score:
            wrong = {engine for engine, bound in self._bounds.items() if bound > cost}
            wrong |= {self._refutation.engine} if self._refutation else set()
            logger.warning(
                "A solution by %s disproves a claim by %s.", best.engine, ", ".join(wrong)
            )
            self._overruled |= wrong
            self._bounds = {name: each for name, each in self._bounds.items() if name not in wrong}
            self._bound, self._refutation = max(self._bounds.values()), None

    def _on_improvement(self, engine: str) -> None:
        """Called, under the lock, when the best assignment or the bound has improved."""
