"""Work out the columns that follow from others, until a change has reached all that it can."""

from solver.arrays import Records
from solver.engines.local.model.state import (
    FOLLOWS_LOW,
    State,
    set_column,
    set_variable,
)
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.sorting import sort_by_offset
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED


@subroutine
def settle(s: State) -> None:
    """A column is worked out again if its operands change again, so the order does not matter."""
    tally = s.tally[0]
    while tally["taken"] < tally["queued"]:
        column = signed(s.queue[tally["taken"] & len(s.queue) - 1])
        tally["taken"] += 1
        s.is_queued[column] = False
        if column >= len(s.roles):
            set_column(s, column, _operate(s, column))
        elif not tally["is_void"]:
            _follow(s, column)
            if s.partners[column] != NONE:
                _follow(s, signed(s.partners[column]))


@subroutine
def _follow(s: State, variable: int) -> None:
    """Give a variable the cheapest value that its rows allow, with its partner taken to be 0."""
    low, high, partner = 0, s.flat.sizes[variable] - 1, signed(s.partners[variable])
    for at in range(s.use_starts[variable], s.use_starts[variable + 1]):
        row, coefficient = s.sums[s.uses[at]["sum"]], s.uses[at]["coefficient"]
        if defines(s, row, variable):
            rest = row["total"] - coefficient * s.columns[variable]
            if partner != NONE:
                rest += coefficient * s.columns[partner]
            least, most = row["least"] - rest, row["most"] - rest
            if coefficient < 0:
                least, most, coefficient = -most, -least, -coefficient
            if coefficient > 1:
                least, most = -(-least // coefficient), most // coefficient
            low, high = max(low, least), min(high, most)
    s.tally[0]["visits"] += s.use_starts[variable + 1] - s.use_starts[variable]
    value = low if s.roles[variable] == FOLLOWS_LOW else high
    set_variable(s, variable, min(max(value, 0), s.flat.sizes[variable] - 1))


@inline
def defines(s: State, row: Records, follower: int) -> bool:
    owner = row["owner"]
    return bool(owner != NONE and (owner == follower or owner == s.partners[follower]))


@inline
def total(s: State, each: int) -> int:
    return signed(s.sums[each]["total"])


@inline
def _operate(s: State, column: int) -> int:
    flat = s.flat
    operation = flat.operations[column]
    first, end = signed(flat.operands[column]), signed(flat.operands[column + 1])
    value = total(s, first)
    if operation == op.WITHIN:
        return signed(flat.mins[first] <= value <= flat.maxes[first])
    if operation == op.CHOICE:
        return total(s, first + (1 if value else 2))
    if operation == op.ELEMENT:  # On the way to its final value, an index can be anything.
        return total(s, first + 1 + min(max(value, 0), end - first - 2))
    if operation == op.PRODUCT:
        return value * total(s, first + 1)
    if operation == op.QUOTIENT or operation == op.REMAINDER:
        divisor = max(total(s, first + 1), 1)
        return value // divisor if operation == op.QUOTIENT else value % divisor
    s.tally[0]["visits"] += end - first
    if operation == op.MAXIMUM:
        for each in range(first + 1, end):
            value = max(value, total(s, each))
        return value
    # A constraint that is only required goes below 0 by how much it is broken, to give a slope.
    return signed(max(1 - _violation(s, signed(operation), first, end), flat.lows[column]))


@subroutine
def _violation(s: State, operation: int, first: int, end: int) -> int:
    s.tally[0]["visits"] += 10 * (end - first)
    if operation == op.ALL_DIFFERENT:
        return _repeats(s, first, end)
    if operation == op.ALLOWED or operation == op.FORBIDDEN:
        s.tally[0]["visits"] -= 11 * (end - first) - 30
        return signed(_has_row(s, first, end) != (operation == op.ALLOWED))
    if operation == op.NO_OVERLAP:
        return _overload(s, first, end, 1)
    if operation == op.CUMULATIVE:
        return _overload(s, first, end - 1, total(s, end - 1))
    if operation == op.CIRCUIT:
        return _repeats(s, first, end) + _unvisited(s, first, end)
    raise ValueError("the local search does not know an operation of this model")


@subroutine
def _repeats(s: State, first: int, end: int) -> int:
    for each in range(first, end):
        s.scratch[each - first]["offset"] = total(s, each)
    sort_by_offset(s.scratch, 0, end - first)
    count = 0
    for at in range(1, end - first):
        count += s.scratch[at]["offset"] == s.scratch[at - 1]["offset"]
    return count


@subroutine
def _has_row(s: State, first: int, end: int) -> bool:
    arity = s.flat.mins[first]
    low, high = 1, (end - first) // arity
    while low < high:
        middle, gap = (low + high) // 2, 0
        for column in range(first, first + arity):
            gap = gap or total(s, column) - total(s, column + middle * arity)
        if not gap:
            return True
        low, high = (middle + 1, high) if gap > 0 else (low, middle)
    return False


@subroutine
def _overload(s: State, first: int, end: int, capacity: int) -> int:
    """For how long the load is above the capacity."""
    events, count = s.scratch, 0
    for task in range(first, end, op.TASK):
        if total(s, task + op.PRESENT):
            for time, sign in (task + op.START, 1), (task + op.END, -1):
                events[count]["offset"] = total(s, time)
                events[count]["coefficient"] = sign * total(s, task + op.DEMAND)
                count += 1
    sort_by_offset(events, 0, count)
    load = time = 0
    for at in range(count - 1):
        load += events[at]["coefficient"]
        time += (load > capacity) * (events[at + 1]["offset"] - events[at]["offset"])
    return min(time, UNLIMITED // 2)


@subroutine
def _unvisited(s: State, first: int, end: int) -> int:
    place = 0
    for step in range(first + 1, end + 1):
        place = total(s, first + place)
        if not 0 < place < end - first:
            return end - step + (place != 0)
    return 1
