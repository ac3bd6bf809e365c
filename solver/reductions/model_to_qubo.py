"""A model with no hard constraint, whose cost has only terms in one or two Booleans, as a QUBO."""

from typing import Self

import numpy as np

from solver.arrays import Values
from solver.problems import HARD, Qubo
from solver.problems import nodes as op
from solver.problems.nodes import Dag
from solver.reductions.shifted import Shifted


class ModelToQubo(Shifted):
    def __init__(self, dag: Dag, problem: Qubo) -> None:
        self.problem, self._dag, self.offset = problem, dag, int(problem.floor)

    @classmethod
    def of(cls, dag: Dag) -> Self | None:
        if dag.sizes.max(initial=0) != 2 or (dag.roots["weight"] == HARD).any():
            return None
        prices, constant = dag.prices()
        singles = np.flatnonzero(prices[: dag.variables])
        priced = dag.variables + np.flatnonzero(prices[dag.variables :])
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
        coefficients = operands["coefficient"][:, None] * pairs["coefficient"]
        totals = coefficients @ [[0, 1, 0, 1], [0, 0, 1, 1]]
        least, most = nodes["least"][:, None], nodes["most"][:, None]
        excess = np.maximum(least - totals, totals - most).clip(0)
        table = np.where((nodes["operation"] == op.WITHIN)[:, None], excess == 0, excess)
        costs = 1.0 * prices[priced][:, None] * table
        # The same cost, as entries for the first alone, the second alone, and the pair.
        parts = costs @ [[-1, -1, 1], [1, 0, -1], [0, 1, -1], [0, 0, 1]]
        ends = pairs["node"][:, [[0, 0], [1, 1], [0, 1]]].reshape(-1, 2)
        ends = np.concatenate([ends, np.column_stack([singles, singles])])
        problem = Qubo.of(
            dag.variables, ends, np.append(parts, prices[singles]), constant + costs[:, 0].sum()
        )
        is_exact = np.abs(costs).sum() + abs(constant) + problem.magnitude < 2**52
        return cls(dag, problem) if is_exact else None

    def lift(self, values: Values) -> Values:
        return np.minimum(values, self._dag.sizes - 1)
