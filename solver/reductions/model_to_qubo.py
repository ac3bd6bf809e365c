"""A model with no hard constraint, whose cost has only terms in one or two Booleans, as a QUBO."""

from typing import Self

import numpy as np

from solver.arrays import Records, Values
from solver.check import models
from solver.problems import HARD, Qubo
from solver.problems import nodes as op
from solver.problems.nodes import Dag
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction


class ModelToQubo(Reduction):
    keeps = Keeps.OPTIMUM

    def __init__(self, dag: Dag, problem: Qubo) -> None:
        self.problem, self._dag, self._floor = problem, dag, int(problem.floor)

    @classmethod
    def of(cls, dag: Dag) -> Self | None:
        if dag.sizes.max(initial=0) != 2 or (dag.roots["weight"] == HARD).any():
            return None
        prices, constant = dag.prices()
        singles, priced = np.split(
            np.flatnonzero(prices), [np.count_nonzero(prices[: dag.variables])]
        )
        nodes = dag.nodes[priced]
        if not np.isin(nodes["operation"], (op.WITHIN, op.EXCESS)).all():
            return None
        operands = dag.terms[nodes["first"]]
        sums = dag.nodes[operands["node"]]
        if ((sums["operation"] != op.SUM) | (sums["end"] - sums["first"] != 2)).any():
            return None
        pairs = dag.terms[sums["first"][:, None] + [0, 1]]
        if pairs["node"].max(initial=0) >= dag.variables:
            return None
        # By [term, case]: its value where neither is true, the first, the second, and both.
        totals = (
            operands["coefficient"][:, None] * pairs["coefficient"] @ [[0, 1, 0, 1], [0, 0, 1, 1]]
        )
        excess = np.maximum(nodes["least"][:, None] - totals, totals - nodes["most"][:, None]).clip(
            0
        )
        table = np.where((nodes["operation"] == op.WITHIN)[:, None], excess == 0, excess)
        costs = 1.0 * prices[priced][:, None] * table
        parts = costs @ [[-1, -1, 1], [1, 0, -1], [0, 1, -1], [0, 0, 1]]
        ends = pairs["node"][:, [[0, 0], [1, 1], [0, 1]]].reshape(-1, 2)
        ends = np.concatenate([ends, np.column_stack([singles, singles])])
        problem = Qubo.of(
            dag.variables, ends, np.append(parts, prices[singles]), constant + costs[:, 0].sum()
        )
        return (
            cls(dag, problem)
            if np.abs(costs).sum() + abs(constant) + problem.magnitude < 2**52
            else None
        )

    def lift(self, values: Values) -> Values:
        return np.minimum(values, self._dag.sizes - 1)

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return source.wants(Score(0, score.cost + self._floor))

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        values = self.lift(solution.values)
        source.post(Solution(solution.engine, values, models.score(self._dag, values)))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        source.raise_bound(engine, cost + self._floor)

    def lift_rows(self, rows: Records) -> Records:
        rows["best_cost"] = ABSENT
        rows["cost"] += np.where(rows["cost"] == ABSENT, 0, self._floor)
        return rows
