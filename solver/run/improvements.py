"""The history of an optimisation: a row whenever the best cost or the bound improves."""

import numpy as np

from solver.problems import Problem
from solver.problems.trace import IMPROVEMENT, REAL_IMPROVEMENT
from solver.run.findings import Findings
from solver.run.log import Log

# Rows are at least this share of the time so far apart, so a day's run has a few thousand.
SPACING = 0.005


class LoggedFindings(Findings):
    """Findings that write their improvements to the log's stream "improvements"."""

    def __init__(self, problem: Problem, log: Log, good_enough: int = 0) -> None:
        super().__init__(good_enough)
        self._objective_of, self._log = problem.objective_of, log
        self._row = IMPROVEMENT if isinstance(problem.objective_of(0), int) else REAL_IMPROVEMENT
        self._due = 0.0
        self._held: tuple[str, float, bool, float, float] | None = None

    def _on_improvement(self, engine: str) -> None:
        now, cost = self._log.seconds, self.best_cost
        if cost is not None or self.bound:
            best, bound = self._objective_of(cost or 0), self._objective_of(self.bound)
            self._held = engine, now, cost is not None, best, bound
        if now >= self._due:
            self.flush()

    def flush(self) -> None:
        """Write the latest improvement, if it came too soon after the one before to be written."""
        with self._lock:
            if self._held:
                self._log.append("improvements", np.array([self._held], self._row))
                self._due, self._held = self._log.seconds * (1 + SPACING), None
