"""Narrow the intervals of a flat model's columns by what its sums allow."""

from typing import NamedTuple

from solver.arrays import Int64s
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import span
from solver.model.flat import Flat, operate
from solver.problems import HARD
from solver.problems.nodes import CHOICE, MAXIMUM, NONE, PRODUCT, UNLIMITED, WITHIN

# What narrowing did. The outcome of several steps is the greatest of theirs.
UNCHANGED, NARROWED, EMPTIED = range(3)


class Box(NamedTuple):
    """An interval for each column, and room for that of each sum."""

    lows: Int64s
    highs: Int64s
    sum_lows: Int64s
    sum_highs: Int64s


@subroutine
def propagate(flat: Flat, box: Box, most_cost: int) -> int:
    """One pass over the model. It leaves the least that the box can cost in `sum_lows[-1]`."""
    outcome, soft_cost, objective = UNCHANGED, 0, len(flat.weights) - 1
    for variable in range(len(flat.sizes)):
        if flat.indicators[variable] != NONE:
            outcome = max(outcome, _tie_indicators(flat, box, variable))
    for each in range(objective + 1):
        if outcome == EMPTIED:
            break
        low = high = flat.constants[each]
        for at in span(flat.terms.starts, each):
            column, coefficient = flat.terms.items[at], flat.coefficients[at]
            ends = coefficient * box.lows[column], coefficient * box.highs[column]
            low, high = low + min(ends), high + max(ends)
        box.sum_lows[each], box.sum_highs[each] = low, high
        least, most = flat.mins[each], flat.maxes[each]
        if each == objective:
            most = most_cost - soft_cost
            box.sum_lows[each] += soft_cost
        elif flat.weights[each] > 0:
            soft_cost += flat.weights[each] * (high < least or low > most)
            continue
        elif flat.weights[each] != HARD:
            owner = signed(flat.owners[each])
            if each + 1 == flat.operands[owner + 1]:
                bottom, top = _interval_of(flat, box, owner)
                outcome = max(outcome, _narrow(box, owner, bottom, top))
            least, most = _limits_of_operand(flat, box, owner, each)
        if high < least or low > most:
            return EMPTIED
        if low < least or high > most:
            room_up, room_down = min(most, high) - low, high - max(least, low)
            outcome = max(outcome, _narrow_terms(flat, box, each, room_up, room_down))
    return outcome


@inline
def _narrow(box: Box, column: int, low: int, high: int) -> int:
    if low <= box.lows[column] and high >= box.highs[column]:
        return UNCHANGED
    box.lows[column], box.highs[column] = max(low, box.lows[column]), min(high, box.highs[column])
    return NARROWED if box.lows[column] <= box.highs[column] else EMPTIED


@inline
def _narrow_terms(flat: Flat, box: Box, each: int, room_up: int, room_down: int) -> int:
    """No term can be further above its least, or below its most, than the whole sum can."""
    outcome = UNCHANGED
    for at in span(flat.terms.starts, each):
        column, coefficient = signed(flat.terms.items[at]), flat.coefficients[at]
        up, down = (room_up, room_down) if coefficient > 0 else (room_down, room_up)
        low, high, size = box.lows[column], box.highs[column], abs(coefficient)
        if size * (high - low) > min(up, down):
            outcome = max(outcome, _narrow(box, column, high - down // size, low + up // size))
    return outcome


@inline
def _tie_indicators(flat: Flat, box: Box, variable: int) -> int:
    first, outcome = signed(flat.indicators[variable]), UNCHANGED
    low, high = flat.sizes[variable], signed(-1)
    for index in range(flat.sizes[variable]):
        if box.lows[first + index]:
            outcome = max(outcome, _narrow(box, variable, index, index))
        if box.highs[first + index] and box.lows[variable] <= index <= box.highs[variable]:
            low, high = min(low, index), index
    outcome = max(outcome, _narrow(box, variable, low, high))
    for index in range(flat.sizes[variable]):
        sure, possible = signed(low == index == high), signed(low <= index <= high)
        outcome = max(outcome, _narrow(box, first + index, sure, possible))
    return outcome


@inline
def _interval_of(flat: Flat, box: Box, column: int) -> tuple[int, int]:
    """What an operation can come to, from the intervals of its sums."""
    operation, first = flat.operations[column], signed(flat.operands[column])
    lows, highs, end = box.sum_lows, box.sum_highs, signed(flat.operands[column + 1])
    low, high = lows[first], highs[first]
    if operation == WITHIN:
        least, most = flat.mins[first], flat.maxes[first]
        return int(least <= low and high <= most), int(least <= high and low <= most)
    if operation == CHOICE:
        one, other = first + 2 - low, first + 2 - high
        return min(lows[one], lows[other]), max(highs[one], highs[other])
    if operation == PRODUCT:
        below, above = lows[first + 1], highs[first + 1]
        if float(max(-low, high)) * float(max(-below, above)) > UNLIMITED:
            return -UNLIMITED, UNLIMITED
        corners = low * below, low * above, high * below, high * above
        return min(corners), max(corners)
    fixed = True
    for each in range(first, end):
        low, high = max(low, lows[each]), max(high, highs[each])
        fixed &= lows[each] == highs[each]
    if operation == MAXIMUM:
        return low, high
    fixed &= lows[end - 1] > 0  # While indicators are open, a divisor's sum can seem to be 0.
    value = operate(flat, column, lows) if fixed else 0
    return (value, value) if fixed else (flat.lows[column], flat.highs[column])


@inline
def _limits_of_operand(flat: Flat, box: Box, column: int, each: int) -> tuple[int, int]:
    """What a sum must come to, from the interval of the operation that it belongs to."""
    operation, least, most = flat.operations[column], flat.mins[each], flat.maxes[each]
    if operation == MAXIMUM:
        return -UNLIMITED, box.highs[column]
    if operation == WITHIN and box.lows[column]:
        return least, most
    if operation == WITHIN and not box.highs[column]:
        if box.sum_lows[each] >= least:
            return most + 1, UNLIMITED
        if box.sum_highs[each] <= most:
            return -UNLIMITED, least - 1
    return -UNLIMITED, UNLIMITED
