"""The tasks of a model's required resources, and the rules that put their starts in order."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Flags, Int32s, Int64s, Records, UInt32s, Values
from solver.engines.local.model.differences import tighten
from solver.kernels.lists import starts_of
from solver.model.rebuilding import gain_by_rising
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, ROOT, TERM, Dag

# An event is a time that follows from the order: a variable's, or that of a task that is fixed.
# `cause` is the event that held it up, and `through` is the resource on which it did, or NONE.
# The makespan is at least its time plus `end`, and through its arcs, plus `by_arcs`.
# It waits until its `release`, which is `low` unless it `may_wait` and a move has put it off.
EVENT = np.dtype(
    [(name, "i8") for name in ("time", "release", "kept_release", "low", "high", "end", "by_arcs")]
    + [(name, "i4") for name in ("cause", "through", "variable", "position", "mark")]
    + [(name, "i4") for name in ("is_watched", "may_wait")]
)
# Where `probe` is not NONE, the totals of some sums from that one on take the constants' place.
ARC = np.dtype([("gap", "i8"), ("earlier", "u4"), ("probe", "i4")])
USE = np.dtype(
    [(x, "i8") for x in ("offset", "length", "demand", "before", "after", "mark")]
    + [("resource", "u4"), ("probe", "i4")]
)
RESOURCE = np.dtype([(x, "i8") for x in ("free", "last", "mark", "capacity", "first", "count")])
# From `time` on, a shared resource has this load, since the event `ended` ended.
LEVEL = np.dtype([("time", "i8"), ("load", "i8"), ("ended", "i8")])
OLD = np.dtype([("time", "i8"), ("cause", "i4"), ("through", "i4")])
FACTS = np.dtype(
    [(x, "i8") for x in ("column", "probes", "first", "last", "start", "stamp", "is_shared")]
    + [(x, "i8") for x in ("price", "floor", "has_tails", "may_wait")]
)
EXCLUSIVE = -2  # As a capacity. A shared resource has the number of its probe.


class Timetable(NamedTuple):
    events: Records
    event_of: Int32s  # By variable.
    arc_starts: UInt32s
    arcs: Records
    follower_starts: UInt32s
    followers: Int32s  # The arcs again, by their earlier events.
    use_starts: UInt32s
    uses: Records
    use_of: Int32s  # By probe: the use whose presence it is, or NONE.
    resources: Records
    levels: Records
    order: UInt32s  # Each event comes after those that its arcs come from.
    saved: UInt32s
    old: Records  # By position.
    path: UInt32s
    keys: Records
    facts: Records

    @classmethod
    def of(cls, dag: Dag, differences: Records, is_time: Flags) -> tuple[Self, Int64s, Records]:
        """Also returns the roots that the timetable sees to, and the probes that it needs."""
        roots, resources, tasks = _find_resources(dag, is_time)
        rules, is_event = _precedences(dag, differences, tasks[:, op.START])
        try:
            before: dict[int, list[int]] = {each: [] for each in np.flatnonzero(is_event).tolist()}
            for earlier, later in rules[["earlier", "later"]].tolist():
                before[later].append(earlier)
            variables = np.array(list(TopologicalSorter(before).static_order()), np.int64)
        except CycleError:
            return cls.of(dag, differences[:0], is_time)
        starts, event_of = tasks[:, op.START], np.full(dag.variables, NONE, np.int32)
        event_of[variables], is_fixed = np.arange(len(variables)), starts["coefficient"] == 0
        lows, highs = np.zeros(dag.variables, np.int64), dag.sizes - 1
        limits = tighten(differences, lows, highs, is_event)
        events = np.zeros(len(variables) + is_fixed.sum(), EVENT)
        events["variable"] = NONE
        for name, column in (
            ("variable", variables),
            ("low", lows[variables]),
            ("high", highs[variables]),
        ):
            events[name][: len(variables)] = column

        probes: list[Records] = []
        arcs, earlier, later = (
            np.zeros(len(rules), ARC),
            event_of[rules["earlier"]],
            event_of[rules["later"]],
        )
        arcs["gap"], arcs["earlier"] = rules["gap"], earlier
        arcs["probe"] = _watch(probes, rules["is_partial"] != 0, _conditions(dag, rules))
        uses = np.zeros(len(tasks), USE)
        uses["offset"], uses["resource"] = starts["offset"], resources
        uses["length"], uses["demand"] = (
            tasks[:, op.LENGTH]["offset"],
            tasks[:, op.DEMAND]["offset"],
        )
        varying = tasks[:, [op.PRESENT, op.LENGTH, op.DEMAND]]
        is_varying = varying["coefficient"].any(1) | (varying[:, 0]["offset"] == 0)
        uses["probe"] = _watch(probes, is_varying, varying)
        users = np.where(is_fixed, len(variables) + is_fixed.cumsum() - 1, event_of[starts["node"]])

        nodes, table = dag.nodes[dag.roots["node"][roots]], np.zeros(len(roots), RESOURCE)
        is_shared, limit = nodes["operation"] == op.CUMULATIVE, dag.terms[nodes["end"] - 1]
        is_shared &= ~_takes_one_at_a_time(limit, resources, tasks[:, op.DEMAND])
        capacities = _watch(probes, is_shared, limit[:, None])
        table["capacity"] = np.where(is_shared, capacities, EXCLUSIVE)
        levels = starts_of(is_shared * (2 * np.bincount(resources, minlength=len(roots)) + 2))
        table["first"], facts = levels[:-1], np.zeros(1, FACTS)
        facts["is_shared"], facts["last"], count = is_shared.any(), NONE, len(events)
        facts["start"] = count
        # An equation holds only where nothing else can put its later event off, as with an end.
        is_tied = np.bincount(np.append(later, users), minlength=count)[later] == 1
        is_tied &= events["low"][later] <= events["low"][earlier] + rules["gap"]
        is_one_sided = np.bincount(differences["root"])[rules["root"]] == 1
        if len(variables):
            kept = np.append(limits, rules["root"][is_one_sided | is_tied])
            may_wait = _gain_by_waiting(dag, differences["root"], kept)
            events["may_wait"][: len(variables)] = may_wait[variables]
        ends = is_tied & ~is_one_sided  # An end can be put off only with its start.
        events["may_wait"][earlier[ends]] |= events["may_wait"][later[ends]]
        events["may_wait"][later[ends]] = False
        facts["may_wait"] = events["may_wait"].any()
        whole = rules["root"][(rules["is_partial"] == 0) & (is_one_sided | is_tied)]
        use_starts, uses = _grouped(uses, users, count)
        use_of, watched = np.full(sum(map(len, probes)), NONE, np.int32), uses["probe"] != NONE
        use_of[uses["probe"][watched]] = np.flatnonzero(watched)
        return (
            cls(
                events,
                event_of,
                *_grouped(arcs, later, count),
                *_grouped(later, earlier, count),
                use_starts,
                uses,
                use_of,
                table,
                np.zeros(levels[-1], LEVEL),
                np.zeros(count, np.uint32),
                np.zeros(count, np.uint32),
                np.zeros(count, OLD),
                np.zeros(count, np.uint32),
                np.zeros(count, TERM),
                facts,
            ),
            np.concatenate([roots, limits, whole]),
            np.concatenate(probes),
        )

    def follow(self, values: Values) -> None:
        """Put the events in the order of the assignment's times, as far as the arcs allow."""
        variables = self.events["variable"]
        times = np.maximum(values[variables] * (variables != NONE), self.events["low"]).tolist()
        releases = np.where(self.events["may_wait"], times, self.events["low"])
        self.events["release"] = self.events["kept_release"] = releases
        earlier, gaps, starts = (
            self.arcs["earlier"].tolist(),
            self.arcs["gap"].tolist(),
            self.arc_starts.tolist(),
        )
        for event in range(len(times)):
            for at in range(starts[event], starts[event + 1]):
                times[event] = max(times[event], times[earlier[at]] + max(gaps[at], 0))
        # An index counts from the start of its domain, which a task's offset says.
        shifts, has_use = np.zeros(len(times), np.int64), np.diff(self.use_starts) > 0
        shifts[has_use] = self.uses["offset"][self.use_starts[:-1][has_use]]
        keys = (np.array(times, np.int64) + shifts).tolist()
        for event in range(len(keys)):
            keys[event] = max(
                [keys[event], *(keys[x] for x in earlier[starts[event] : starts[event + 1]])]
            )
        self.order[:] = np.argsort(keys, kind="stable")
        self.events["position"][self.order] = np.arange(len(keys))


def _find_resources(dag: Dag, is_time: Flags) -> tuple[Int64s, Int64s, Records]:
    """The roots of those whose starts are times, then each task's resource and its terms."""
    roots = np.flatnonzero((dag.roots["weight"] == HARD) & (dag.roots["coefficient"] < 0))
    operations = dag.nodes["operation"][dag.roots["node"][roots]]
    roots = roots[np.isin(operations, (op.NO_OVERLAP, op.CUMULATIVE))]
    kept, tasks, can_start = [], [np.zeros((0, op.TASK), TERM)], np.append(is_time, False)
    for root in roots.tolist():
        terms = dag.terms_of(dag.roots["node"][root])
        some = terms[: len(terms) - len(terms) % op.TASK].reshape(-1, op.TASK)
        starts = some[:, op.START][some[:, op.START]["coefficient"] != 0]
        if (
            can_start[np.minimum(starts["node"], dag.variables)] & (starts["coefficient"] == 1)
        ).all():
            kept.append(root)
            tasks.append(some)
    resources = np.repeat(np.arange(len(kept)), list(map(len, tasks[1:])))
    return np.array(kept, np.int64), resources, np.concatenate(tasks)


def _takes_one_at_a_time(capacities: Records, resources: Int64s, demands: Records) -> Flags:
    """For each resource: whether every task fits, and takes more than half of it."""
    capacity = capacities["offset"][resources]
    is_big = (demands["offset"] <= capacity) & (2 * demands["offset"] > capacity)
    others = np.bincount(resources[~is_big | (demands["coefficient"] != 0)], None, len(capacities))
    found: Flags = (others == 0) & (capacities["coefficient"] == 0)
    return found


def _precedences(dag: Dag, differences: Records, starts: Records) -> tuple[Records, Flags]:
    """The rules that push one time on from another, among those that are tied to the starts."""
    rules = differences[
        (differences["step"] == NONE)
        & (np.minimum(differences["earlier"], differences["later"]) != NONE)
    ]
    is_event = np.zeros(dag.variables, bool)
    is_event[starts["node"][starts["coefficient"] != 0]] = True
    while (is_tied := is_event[rules["earlier"]] != is_event[rules["later"]]).any():
        is_event[rules["earlier"][is_tied]] = is_event[rules["later"][is_tied]] = True
    # With both at the start of its domain, a gap counts from the difference of those starts.
    origins = np.zeros(dag.variables, np.int64)
    origins[starts["node"][starts["coefficient"] != 0]] = starts["offset"][
        starts["coefficient"] != 0
    ]
    sums = dag.nodes[rules["sum"]]
    lowest = (
        np.where(rules["sign"] > 0, sums["low"], -sums["high"]) + dag.sizes[rules["earlier"]] - 1
    )
    longest = rules["gap"] - lowest + origins[rules["later"]] - origins[rules["earlier"]]
    is_equation = np.bincount(differences["root"], minlength=len(dag.roots))[rules["root"]] > 1
    is_forward = (longest > 0) | (
        (longest == 0) & (~is_equation | (rules["earlier"] < rules["later"]))
    )
    return rules[is_forward & is_event[rules["earlier"]]], is_event


def _gain_by_waiting(dag: Dag, of_differences: Int64s, kept: Int64s) -> Flags:
    """The times that a cost or a limit may want later, other than by the roots that are `kept`."""
    operations, most = (dag.nodes[name][dag.roots["node"]] for name in ("operation", "most"))
    is_limit = (operations == op.WITHIN) & (most == op.UNLIMITED)
    is_limit[of_differences], is_limit[kept] = True, False
    return gain_by_rising(dag, is_limit | (dag.roots["weight"] != HARD))


def _conditions(dag: Dag, rules: Records) -> Records:
    """For each rule: its sum, by how much its clause holds, and its own part in that."""
    terms, guarded = np.zeros((len(rules), 3), TERM), np.flatnonzero(rules["guard"] != NONE)
    terms["node"][:, 0], terms["coefficient"][:, 0] = rules["sum"], rules["sign"]
    for at in guarded.tolist():
        guard, comparison = rules[["guard", "comparison"]][at].tolist()
        sign, parts = -int(dag.roots["coefficient"][rules["root"][at]]), dag.terms_of(guard)
        own = sign * int(parts["coefficient"][parts["node"] == comparison][0])
        terms[at, 1] = (
            guard,
            sign,
            -dag.nodes["low"][guard] if sign > 0 else dag.nodes["high"][guard],
        )
        terms[at, 2] = comparison, own, own < 0
    return terms


def _watch(probes: list[Records], is_wanted: Flags, terms: Records) -> Int64s:
    """Add probes for some rows of terms. Returns the number of each row's first, or NONE."""
    roots = np.zeros(terms[is_wanted].size, ROOT)
    roots[list(TERM.names or ())], roots["owner"] = terms[is_wanted].ravel(), NONE
    numbers = sum(map(len, probes)) + terms.shape[1] * (is_wanted.cumsum() - 1)
    probes.append(roots)
    return np.where(is_wanted, numbers, NONE)


def _grouped(items: np.ndarray, keys: np.ndarray, count: int) -> tuple[UInt32s, np.ndarray]:
    return starts_of(np.bincount(keys, minlength=count)), items[np.argsort(keys, kind="stable")]
