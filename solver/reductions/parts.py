"""Independent parts of a problem, whose findings add up to findings about the whole."""

from collections.abc import Callable, Iterable

import numpy as np

from solver.arrays import Int64s, Records, Values
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction


class Whole:
    """`values` and `cost` are those of the variables that are in no part."""

    def __init__(self, values: Values, cost: int, total: Callable[[Iterable[int]], int]) -> None:
        self.values, self._cost, self.total = values, cost, total
        self.parts: list[Part] = []

    def score(self) -> Score | None:
        scores = [part.score for part in self.parts if part.score]
        if len(scores) < len(self.parts):
            return None
        return self.score_of(scores)

    def score_of(self, scores: list[Score]) -> Score:
        cost = self.total([self._cost, *(score.cost for score in scores)])
        return Score(sum(score.unsatisfied for score in scores), cost)

    def bound(self) -> int:
        return self.total([self._cost, *(part.bound for part in self.parts)])


class Part(Reduction):
    keeps = Keeps.SATISFIABILITY

    def __init__(self, whole: Whole, variables: Int64s) -> None:
        self._whole, self._variables = whole, variables
        self.score: Score | None = None
        self.bound = 0
        whole.parts.append(self)

    def lift(self, values: Values) -> Values:
        self._whole.values[self._variables] = values
        return self._whole.values.copy()

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return self.score is None or score < self.score

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        self.score, values = solution.score, self.lift(solution.values)
        if score := self._whole.score():
            source.post(Solution(solution.engine, values, score))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        self.bound = max(self.bound, cost)
        source.raise_bound(engine, self._whole.bound())

    def lift_rows(self, rows: Records) -> Records:
        whole = self._whole
        others = whole.score_of([x.score for x in whole.parts if x.score and x is not self])
        rows["unsatisfied"][rows["unsatisfied"] != ABSENT] += others.unsatisfied
        if whole.total is sum:
            rows["cost"][rows["cost"] != ABSENT] += others.cost
        return rows


class ColouredPart(Part):
    def lift(self, values: Values) -> Values:
        """Every part uses the lowest colours, so the whole needs no more than any of them."""
        return super().lift(np.unique(values, return_inverse=True)[1])
