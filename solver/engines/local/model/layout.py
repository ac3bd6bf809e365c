"""Arrange a model for the search: what the route and the schedule see to, and the rest as sums."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Int64s, Records, Values
from solver.engines.local.model import state as st
from solver.engines.local.model.differences import find_differences
from solver.engines.local.model.estimates import NEVER
from solver.engines.local.model.followers import find_followers
from solver.engines.local.model.lines import Lines
from solver.engines.local.model.newcomers import find_room
from solver.engines.local.model.operations import settle
from solver.engines.local.model.routes import (
    Route,
    conclude_route,
    find_circuit,
    start_route,
    write_route,
)
from solver.engines.local.model.schedules import conclude_schedule, decode, write_schedule
from solver.engines.local.model.state import State, below, commit, enqueue, undo
from solver.engines.local.model.timetable import Timetable
from solver.engines.local.trail import Trail, keep_as_best, note_flip
from solver.errors import TooLarge, Unsupported
from solver.kernels import random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.lists import starts_of
from solver.kernels.references import refer
from solver.model.builder import copied, pruned
from solver.model.flat import Flat
from solver.model.flattening import flatten
from solver.model.rebuilding import decompose
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.domains import Domain
from solver.problems.nodes import NONE, TERM, UNLIMITED, Dag

MAX_PAIRS = 3_000_000  # The terms that `all_different` may become, to be kept up piece by piece.
# Columns and sums after the flat model's own: a route's price, its missing arcs, its lateness, and
# the schedule's lateness.
OWN = 4


class World(NamedTuple):
    s: State
    lines: Lines
    route: Route
    timetable: Timetable
    trail: Trail
    units: np.ndarray  # For each sum, one over the mean size of its coefficients.


def lay_out(dag: Dag, domains: Sequence[Domain], held: Int64s, rng: np.random.Generator) -> World:
    """No move changes the variables in `held`, though a route or a schedule may."""
    steps, indices, absorbed = find_circuit(dag)
    is_step = np.isin(np.arange(dag.variables), steps)
    has_order = np.isin(dag.nodes["operation"], (op.NO_OVERLAP, op.CUMULATIVE)).any() or len(steps)
    is_time = _could_be_times(dag) & ~is_step & bool(has_order)
    differences = find_differences(
        dag if has_order else dag._replace(roots=dag.roots[:0]), is_step, is_time
    )
    route, routed = Route.of(dag, steps, indices, differences)
    is_time[route.clocks] = False
    is_free = np.append(is_time, True)
    differences = differences[is_free[differences["earlier"]] & is_free[differences["later"]]]
    timetable, scheduled, probes = Timetable.of(dag, differences, is_time)
    flat = flatten(_rest(dag, np.concatenate([absorbed, routed, scheduled]), probes))

    roles = np.zeros(dag.variables, np.uint8)
    roles[is_step], roles[route.clocks], roles[timetable.event_of != NONE] = (
        st.ROUTED,
        st.ROUTED,
        st.SCHEDULED,
    )
    roles[held] = np.maximum(roles[held], st.ROUTED)
    sums = _sums(flat, len(probes))
    partners = find_followers(flat, sums, roles)
    flat = _with_slopes(flat)
    use_starts, uses = _uses(flat, _is_unpriced(flat, sums, route))
    _connect(flat, route, timetable, use_starts, len(probes))
    columns, room = len(flat.lows) + OWN, 2 * len(uses) + 1024
    state = State(
        flat,
        roles,
        partners,
        use_starts,
        uses,
        np.zeros(columns, np.int64),
        sums,
        IndexSet.where(np.zeros(len(sums), bool)),
        IndexSet.where(np.zeros(len(sums), bool)),
        np.zeros(1 << columns.bit_length(), np.int32),
        np.zeros(columns + 1, np.uint8),
        np.zeros(room, st.OLD),
        np.zeros(2 * columns + 1024, st.OLD),
        np.zeros(int(np.diff(flat.operands).max(initial=0)), TERM),
        np.zeros(1, st.TALLY),
        random.new_state(rng),
    )
    lines = Lines.of(flat, (roles == st.DECIDED) & (dag.sizes > 1), domains)
    units = np.append(flat.units(), np.ones(OWN))
    return World(state, lines, route, timetable, Trail.at(np.zeros(dag.variables, np.int64)), units)


def load(w: World, values: Values) -> None:
    """Start from an assignment, as near as the route, the schedule and the followers allow."""
    s, flat = w.s, w.s.flat
    columns, totals = flat.evaluate(values)
    unpriced = _is_unpriced(flat, s.sums, w.route)
    totals[-1] += w.route.facts["shift"][0] - flat.prices()[unpriced] @ columns[unpriced]
    columns[unpriced & (flat.variable_of == NONE)] = 0  # They are not kept up, and cannot fall.
    s.columns[:], s.sums["total"] = np.append(columns, [0] * OWN), np.append(totals, [0] * OWN)
    distances = np.maximum(s.sums["least"] - s.sums["total"], s.sums["total"] - s.sums["most"])
    misses = np.clip(distances, 0, s.sums["cap"])
    s.sums["is_listed"] = (misses > 0) & (s.sums["kind"] != st.FREE)
    for rows, kind in (s.broken, st.HARD_ROW), (s.unmet, st.SOFT_ROW):
        for old, new in zip(
            rows, IndexSet.where((misses > 0) & (s.sums["kind"] == kind)), strict=True
        ):
            np.copyto(old, new)  # type: ignore[arg-type]
    misses[flat.objective] = totals[-1]
    s.tally["cost"] = s.tally["kept_cost"] = misses @ s.sums["price"]
    s.tally["best"], w.trail.length[0] = UNLIMITED, UNLIMITED
    w.route.follow(values)
    w.timetable.follow(values)
    w.timetable.events["time"] = np.append(values, 0)[w.timetable.events["variable"]]
    _start(w)


def _is_unpriced(flat: Flat, sums: Records, route: Route) -> Flags:
    """The columns whose price is counted elsewhere: by the route, or by their own sums."""
    unpriced = np.isin(flat.variable_of, route.steps[route.steps != NONE])
    operands = slice(flat.operands[-1])
    unpriced[flat.owners[operands][sums["kind"][operands] == st.SOFT_ROW]] = True
    return unpriced


def _could_be_times(dag: Dag) -> Flags:
    indicated = dag.nodes["most"][dag.nodes["operation"] == op.INDICATOR]
    return (dag.sizes > 2) & (np.bincount(indicated, minlength=dag.variables) <= 4)


def _rest(dag: Dag, absorbed: Int64s, probes: Records) -> Dag:
    if len(absorbed):
        roots = np.concatenate([np.delete(dag.roots, absorbed), probes])
        dag = pruned(Dag(dag.sizes, copied(dag.nodes), copied(dag.terms), roots))
    if (lacking := dag.nodes["operation"] == op.ALL_DIFFERENT).any():
        with suppress(TooLarge, Unsupported):
            return decompose(dag, lacking, MAX_PAIRS)
    return dag


def _sums(flat: Flat, probes: int) -> Records:
    sums, operands, count = (
        np.zeros(len(flat.weights) + OWN, st.SUM),
        flat.operands[-1],
        len(flat.weights),
    )
    own, is_hard, is_soft = sums[:count], flat.weights == HARD, flat.weights > 0
    sums["owner"], sums["kind"][count:], sums["cap"][count:] = NONE, st.HARD_ROW, UNLIMITED
    own["least"], own["most"], own["owner"][:operands] = (
        flat.mins,
        flat.maxes,
        flat.owners[:operands],
    )
    own["kind"], own["price"] = (
        is_hard * st.HARD_ROW + is_soft * st.SOFT_ROW,
        is_soft * flat.weights,
    )
    own["cap"], own["owner"][count - 1 - probes : -1] = (
        np.where(is_hard, UNLIMITED, is_soft),
        len(flat.lows) + OWN,
    )
    # The objective is missed by its whole distance from far below, so only changes of that count.
    own["most"][-1], own["cap"][-1], own["price"][-1] = -UNLIMITED, 2**63 - 1, 1
    # An excess that only has a price needs no column: its sums are soft rows themselves.
    prices, first = flat.prices(), len(flat.lows) - len(flat.computed)
    excesses = first + np.flatnonzero(flat.dag.nodes["operation"][flat.computed] == op.EXCESS)
    excesses = excesses[(prices[excesses] > 0) & (flat.uses.lengths[excesses] == 1)]
    rows = np.flatnonzero(np.isin(flat.owners[:operands], excesses))
    sums["price"][rows], sums["kind"][rows] = prices[flat.owners[rows]], st.SOFT_ROW
    sums["most"][rows], sums["cap"][rows], sums["owner"][rows] = 0, UNLIMITED, NONE
    return sums


def _with_slopes(flat: Flat) -> Flat:
    lows = flat.lows.copy()
    for column in np.flatnonzero(flat.operations > op.ELEMENT).tolist():
        uses = flat.uses.items[slice(*flat.uses.starts[column : column + 2])]
        if (
            (flat.weights[uses] == HARD) & (flat.terms.lengths[uses] == 1) & (flat.mins[uses] > 0)
        ).all():
            lows[column] = -UNLIMITED // 2
    return flat._replace(lows=lows)


def _uses(flat: Flat, unpriced: Flags) -> tuple[np.ndarray, Records]:
    columns, count = flat.uses.owners(), len(flat.weights)
    kept = np.flatnonzero((flat.uses.items != flat.objective) | ~unpriced[columns])
    uses = np.zeros(len(kept) + OWN, st.USE)
    uses["sum"] = np.append(flat.uses.items[kept], [flat.objective, *range(count + 1, count + OWN)])
    uses["coefficient"] = np.append(flat.use_coefficients[kept], [1] * OWN)
    return starts_of(
        np.append(np.bincount(columns[kept], minlength=len(flat.lows)), [1] * OWN)
    ), uses


def _connect(
    flat: Flat, route: Route, timetable: Timetable, use_starts: np.ndarray, probes: int
) -> None:
    has_uses = np.diff(use_starts)[:-OWN] > 0
    is_watched = np.bincount(flat.variable_of[has_uses] + 1, minlength=flat.variables + 1) > 0
    is_watched[0] = False
    timetable.events["is_watched"] = is_watched[timetable.events["variable"] + 1]
    if len(timetable.order) and not probes:
        _find_makespan(flat, timetable)
    timetable.facts[["column", "probes"]] = len(flat.lows) + 3, flat.objective - probes
    others = flat.prices() * ~np.isin(flat.variable_of, route.steps[route.steps != NONE])
    least = np.minimum(others * np.maximum(flat.lows, -UNLIMITED // 4), others * flat.highs).sum()
    floor = flat.constants[-1] + least + route.facts["shift"][0]
    route.facts[["column", "is_watched", "floor"]] = (
        len(flat.lows),
        is_watched[route.steps + 1].any(),
        floor,
    )


def _find_makespan(flat: Flat, timetable: Timetable) -> None:
    """The dearest part of the cost, if that is an event or the latest of some."""
    prices, events = flat.prices(), timetable.events
    column = int(prices.argmax())
    ends = [(([column], [1]), 0)]
    if flat.operations[column] == op.MAXIMUM:
        ends = [(flat.terms_of(each), flat.constants[each]) for each in flat.operands_of(column)]
    events["end"] = NEVER
    for (columns, coefficients), constant in ends:
        if (
            coefficients == [1]
            and columns[0] < flat.variables
            and timetable.event_of[columns[0]] >= 0
        ):
            event = events[timetable.event_of[columns[0]]]
            event["end"] = max(event["end"], constant)
    price, prices[column] = prices[column], 0
    if (events["end"] > NEVER).any() and not prices.any() and not (flat.weights > 0).any():
        timetable.facts[["price", "floor"]] = price, flat.constants[-1]


@kernel
def _start(world: World) -> None:
    w = refer(world)
    s = w.s
    for column in range(len(s.flat.lows)):
        is_follower = column < len(s.roles) and st.FOLLOWS_LOW <= s.roles[column] <= st.FOLLOWS_HIGH
        if is_follower or s.flat.operations[column] > op.ELEMENT:
            enqueue(s, column)
            settle(s)
            commit(s)
    if len(w.route.steps):
        start_route(s, w.route)
    s.is_queued[len(s.columns)] = True
    complete(w)
    conclude(w, True)


@subroutine
def complete(w: World) -> None:
    """Let a change reach all that follows from it."""
    s, t = w.s, w.timetable
    settle(s)
    if s.is_queued[len(s.columns)] and t.facts[0]["start"] == len(t.order) > 0:
        if below(s, 2):
            find_room(s, t)
        decode(s, t, 0)
        settle(s)


@subroutine
def conclude(w: World, is_kept: bool) -> None:
    """Keep a change or undo it. A new best assignment is noted."""
    s, tally = w.s, w.s.tally[0]
    if len(w.route.steps):
        conclude_route(w.route, is_kept)
    if len(w.timetable.order):
        conclude_schedule(w.timetable, is_kept)
    if not is_kept:
        return undo(s)
    for at in range(tally["columns"]):
        if signed(s.old_columns[at]["place"]) < len(s.roles):
            note_flip(w.trail, signed(s.old_columns[at]["place"]))
    commit(s)
    if (s.broken.size[0], tally["cost"]) < (tally["best"], tally["best_cost"]):
        tally["best"], tally["best_cost"] = s.broken.size[0], tally["cost"]
        tally["improvements"] += 1
        keep_as_best(w.trail, s.columns[: len(s.roles)])
        write_route(w.route, w.trail.best)
        write_schedule(w.timetable, w.trail.best)
    return None
