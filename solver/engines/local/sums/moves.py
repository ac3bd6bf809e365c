"""Find a change of one variable that pushes a sum or a column the way that it should go."""

from solver.engines.local.sums.state import State
from solver.kernels import random
from solver.kernels.jit import inline, signed, subroutine
from solver.layouts.flat import CHOICE, CLASHES, MAXIMUM, NONE, PRODUCT, UNLIMITED, WITHIN, Flat


@inline
def shortfall(flat: Flat, state: State, each: int) -> int:
    """What must be added to a sum to bring it within its limits."""
    total = state.totals[each]
    amount: int = min(max(total, flat.mins[each]), flat.maxes[each]) - total
    return amount


@inline
def step_for(flat: Flat, state: State, at: int, amount: int) -> int:
    """The change of a term's column that adds `amount` to its sum, or as much as it can."""
    column, coefficient = flat.terms.items[at], flat.coefficients[at]
    up = (amount > 0) == (coefficient > 0)
    room: int = (flat.highs[column] if up else flat.lows[column]) - state.columns[column]
    if -1 <= room <= 1:
        return room
    needed: int = (abs(amount) - 1) // abs(coefficient) + 1
    return min(needed, room) if up else max(-needed, room)


@subroutine
def trace_back(flat: Flat, state: State, column: int, step: int) -> tuple[int, int]:
    """Follow a wanted change down through the operations, to a column of a variable or to NONE."""
    while column != NONE and flat.variable_of[column] == NONE:
        each, amount = _operand_to_push(flat, state, column, step)
        first = signed(flat.terms.starts[each])
        length = signed(flat.terms.starts[each + 1]) - first
        column, offset = NONE, signed(random.below(state.random, length))
        for i in range(length if amount else 0):
            at = first + (offset + i) % length
            state.tally[0]["visits"] += 1
            step = step_for(flat, state, at, amount)
            if step:
                column = signed(flat.terms.items[at])
                break
    return column, step


@inline
def _operand_to_push(flat: Flat, state: State, column: int, step: int) -> tuple[int, int]:
    operation, first = flat.operations[column], signed(flat.operands[column])
    arity = signed(flat.operands[column + 1]) - first
    each = first + signed(random.below(state.random, arity))
    total, heads = state.totals[each], random.below(state.random, 2) == 0
    if operation == WITHIN:
        if step > 0:
            return each, shortfall(flat, state, each)
        above = flat.mins[each] == -UNLIMITED or (flat.maxes[each] != UNLIMITED and heads)
        return each, (flat.maxes[each] + 1 if above else flat.mins[each] - 1) - total
    if operation == CHOICE:
        condition = state.totals[first]
        return (first, 1 - 2 * condition) if each == first else (first + 2 - condition, step)
    if operation == PRODUCT:
        other = state.totals[2 * first + 1 - each]
        if other:
            needed = (abs(step) - 1) // abs(other) + 1
            return each, needed if (step > 0) == (other > 0) else -needed
    if operation == MAXIMUM:
        while step < 0 and state.totals[each] != state.columns[column]:
            each = each + 1 if each + 1 < first + arity else first
        return each, state.columns[column] + step - state.totals[each]
    if operation == CLASHES:
        each = _clashing(state, first, first + arity, each)
    return each, 1 if heads else -1


@inline
def _clashing(state: State, first: int, end: int, each: int) -> int:
    """The first sum from `each` on, going round, whose total another one has too."""
    for _ in range(first, end):
        for other in range(first, end):
            if other != each and state.totals[other] == state.totals[each]:
                return each
        each = each + 1 if each + 1 < end else first
    return each


@inline
def value_for(flat: Flat, state: State, column: int, step: int) -> int:
    """A value of a column's variable that changes the column by `step`, or at least that way."""
    variable = flat.variable_of[column]
    size, value = flat.sizes[variable], state.columns[variable]
    if column != variable:
        if step > 0:
            return int(column - flat.indicators[variable])
        return int((value + 1 + signed(random.below(state.random, size - 1))) % size)
    if size > 2 and random.below(state.random, 3) == 0:
        # The step that is just enough may never be the best one, so try strides of any scale.
        room = size - 1 - value if step > 0 else value
        stride = signed((room + 1.0) ** random.uniform(state.random))
        step = min(stride, room) * (1 if step > 0 else -1)
    return int(value + step)
