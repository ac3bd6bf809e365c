"""Booleans of which at most one is true, as one variable that says which."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from solver.arrays import Int64s, Values
from solver.kernels.lists import starts_of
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
        taken = set[int]()
        for members, may_be_none in _groups(dag):
            if taken.isdisjoint(members):
                taken.update(members)
                heads[members], sizes[members[0]] = members[0], len(members) + may_be_none
                indices[members] = np.arange(len(members)) + may_be_none
        if len(taken) < MIN_GROUPED * dag.variables:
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


def _groups(dag: Dag) -> Iterator[tuple[list[int], bool]]:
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
    chosen = np.flatnonzero(is_count & (is_plain | is_counted))
    places, rows = dag.places_of(dag.terms["node"][limits["first"][chosen]])
    is_member = (dag.terms["coefficient"][places] > 0) == (sums["high"][chosen] > 1)[rows]
    members, rows = dag.terms["node"][places[is_member]], rows[is_member]
    members, starts = members[np.lexsort((members, rows))], starts_of(np.bincount(rows))
    firsts, lasts, counts = starts[:-1], starts[1:] - 1, np.diff(starts).astype(np.int64)
    spans = members[lasts] - members[firsts]
    is_slice = spans == (members[firsts + 1] - members[firsts]) * (counts - 1)
    order = np.lexsort((spans, -counts, ~is_slice))
    order, listed = order[members[lasts[order]] < dag.variables], members.tolist()
    for first, last, exact in np.column_stack([firsts, lasts, is_exact[chosen]])[order].tolist():
        yield listed[first : last + 1], not exact
