"""What the patterns share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Int64s, Records, Values
from solver.check import models
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.domains import Domain
from solver.problems.nodes import Dag
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction


class Model(NamedTuple):
    dag: Dag
    domains: Sequence[Domain]


@dataclass
class Pattern(Reduction):
    """No claim carries over, and assignments are scored again, so a false match costs only time."""

    keeps = Keeps.SCORES
    source: Dag
    model: Model
    dropped: Int64s  # The variables that are left with one value, since others say what they are.

    def project(self, values: Values) -> Values:
        projected = values.copy()
        projected[self.dropped] = 0
        return projected

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        values = self.lift(solution.values)
        source.post(Solution(solution.engine, values, models.score(self.source, values)))


def hard_limits(dag: Dag) -> tuple[Int64s, Records, Records]:
    """The hard roots that limit a sum, with the nodes of their comparisons and of those sums."""
    operations, nodes = dag.nodes["operation"], dag.roots["node"]
    roots = np.flatnonzero((dag.roots["weight"] == HARD) & (operations[nodes] == op.WITHIN))
    sums = dag.terms["node"][dag.nodes["first"][nodes[roots]]]
    is_sum = operations[sums] == op.SUM
    return roots[is_sum], dag.nodes.take(nodes[roots[is_sum]]), dag.nodes.take(sums[is_sum])
