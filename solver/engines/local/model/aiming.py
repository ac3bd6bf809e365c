"""From a sum that should be higher or lower, down to a change of one variable that would help."""

from solver.engines.local.model.operations import defines, total
from solver.engines.local.model.state import (
    FOLLOWS_HIGH,
    FOLLOWS_LOW,
    State,
    below,
)
from solver.kernels.jit import inline, signed, subroutine
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED

MAX_DEPTH = 16


@inline
def shortfall(s: State, each: int) -> int:
    """How much a row's total must rise to be within its limits. For the objective, -1."""
    row = s.sums[each]
    if row["most"] == -UNLIMITED:
        return -1
    return signed(max(row["least"] - row["total"], 0) - max(row["total"] - row["most"], 0))


@subroutine
def step_for(s: State, at: int, amount: int) -> int:
    """How far a term's column should go to add `amount` to its sum, as far as it can."""
    flat = s.flat
    column, coefficient = flat.terms.items[at], flat.coefficients[at]
    rises = (amount > 0) == (coefficient > 0)
    room = (
        flat.highs[column] - s.columns[column] if rises else s.columns[column] - flat.lows[column]
    )
    if room > 1:
        room = min(room, -(-abs(amount) // abs(coefficient)))
    return signed(max(room, 0) if rises else -max(room, 0))


@subroutine
def aim(s: State, each: int, amount: int) -> tuple[int, int]:
    """A variable and an index for it, or NONE."""
    column, step = _draw_term(s, each, amount, NONE)
    return trace(s, column, step)


@subroutine
def trace(s: State, column: int, step: int) -> tuple[int, int]:
    flat = s.flat
    for _ in range(MAX_DEPTH):
        if not step:
            break
        variable = signed(flat.variable_of[column])
        if variable == NONE:
            each, amount = _operand_for(s, column, step)
            column, step = _draw_term(s, each, amount, NONE)
        elif FOLLOWS_LOW <= s.roles[variable] <= FOLLOWS_HIGH:
            each, amount = _row_for(s, variable, step)
            column, step = _draw_term(s, each, amount, variable)
        elif variable == column:
            return variable, s.columns[variable] + step
        elif step > 0:
            return variable, column - flat.indicators[variable]
        else:
            return variable, other_index(s, variable)
    return NONE, 0


@subroutine
def other_index(s: State, variable: int) -> int:
    """In a wide range, steps of every order of size are as likely."""
    size, index = s.flat.sizes[variable], s.columns[variable]
    if s.flat.indicators[variable] != NONE or size <= 4:
        other = below(s, size - 1)
        return signed(other + (other >= index))
    step = signed(float(size) ** (below(s, 1024) / 1024))
    step = step if index + step < size and (index < step or below(s, 2)) else -step
    return signed(max(index + step, 0) if index else min(abs(step), size - 1))


@subroutine
def _draw_term(s: State, each: int, amount: int, but: int) -> tuple[int, int]:
    flat = s.flat
    first, end = signed(flat.terms.starts[each]), signed(flat.terms.starts[each + 1])
    at = first + below(s, end - first)
    for tried in range(end - first if amount else 0):
        step, column = step_for(s, at, amount), signed(flat.terms.items[at])
        if step and column != but:
            s.tally[0]["visits"] += 2 + tried
            return column, step
        # Jumps at first, so that a term after many useless ones is not the favourite.
        at = (
            first + below(s, end - first)
            if tried < (end - first) // 4
            else at + 1
            if at + 1 < end
            else first
        )
    s.tally[0]["visits"] += end - first
    return 0, 0


@subroutine
def _row_for(s: State, variable: int, step: int) -> tuple[int, int]:
    """The row that holds a follower back most, and what its other terms should add."""
    best, amount, least = 0, 0, UNLIMITED
    for at in range(s.use_starts[variable], s.use_starts[variable + 1]):
        row, change = s.sums[s.uses[at]["sum"]], step * s.uses[at]["coefficient"]
        if defines(s, row, variable):
            room = row["most"] - row["total"] if change > 0 else row["total"] - row["least"]
            if room < least or (room == least and below(s, 2)):
                best, amount, least = signed(s.uses[at]["sum"]), -change, room
    return best, amount


@subroutine
def _operand_for(s: State, column: int, step: int) -> tuple[int, int]:
    """One of an operation's sums, and what to add to it."""
    flat = s.flat
    operation = flat.operations[column]
    first, end = signed(flat.operands[column]), signed(flat.operands[column + 1])
    value, any_way = total(s, first), 1 - 2 * below(s, 2)
    if operation == op.WITHIN:
        least, most = flat.mins[first], flat.maxes[first]
        if step > 0:
            return first, least - value if value < least else most - value
        return first, most + 1 - value if most < UNLIMITED and any_way > 0 else least - 1 - value
    each = first + below(s, end - first)
    if operation == op.MAXIMUM:
        for _ in range(end - first if step < 0 else 0):
            if total(s, each) >= s.columns[column]:
                break
            each = each + 1 if each + 1 < end else first
        return each, s.columns[column] + step - total(s, each)
    if operation == op.CHOICE or operation == op.ELEMENT:
        picked = first + 2 - value if operation == op.CHOICE else first + 1 + value
        if below(s, 2) and flat.terms.starts[picked] < flat.terms.starts[picked + 1]:
            return picked, step
        return first, 1 - 2 * value if operation == op.CHOICE else below(s, end - first - 1) - value
    if operation == op.ALLOWED or operation == op.FORBIDDEN:
        arity = flat.mins[first]
        place, row = below(s, arity), 1 + below(s, (end - first) // arity - 1)
        return first + place, total(s, first + row * arity + place) - total(
            s, first + place
        ) or any_way
    if operation == op.NO_OVERLAP or operation == op.CUMULATIVE:
        task, other = (
            first + op.TASK * below(s, (end - first) // op.TASK),
            first + op.TASK * below(s, (end - first) // op.TASK),
        )
        if any_way > 0:
            return task + op.START, total(s, other + op.END) - total(s, task + op.START)
    return each, any_way * (1 + below(s, 3) ** 2)
