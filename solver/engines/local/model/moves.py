"""The moves of an anneal. Each makes its changes to the state, or says that it has none."""

from solver.engines.local.model.aiming import aim, other_index, shortfall
from solver.engines.local.model.layout import World
from solver.engines.local.model.operations import settle
from solver.engines.local.model.routes import move_on_route
from solver.engines.local.model.schedules import move_in_schedule, retime, shift_in_schedule
from solver.engines.local.model.state import (
    DECIDED,
    HARD_ROW,
    SCHEDULED,
    below,
    miss,
    set_variable,
)
from solver.kernels import index_set
from solver.kernels.jit import inline, signed, subroutine
from solver.problems.nodes import NONE

# One decision takes another value; a change and those that mend what it breaks; two runs of
# different lines are exchanged; so are two of one line; a run takes one value; a run is reversed or
# rotated; and the moves of a route and of a schedule.
CHANGE, CHAIN, ACROSS, ALONG, FILL, TURN, ROUTE, CRITICAL, SHIFT, MOVES = range(10)
MAX_LINKS = 6


@inline
def make_move(w: World, kind: int, allowance: float) -> bool:
    """`allowance` is the most that the move may cost and still be accepted."""
    s = w.s
    if kind == ROUTE:
        return move_on_route(s, w.route, allowance)
    if kind == CRITICAL:
        return _move_culprit(w, allowance)
    if kind == SHIFT:
        return shift_in_schedule(s, w.timetable)
    variable, index = _first_change(w)
    if kind == CHANGE:
        set_variable(s, variable, index)
    elif kind == CHAIN:
        _chain(w, variable, index)
    elif kind == ACROSS:
        _exchange_across(w, variable)
    else:
        _move_along(w, kind, variable, index)
    return bool(s.tally[0]["columns"])


@subroutine
def _culprit(w: World) -> tuple[int, int]:
    """A change that would help a broken row, an unmet one, or the objective."""
    s, objective = w.s, len(w.s.flat.weights) - 1
    row = objective
    if s.broken.size[0] and below(s, 2):
        row = signed(index_set.draw(s.broken, s.random))
    elif s.unmet.size[0] and (
        below(s, 2) or s.flat.terms.starts[row] == s.flat.terms.starts[row + 1]
    ):
        row = signed(index_set.draw(s.unmet, s.random))
    return aim(s, row, shortfall(s, row)) if row <= objective else (NONE, 0)


@subroutine
def _move_culprit(w: World, allowance: float) -> bool:
    s, t, (variable, index) = w.s, w.timetable, _culprit(w)
    if variable == NONE or s.roles[variable] != SCHEDULED:
        return move_in_schedule(s, t, NONE, allowance)
    event, step = signed(t.event_of[variable]), index - s.columns[variable]
    if t.facts[0]["may_wait"] and below(s, 2):
        if abs(step) == 1:  # The objective asks only for a direction.
            step *= abs(other_index(s, variable) - s.columns[variable])
        if retime(s, t, event, step):
            return True
    return move_in_schedule(s, t, event, allowance)


@subroutine
def _first_change(w: World) -> tuple[int, int]:
    s = w.s
    if not below(s, 4):
        variable, index = _culprit(w)
        if variable != NONE and s.roles[variable] == DECIDED:
            return variable, index
    variable = signed(w.lines.order[below(s, len(w.lines.order))])
    return variable, other_index(s, variable)


@subroutine
def _chain(w: World, variable: int, index: int) -> None:
    s, tally, seen = w.s, w.s.tally[0], 0
    for _ in range(MAX_LINKS):
        set_variable(s, variable, index)
        settle(s)
        row, count = NONE, 0
        for at in range(seen, tally["sums"]):
            each = s.sums[s.old_sums[at]["place"]]
            if each["kind"] == HARD_ROW and not each["is_listed"] and miss(each, each["total"]):
                seen, count = seen if count else at, count + 1
                row = row if below(s, count) else signed(s.old_sums[at]["place"])
        tally["visits"] += tally["sums"] - seen
        if row == NONE or row >= len(s.flat.weights) or count > MAX_LINKS:
            return
        for _ in range(3):
            variable, index = aim(s, row, shortfall(s, row))
            is_new = variable != NONE and s.roles[variable] == DECIDED
            for at in range(tally["columns"] if is_new else 0):
                is_new &= signed(s.old_columns[at]["place"]) != variable
            if is_new:
                break
        else:
            return


@subroutine
def _translate(w: World, source: int, index: int, target: int) -> int:
    """The index in one variable's domain of another's value, or NONE."""
    lines = w.lines
    one, other = lines.domain_of[source], lines.domain_of[target]
    if one != other and index < lines.codes.shape[1] and lines.codes[one, index] != NONE:
        return signed(lines.indices[other, lines.codes[one, index]])
    return index if index < w.s.flat.sizes[target] else NONE


@subroutine
def _exchange(w: World, one: int, other: int) -> None:
    s = w.s
    first, second = (
        _translate(w, other, s.columns[other], one),
        _translate(w, one, s.columns[one], other),
    )
    if first != NONE and second != NONE and first != s.columns[one]:
        set_variable(s, one, first)
        set_variable(s, other, second)


@inline
def _run_length(w: World, most: int) -> int:
    return 1 + min(below(w.s, min(most, 14)), below(w.s, min(most, 14)))


@subroutine
def _exchange_across(w: World, variable: int) -> None:
    s, lines, other = w.s, w.lines, variable
    first, end = (
        signed(lines.groups_of.starts[variable]),
        signed(lines.groups_of.starts[variable + 1]),
    )
    for _ in range(8):
        other = signed(lines.order[below(s, len(lines.order))])
        if first < end:
            group = lines.groups_of.items[first + below(s, end - first)]
            start = signed(lines.groups.starts[group])
            other = signed(
                lines.groups.items[start + below(s, lines.groups.starts[group + 1] - start)]
            )
        if _translate(w, other, s.columns[other], variable) != s.columns[variable]:
            break
    here, there = signed(lines.positions[variable]), signed(lines.positions[other])
    before = min(here - lines.firsts[here], there - lines.firsts[there])
    after = min(lines.ends[here] - here, lines.ends[there] - there)
    length = _run_length(w, before + after) if lines.firsts[here] != lines.firsts[there] else 1
    back = max(min(below(s, length), before), length - after)
    for at in range(-back, length - back):
        _exchange(w, signed(lines.order[here + at]), signed(lines.order[there + at]))


@subroutine
def _move_along(w: World, kind: int, variable: int, index: int) -> None:
    s, order, here = w.s, w.lines.order, signed(w.lines.positions[variable])
    first, end = signed(w.lines.firsts[here]), signed(w.lines.ends[here])
    if kind == TURN:
        there = (
            first + below(s, end - first)
            if below(s, 2)
            else min(here + _run_length(w, 14), end - 1)
        )
        low, high, way = min(here, there), max(here, there), below(s, 4)
        for at in range((high - low + 1) // 2 if way < 2 else high - low):
            one = high - at if way == 3 else low + at
            other = high - at if way < 2 else one + 1 if way == 2 else one - 1
            _exchange(w, signed(order[one]), signed(order[other]))
        return
    length = min(_run_length(w, 6) + (kind == FILL), end - first)
    here = min(max(here - below(s, length), first), end - length)
    there = first + below(s, end - first - length + 1)
    for at in range(length):
        target = signed(order[here + at])
        if kind == ALONG:
            _exchange(w, target, signed(order[there + at]))
        elif _translate(w, variable, index, target) != NONE:
            set_variable(s, target, _translate(w, variable, index, target))
