"""Pairs of tasks of which one ends before the other starts, as resources that they share.

Such a pair is written with `or`, or with a *flag* for its order, which either implies a rule or
switches it off by a large coefficient.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from solver.arrays import Flags, Int64s, Records, Values
from solver.model.extending import with_resources
from solver.model.rebuilding import gain_by_rising, polarities
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED, Dag
from solver.reductions.patterns.base import Model, Pattern, hard_limits

Task: TypeAlias = tuple[int, int]  # The variable for its start, and its length.

LARGE = 10  # A coefficient of so many gaps is taken to switch a rule off, even if it might not.
# `later - earlier >= gap`, in indices. Unless `flag` is NONE, it applies where that has `value`.
ORDER = np.dtype([(name, "i8") for name in ("earlier", "later", "gap", "flag", "value", "root")])


@dataclass
class Disjunctions(Pattern):
    flagged: Records  # One order for each flag.

    @classmethod
    def of(cls, model: Model) -> Self | None:
        dag = model.dag
        one, other = _opposites(dag, _orders(dag))
        origins = np.zeros(dag.variables, np.int64)
        starts = np.unique(one[["earlier", "later"]].tolist()).astype(np.int64)
        origins[starts] = [
            each if isinstance(each := model.domains[x][0], int) else 0 for x in starts
        ]
        lengths = np.array(
            [x["gap"] + origins[x["later"]] - origins[x["earlier"]] for x in (one, other)]
        )
        if not (is_pair := (lengths > 0).all(0)).any():
            return None
        one, other, lengths = one[is_pair], other[is_pair], lengths[:, is_pair]
        pairs = np.column_stack([one["earlier"], lengths[0], other["earlier"], lengths[1]])
        resources = [np.array(each) for each in _cliques(pairs)]
        may_wait = gain_by_rising(dag, dag.roots["weight"] != HARD)[starts].any()
        if may_wait and 2 * len(resources) > len(pairs):
            return None  # With a gap for each pair, and reasons to wait, plain moves do better.
        flagged, sizes = one[one["flag"] != NONE], dag.sizes.copy()
        sizes[flagged["flag"]] = 1
        rest = dag._replace(sizes=sizes, roots=np.delete(dag.roots, [one["root"], other["root"]]))
        shared = with_resources(rest, resources, origins, dag.roots["owner"][one["root"][0]])
        return cls(dag, model._replace(dag=shared), flagged["flag"], flagged)

    def lift(self, values: Values) -> Values:
        lifted, orders = values.copy(), self.flagged
        holds = values[orders["later"]] - values[orders["earlier"]] >= orders["gap"]
        lifted[orders["flag"]] = holds == orders["value"]
        return lifted


def _orders(dag: Dag) -> Records:
    """Those that are hard by themselves, or in a clause with a flag or with another order."""
    roots, limits, sums = hard_limits(dag)
    holds = dag.roots["coefficient"][roots] < 0
    alone = _read(dag, dag.roots["node"][roots], holds, roots)

    is_clause = (sums["most"] == 1) & (sums["end"] - sums["first"] == 2)
    is_clause &= limits["least"] == np.where(holds, sums["low"] + 1, sums["high"])
    is_clause &= limits["most"] == UNLIMITED
    literals = dag.terms.take(sums["first"][is_clause, None] + np.arange(2))
    nodes, wanted = literals["node"], (literals["coefficient"] > 0) == holds[is_clause, None]
    paired = _read(dag, nodes.ravel(), wanted.ravel(), roots[is_clause].repeat(2))
    others, is_plain = nodes[:, ::-1].ravel(), paired["flag"] == NONE
    paired["flag"] = np.where(others < dag.variables, others, NONE)
    paired["value"] = ~wanted[:, ::-1].ravel()
    orders = np.append(alone[alone["flag"] != NONE], paired[is_plain])
    return np.delete(orders, orders["root"] == NONE)


def _read(dag: Dag, nodes: Int64s, wanted: Flags, roots: Int64s) -> Records:
    """The order that each condition states when it is as wanted. Its root is NONE if it is none."""
    orders = np.full(len(nodes), NONE, ORDER)
    is_limit = (dag.nodes["operation"][nodes] == op.WITHIN) & (
        dag.nodes["most"][nodes] == UNLIMITED
    )
    at = np.flatnonzero(is_limit)
    sums = dag.nodes.take(dag.terms["node"][dag.nodes["first"][nodes[at]]])
    widths = sums["end"] - sums["first"]
    is_short = (sums["operation"] == op.SUM) & (sums["most"] == 0) & (widths <= 3)
    at, firsts, widths = at[is_short], sums["first"][is_short], widths[is_short]
    terms = dag.terms.take(firsts[:, None] + np.arange(3), mode="clip")
    signs = 2 * wanted[at] - 1
    variables, slopes = terms["node"], terms["coefficient"] * signs[:, None]
    sizes = np.append(dag.sizes, 0)[variables.clip(max=dag.variables)]
    sizes *= np.arange(3) < widths[:, None]
    earlier, later, flag = (sizes > 2) & (slopes == -1), (sizes > 2) & (slopes == 1), sizes == 2
    is_order = (earlier.sum(1) == 1) & (later.sum(1) == 1) & (flag.sum(1) == widths - 2)
    found, slope = np.zeros(len(at), ORDER), (slopes * flag).sum(1)
    found["earlier"], found["later"] = (variables * earlier).sum(1), (variables * later).sum(1)
    found["gap"] = signs * dag.nodes["least"][nodes[at]] + (signs < 0) - np.minimum(slope, 0)
    found["flag"] = np.where(widths == 3, (variables * flag).sum(1), NONE)
    found["value"], found["root"] = slope < 0, roots[at]
    enough = np.minimum(found["gap"] + (sizes * earlier).sum(1) - 1, LARGE * np.abs(found["gap"]))
    is_order &= (widths == 2) | (np.abs(slope) >= enough)
    orders[at[is_order]] = found[is_order]
    return orders


def _opposites(dag: Dag, orders: Records) -> tuple[Records, Records]:
    """The pairs of opposite orders that share a clause, or a flag that has no other use."""
    keys = np.where(orders["flag"] == NONE, NONE - orders["root"], orders["flag"])
    _, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
    paired = np.flatnonzero(counts[places] == 2)
    one, other = orders[paired[np.argsort(keys[paired])]].reshape(-1, 2).T
    is_pair = (one["earlier"] == other["later"]) & (one["later"] == other["earlier"])
    if (has_flag := one["flag"] != NONE).any():
        rest = np.delete(dag.roots, [one["root"][is_pair], other["root"][is_pair]])
        is_used = polarities(dag._replace(roots=rest))[one["flag"]] != 0
        is_pair &= ~has_flag | (~is_used & (one["value"] != other["value"]))
    return one[is_pair], other[is_pair]


def _cliques(pairs: Int64s) -> Iterator[list[Task]]:
    """Sets of tasks that are all in pairs with each other, so that each pair is in one set."""
    apart = defaultdict[Task, set[Task]](set)
    for one, length, other, other_length in pairs.tolist():
        apart[one, length].add((other, other_length))
        apart[other, other_length].add((one, length))
    for task, others in apart.items():
        while others:
            clique, candidates = [task], set(others)
            while candidates:
                clique.append(candidates.pop())
                candidates &= apart[clique[-1]]
            for each in clique:
                apart[each].difference_update(clique)
            yield clique
