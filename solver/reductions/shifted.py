"""Reductions whose solutions cost what they do in the source, less a constant."""

import numpy as np

from solver.arrays import Records
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction


class Shifted(Reduction):
    """Only solutions are lifted, since what is broken is counted differently in the two."""

    keeps = Keeps.OPTIMUM
    offset: int

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return not score.unsatisfied and source.wants(Score(0, score.cost + self.offset))

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        score = Score(0, solution.score.cost + self.offset)
        source.post(Solution(solution.engine, self.lift(solution.values), score))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        source.raise_bound(engine, cost + self.offset)

    def lift_rows(self, rows: Records) -> Records:
        rows["best"] = rows["best_cost"] = ABSENT
        rows["cost"] += np.where(rows["cost"] == ABSENT, 0, self.offset)
        return rows
