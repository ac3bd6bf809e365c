"""Sets of variables that are worth freeing together, by the structure that the search found."""

from functools import partial

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.local.model.layout import World
from solver.engines.local.model.state import FOLLOWS_HIGH, FOLLOWS_LOW
from solver.problems.nodes import NONE


def neighbourhoods(w: World) -> list[partial[Int64s]]:
    kinds = [_ball, _scatter] if len(w.lines.order) else []
    kinds += [_slice, _slice] * bool((w.lines.ends - w.lines.firsts > 2).any())
    kinds += [_district] * bool(len(w.route.steps)) + [_window] * bool(len(w.timetable.order))
    follows = np.flatnonzero((w.s.roles >= FOLLOWS_LOW) & (w.s.roles <= FOLLOWS_HIGH))

    def choose(kind: int, values: Values, size: int, rng: np.random.Generator) -> Int64s:
        return np.setdiff1d(np.append(follows, kinds[kind](w, values, size, rng)), [NONE])

    return [partial(choose, kind) for kind in range(len(kinds))]


def _scatter(w: World, values: Values, size: int, rng: np.random.Generator) -> Int64s:
    """Half are drawn among those that have left their first value, which may be few."""
    decisions = rng.permutation(w.lines.order).astype(np.int64)
    return np.append(decisions[: size // 2 + 1], decisions[values[decisions] > 0][: size // 2])


def _ball(w: World, values: Values, size: int, rng: np.random.Generator) -> Int64s:
    """The variables of some sums that overlap."""
    (members, starts), (groups, firsts) = w.lines.groups, w.lines.groups_of
    ball = [int(rng.choice(w.lines.order))]
    for _ in range(size):
        variable = ball[rng.integers(len(ball))]
        if len(ball) < size and firsts[variable] < firsts[variable + 1]:
            group = groups[rng.integers(firsts[variable], firsts[variable + 1])]
            some = rng.permutation(members[starts[group] : starts[group + 1]])
            ball += [*some[values[some] > 0][: size // 8].tolist(), *some[: size // 4 + 1].tolist()]
    return np.array(ball)


def _slice(w: World, values: Values, size: int, rng: np.random.Generator) -> Int64s:
    """The same stretch of several lines."""
    lines = w.lines
    longest = int((lines.ends - lines.firsts).max())
    length = min(int(longest ** rng.uniform(0.4, 1.2)), longest, size // 2 + 1)
    offsets = np.arange(len(lines.order)) - lines.firsts - rng.integers(longest - length + 1)
    chosen = rng.permutation(np.unique(lines.firsts))[: size // length + 1]
    return lines.order[(offsets >= 0) & (offsets < length) & np.isin(lines.firsts, chosen)].astype(
        np.int64
    )


def _district(w: World, values: Values, size: int, rng: np.random.Generator) -> Int64s:
    """The steps from the places nearest to one, and every time along the route."""
    nearest = np.argsort(w.route.prices[rng.integers(len(w.route.steps))], kind="stable")
    return np.append(w.route.steps[nearest[:size]], w.route.clocks)


def _window(w: World, values: Values, size: int, rng: np.random.Generator) -> Int64s:
    """The events of a span of time, and the other decisions if they are no more."""
    variables = w.timetable.events["variable"].astype(np.int64)
    first = rng.integers(max(len(variables) - size, 0) + 1)
    span = variables[np.argsort(values[variables], kind="stable")][first : first + size]
    return np.append(span, rng.permutation(w.lines.order)[:size])
