"""Reasons to end a search for a better solution before it has proved that there is none."""

from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.run.findings import Findings


def is_within_gap(problem: Problem, parameters: Parameters, findings: Findings) -> bool:
    """The gap is a share of the smaller of the two figures, so it holds for either."""
    cost = findings.best_cost
    if parameters.gap is None or cost is None or findings.good_enough:
        return False
    objective, bound = problem.objective_of(cost), problem.objective_of(findings.bound)
    return abs(objective - bound) <= parameters.gap * min(abs(objective), abs(bound))


class Patience:
    """It runs out once `seconds` have passed since the last better solution was seen."""

    def __init__(self, seconds: float | None, findings: Findings) -> None:
        self._seconds, self._findings = seconds, findings
        self._cost: int | None = None
        self._since = 0.0

    def has_run_out(self, now: float) -> bool:
        if self._seconds is None or (cost := self._findings.best_cost) is None:
            return False
        if cost != self._cost:
            self._cost, self._since = cost, now
        return now - self._since >= self._seconds
