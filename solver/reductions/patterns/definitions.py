"""Booleans that only give a name to a condition, as that condition.

An equation defines such a Boolean. Or else some rules can each need it to be true, and nothing else
gains by that, as with "this nurse works this weekend". Either way, it is true just if they need it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Int64s, Values
from solver.check import models
from solver.model.extending import with_definitions
from solver.model.rebuilding import TO_HOLD, depends_on, fix, polarities
from solver.problems.nodes import UNLIMITED, Dag
from solver.reductions.patterns.base import Model, Pattern, hard_limits

MIN_DEFINED = 0.02  # The share of the variables, for it to be worth making the model again.


@dataclass
class Definitions(Pattern):
    roots: Int64s  # The one that may need each of `dropped`, which can repeat.

    @classmethod
    def of(cls, model: Model) -> Self | None:
        dag = model.dag
        if np.mean(dag.sizes == 2) < MIN_DEFINED:
            return None
        variables, roots = _needs(dag)
        if len(np.unique(variables)) < MIN_DEFINED * dag.variables:
            return None
        defined = fix(with_definitions(dag, variables, roots), {})
        return cls(dag, model._replace(dag=defined), variables, roots)

    def lift(self, values: Values) -> Values:
        lifted = values.copy()
        lifted[self.dropped[models.breaches(self.source, values)[self.roots] != 0]] = 1
        return lifted


def _needs(dag: Dag) -> tuple[Int64s, Int64s]:
    """Each defined Boolean beside each of its roots, in order. No such root has another in it."""
    roots, limits, _ = hard_limits(dag)
    places, rows = dag.places_of(dag.terms["node"][limits["first"]])
    nodes, is_equation = dag.terms["node"][places], limits["most"] < UNLIMITED
    is_boolean = np.pad(dag.sizes == 2, (0, len(dag.nodes)))[nodes]
    is_rising = (dag.terms["coefficient"][places] > 0) == (dag.roots["coefficient"][roots] < 0)[
        rows
    ]
    helps = np.flatnonzero(is_boolean & (is_rising | is_equation[rows]))
    variables, own = nodes[helps], rows[helps]
    is_alone = np.bincount(own)[own] == 1
    by_equation = np.isin(variables, variables[is_alone & is_equation[own]])
    is_kept = np.where(
        by_equation, is_alone & is_equation[own], ~np.isin(variables, variables[~is_alone])
    )

    inputs = np.bincount(rows, depends_on(dag, variables[is_kept])[nodes], len(roots))
    is_kept &= ~np.isin(variables, variables[is_kept & (inputs[own] > 1)])
    rest = dag._replace(roots=np.delete(dag.roots, roots[own[is_kept]]))
    is_kept &= by_equation | (polarities(rest)[variables] & TO_HOLD == 0)
    order = np.argsort(variables[is_kept], kind="stable")
    return variables[is_kept][order], roots[own[is_kept]][order]
