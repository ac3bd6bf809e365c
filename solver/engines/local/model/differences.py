"""Find the hard rules that say `later >= earlier + gap`, perhaps only after a step of a route."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Int64s, Records
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.references import refer
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED, Dag

# Either variable may be NONE, which stands for 0. Unless `step` is NONE, the rule applies only
# where that variable has the index `index`. A rule that `is_partial` also has other terms or
# conditions, in the node `sum` and the node `guard`. Its gap counts from `sign` times that sum.
DIFFERENCE = np.dtype(
    [(name, "i8") for name in ("root", "earlier", "later", "gap", "step", "index")]
    + [(name, "i8") for name in ("is_partial", "sum", "sign", "guard", "comparison")]
)
MAX_FOUND = 4_000_000


class _Finder(NamedTuple):
    dag: Dag
    is_step: Flags
    is_time: Flags
    table: Int64s  # For each index of a step: whether the guard holds anyway, and a constant.
    found: Records


def find_differences(dag: Dag, is_step: Flags, is_time: Flags) -> Records:
    """The flags are for variables: those of a route, and those that could be times."""
    is_step, is_time = np.pad([is_step, is_time], ((0, 0), (0, len(dag.nodes) - dag.variables)))
    table, room = np.zeros((dag.sizes[is_step[: dag.variables]].max(initial=1), 2), np.int64), 1024
    while True:
        found = np.zeros(room := 8 * room, DIFFERENCE)
        count = _find(_Finder(dag, is_step, is_time, table, found))
        if count < room - 2 * len(table) or room > MAX_FOUND:
            return found[:count]


@kernel
def _find(finder: _Finder) -> int:
    f, count = refer(finder), 0
    for number, root in enumerate(f.dag.roots):
        if count >= len(f.found) - 2 * len(f.table):
            break
        if root["weight"] == HARD and root["coefficient"]:
            count = _read_root(f, number, signed(root["node"]), root["coefficient"] < 0, count)
    return count


@subroutine
def _operand(f: _Finder, node: int) -> int:
    return signed(f.dag.terms[f.dag.nodes[node]["first"]]["node"])


@subroutine
def _width(f: _Finder, node: int) -> int:
    each = f.dag.nodes[node]
    return signed(each["end"] - each["first"] if each["operation"] == op.SUM else 1)


@subroutine
def _part(f: _Finder, node: int, place: int) -> tuple[int, int]:
    """A term of a sum. Any other node counts as a sum of itself."""
    if f.dag.nodes[node]["operation"] != op.SUM:
        return node, signed(1)
    term = f.dag.terms[f.dag.nodes[node]["first"] + place]
    return signed(term["node"]), term["coefficient"]


@subroutine
def _limits(f: _Finder, node: int, holds: bool) -> tuple[int, int, int]:
    """The node that a comparison limits, and its limits. It is NONE if those are no interval."""
    each = f.dag.nodes[node]
    least, most, operation = each["least"], each["most"], each["operation"]
    if operation == op.INDICATOR:
        high = f.dag.nodes[most]["high"]
        if holds or least in (0, high):
            return (most, least, least) if holds else (most, signed(least == 0), high - (least > 0))
    elif operation == op.WITHIN and (holds or most == UNLIMITED):
        return (
            (_operand(f, node), least, most)
            if holds
            else (_operand(f, node), -UNLIMITED, least - 1)
        )
    return NONE, 0, 0


@subroutine
def _has_time(f: _Finder, node: int) -> bool:
    for place in range(0 if node == NONE else _width(f, node)):
        part = _part(f, node, place)[0]
        each = f.dag.nodes[part]
        for at in range(each["first"] + 1, each["end"] if each["operation"] == op.ELEMENT else 0):
            if f.is_time[f.dag.terms[at]["node"]] and f.dag.terms[at]["coefficient"]:
                return True
        if f.is_time[part]:
            return True
    return False


@subroutine
def _step_of(f: _Finder, node: int, step: int) -> int:
    """The route's variable that a sum depends on, if `step` is NONE, or else `step`."""
    for place in range(_width(f, node) if step == NONE else 0):
        part = _part(f, node, place)[0]
        if f.dag.nodes[part]["operation"] in (op.INDICATOR, op.ELEMENT):
            part = _operand(f, part)
        if f.is_step[part]:
            return part
    return step


@subroutine
def _read_root(f: _Finder, root: int, node: int, holds: bool, count: int) -> int:
    """A root is a comparison of times, or a clause that has one such comparison in it."""
    total, least, most = _limits(f, node, holds)
    guard = comparison = signed(NONE)
    if total == NONE:
        return count
    outer, floor = f.dag.nodes[total], 0
    if not _has_time(f, total):
        sign = 1 if least == outer["low"] + 1 and most == UNLIMITED else -1
        if (
            outer["operation"] != op.SUM
            or not outer["most"]
            or (sign < 0 and most != outer["high"] - 1)
        ):
            return count
        guard, floor, need = total, -outer["low"] if sign > 0 else outer["high"], 0
        for place in range(_width(f, guard)):
            part, coefficient = _part(f, guard, place)
            limits = _limits(f, part, sign * coefficient > 0)
            if _has_time(f, limits[0]):
                (total, least, most), comparison, need = limits, part, need + 1
                floor -= sign * coefficient < 0
        if need != 1:
            return count
        step = _step_of(f, total, _step_of(f, guard, NONE))
        if step != NONE and not _tabulate(f, guard, comparison, step, 0, sign, floor):
            return count
    else:
        step = _step_of(f, total, NONE)
        if step != NONE:
            f.table[:, 0] = 0
    if step != NONE:
        _tabulate(f, total, NONE, step, 1, 1, 0)
    end = count
    for index in range(1 if step == NONE else f.dag.sizes[step]):
        if step == NONE or f.table[index, 0] <= 0:
            rising, falling, constant, others = _gather(f, total, step, index)
            if others > (step == NONE):
                return count
            for sign, limit in (1, least), (-1, most):
                if abs(limit) < UNLIMITED:
                    each = f.found[end]
                    each["earlier"], each["later"] = (
                        (falling, rising) if sign > 0 else (rising, falling)
                    )
                    each["root"], each["gap"], each["step"] = root, sign * (limit - constant), step
                    each["index"], each["sum"], each["sign"] = index, total, sign
                    each["guard"], each["comparison"] = guard, comparison
                    each["is_partial"] = step == NONE and (others > 0 or guard != NONE)
                    end += 1
    return end


@subroutine
def _tabulate(
    f: _Finder, node: int, but: int, step: int, column: int, sign: int, start: int
) -> bool:
    """Add up the terms that are tables of a step. Returns whether there is no other."""
    size, is_whole = f.dag.sizes[step], True
    for index in range(size):
        f.table[index, column] = start
    for place in range(_width(f, node)):
        part, coefficient = _part(f, node, place)
        if part == step:
            for index in range(size):
                f.table[index, column] += sign * coefficient * index
        elif f.dag.nodes[part]["operation"] == op.INDICATOR and _operand(f, part) == step:
            f.table[f.dag.nodes[part]["least"], column] += sign * coefficient
        else:
            is_whole &= part == but
    return is_whole


@subroutine
def _gather(f: _Finder, node: int, step: int, index: int) -> tuple[int, int, int, int]:
    """The times that a sum adds and subtracts, its constant, and 1 if it has more or 2 if worse."""
    rising = falling = signed(NONE)
    constant, others = 0 if step == NONE else f.table[index, 1], 0
    for place in range(_width(f, node)):
        part, coefficient = _part(f, node, place)
        each = f.dag.nodes[part]
        if step != NONE and (
            part == step or (each["operation"] == op.INDICATOR and each["most"] == step)
        ):
            continue
        if each["operation"] == op.ELEMENT and step != NONE and _operand(f, part) == step:
            picker = f.dag.terms[each["first"]]
            item = f.dag.terms[each["first"] + 1 + picker["coefficient"] * index + picker["offset"]]
            constant += coefficient * item["offset"]
            part, coefficient = signed(item["node"]), coefficient * item["coefficient"]
        if f.is_time[part] and coefficient == 1 and rising == NONE:
            rising = part
        elif f.is_time[part] and coefficient == -1 and falling == NONE:
            falling = part
        elif coefficient:
            others = max(others, 1 + signed(f.is_time[part]))
    return rising, falling, constant, others


def tighten(differences: Records, lows: Int64s, highs: Int64s, is_owned: Flags) -> Int64s:
    """Make the plain limits on owned variables their `lows` and `highs`. Returns those roots."""
    plain = differences[(differences["step"] == NONE) & (differences["is_partial"] == 0)]
    is_owned = np.append(is_owned, False)
    floors = plain[(plain["earlier"] == NONE) & is_owned[plain["later"]]]
    ceilings = plain[(plain["later"] == NONE) & is_owned[plain["earlier"]]]
    np.maximum.at(lows, floors["later"], floors["gap"])
    np.minimum.at(highs, ceilings["earlier"], -ceilings["gap"])
    return np.append(floors["root"], ceilings["root"])
