"""Booleans of which at most one is true, as one variable that says which."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from solver.arrays import Int64s, Values
from solver.model.extending import with_variables
from solver.model.rebuilding import fix
from solver.problems.nodes import NONE, UNLIMITED, Dag
from solver.reductions.patterns.base import Model, Pattern, hard_limits

MIN_GROUPED = 0.7  # The share of the variables.


@dataclass
class OneHot(Pattern):
    images: Int64s  # For each of the source's variables, the one that stands for it.
    indices: Int64s  # And the index at which it is true, or NONE if it is in no group.

    @classmethod
    def of(cls, model: Model) -> Self | None:
        dag = model.dag
        if np.mean(dag.sizes == 2) < MIN_GROUPED:
            return None
        heads, indices, sizes = (
            np.arange(dag.variables),
            np.full(dag.variables, NONE),
            dag.sizes.copy(),
        )
        for members, may_be_none in _groups(dag):
            if (indices[members] == NONE).all():
                heads[members], sizes[members[0]] = members[0], len(members) + may_be_none
                indices[members] = np.arange(len(members)) + may_be_none
        if np.mean(indices != NONE) < MIN_GROUPED:
            return None
        kept, images = np.unique(heads, return_inverse=True)
        choices = cache(range)  # Equal domains are told by their identity.
        domains = [model.domains[x] if indices[x] == NONE else choices(sizes[x]) for x in kept]
        grouped = fix(with_variables(dag, sizes[kept], images, indices), {})
        return cls(dag, Model(grouped, domains), np.zeros(0, np.int64), images, indices)

    def lift(self, values: Values) -> Values:
        own = values[self.images]
        return np.where(self.indices == NONE, own, own == self.indices)

    def project(self, values: Values) -> Values:
        found = np.zeros(self.model.dag.variables, np.int64)
        np.maximum.at(found, self.images, np.where(self.indices == NONE, 1, self.indices) * values)
        return found


def _groups(dag: Dag) -> list[tuple[Int64s, bool]]:
    """With whether all may be false. Slices of an array go first, as other rules overlap them."""
    roots, limits, sums = hard_limits(dag)
    holds, lengths = dag.roots["coefficient"][roots] < 0, sums["end"] - sums["first"]
    is_exact = holds & (limits["least"] == 1) & (limits["most"] == 1)
    is_at_most = ~holds & (limits["least"] == 2) & (limits["most"] == UNLIMITED)
    is_count = (sums["most"] == 1) & (sums["high"] - sums["low"] == lengths)
    is_plain = (sums["low"] == 0) & (is_exact | is_at_most)
    # Their sum equals another Boolean.
    is_counted = holds & (limits["least"] == 0) & (limits["most"] == 0) & (lengths > 2)
    is_counted &= (sums["low"] == -1) | (sums["high"] == 1)
    found = []
    for at in np.flatnonzero(is_count & (is_plain | is_counted)).tolist():
        terms = dag.terms[sums["first"][at] : sums["end"][at]]
        members = np.sort(terms["node"][(terms["coefficient"] > 0) == (sums["high"][at] > 1)])
        if members[-1] < dag.variables:
            found.append((members, not is_exact[at]))
    return sorted(found, key=lambda x: (np.ptp(np.diff(x[0])) > 0, -len(x[0]), np.ptp(x[0])))
