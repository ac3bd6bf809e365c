"""The machine's state, and its values: what their fields mean, and how one kind becomes another.

Text is compared by *codes*: the number n has the code 2n, and the k-th symbol has 2k + 1.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int64s, Records
from solver.kernels.jit import signed, subroutine
from solver.model.builder import (
    OVERFLOW,
    Builder,
    Term,
    bounds,
    constant,
    fail,
    push,
    scaled,
    top,
)
from solver.model.logic import all_of, both
from solver.model.sums import indicator, total
from solver.problems.nodes import MAX_NUMBER, NONE

NOTHING = 0
NUMBER = 1  # A term, divided by 10 to the power of `places`.
SYMBOL = 2  # A term that is a code.
VARIABLE = (
    3  # Variable `node`, whose values are the keys in cell `places`. All numbers if `offset`.
)
LIST = 4  # It has `coefficient` items, from cell `offset` on.
RANGE = 5  # The same many numbers, from `offset` in steps of `node`.
OBJECT = 6  # Like a list, with the keys in cell `places`.
ARRAY = 7  # An object of variables. A loop goes through its items, and not through its keys.
ROWS = 8  # One of a list of lists. The cell before them has the number that picks it.

ALWAYS, NEVER = 0, 1  # As a value's `defined`. Any other is twice a node, plus 2 or, negated, 3.

# Faults, beyond the builder's. The first four ask for more room.
(
    NO_HEAP,
    NO_VALUES,
    NO_MEMBERS,
    NO_LABELS,
    TOO_LONG,
    NOT_A_NUMBER,
    NOT_A_CONDITION,
    NOT_A_LIST,
    NOT_DATA,
    NOT_WHOLE,
    NOT_COMPARABLE,
    STRAY,
    NO_SUCH_KEY,
    EMPTY,
    UNEVEN,
    NEGATIVE,
    ZERO_STEP,
    MIXED,
    FROM_ONE,
) = range(OVERFLOW + 1, OVERFLOW + 20)
RESERVED = 2  # Cells, for the values that a fault is about.

STATE = np.dtype(
    [
        (name, "i8")
        for name in (
            *("next", "steps", "max_steps", "max_turns"),  # Of the code.
            *("heap", "free", "stack", "top"),  # Where each part of the cells starts and ends.
            *("members", "labels"),
            "ranks",  # The cell that lists each symbol's place in the alphabet.
            *("places", "floor", "floor_places"),  # Of the cost.
        )
    ]
)


class Machine(NamedTuple):
    b: Builder
    cells: Int64s  # The memory, then a heap for lists, then the stack.
    members: Int64s  # For each constraint, the place at which it was written.
    labels: Int64s  # The codes of the loops' values, for one constraint after another.
    state: Records


class Value(NamedTuple):
    kind: int
    at: int  # Its first token.
    node: int
    coefficient: int
    offset: int
    places: int
    defined: int  # The condition that no index in it is out of range, and no divisor 0.


FIELDS = len(Value._fields)


@subroutine
def get(m: Machine, cell: int) -> Value:
    row = m.cells[cell]
    return Value(row[0], row[1], row[2], row[3], row[4], row[5], row[6])


@subroutine
def put(m: Machine, cell: int, value: Value) -> None:
    for field in range(FIELDS):
        m.cells[cell, field] = value[field]


@subroutine
def placed(value: Value, at: int) -> Value:
    return Value(value.kind, at, value[2], value[3], value[4], value.places, value.defined)


@subroutine
def value_of(kind: int, at: int, term: Term, places: int, defined: int) -> Value:
    return Value(kind, at, term[0], term[1], term[2], places, defined)


@subroutine
def whole_number(at: int, term: Term) -> Value:
    return value_of(NUMBER, at, term, 0, ALWAYS)


@subroutine
def list_of(at: int, first: int, count: int) -> Value:
    return value_of(LIST, at, (signed(0), count, first), 0, ALWAYS)


@subroutine
def term_of(value: Value) -> Term:
    return value.node, value.coefficient, value.offset


@subroutine
def blame(m: Machine, fault: int, value: Value, other: Value) -> Value:
    """Note the first fault. It is reported at `value`."""
    if not m.b.tally[0]["fault"]:
        put(m, 0, value)
        put(m, 1, other)
    return whole_number(value.at, fail(m.b, fault))


@subroutine
def has_failed(m: Machine) -> bool:
    return bool(m.b.tally[0]["fault"] != 0)


@subroutine
def is_constant(value: Value) -> bool:
    return value.kind <= SYMBOL and not value.coefficient and value.defined == ALWAYS


@subroutine
def is_numeric(value: Value) -> bool:
    return value.kind == NUMBER or (value.kind == VARIABLE and value.offset != 0)


@subroutine
def length(m: Machine, value: Value) -> int:
    if not LIST <= value.kind <= ARRAY:
        return blame(m, NOT_A_LIST, value, value).offset
    m.state[0]["steps"] += value.coefficient
    if m.state[0]["steps"] > m.state[0]["max_steps"]:
        return blame(m, TOO_LONG, value, value).offset
    return value.coefficient


@subroutine
def item(m: Machine, value: Value, place: int) -> Value:
    """What a loop over a value meets at this place."""
    return entry(
        m, placed(get(m, value.places), value.at) if value.kind == OBJECT else value, place
    )


@subroutine
def entry(m: Machine, value: Value, place: int) -> Value:
    if value.kind == RANGE:
        return whole_number(value.at, constant(value.offset + place * value.node))
    found = get(m, value.offset + place)
    return found if value.offset >= m.state[0]["heap"] else placed(found, value.at)


@subroutine
def reserve(m: Machine, count: int) -> int:
    """Cells on the heap, or NONE."""
    state = m.state[0]
    if state["free"] + count > state["stack"]:
        fail(m.b, NO_HEAP)
        return NONE
    state["free"] += count
    return signed(state["free"] - count)


@subroutine
def find(m: Machine, keys: int, code: int) -> int:
    """The place of a key, or NONE."""
    listed = get(m, keys)
    first = listed.offset + listed.coefficient
    end = last = first + listed.node
    while first < end:
        middle = (first + end) >> 1
        first, end = (middle + 1, end) if get(m, middle).offset < code else (first, middle)
    return get(m, first).node if first < last and get(m, first).offset == code else signed(NONE)


@subroutine
def definedness(m: Machine, defined: int) -> Term:
    if defined <= NEVER:
        return constant(1 - defined)
    number, node = (defined >> 1) - 1, m.b.nodes[(defined >> 1) - 1]
    return (number, signed(-1), node["high"]) if defined & 1 else (number, signed(1), -node["low"])


@subroutine
def also(m: Machine, defined: int, condition: Term) -> int:
    """Be defined only where this condition holds too."""
    node, coefficient, offset = both(m.b, definedness(m, defined), condition)
    return 2 * node + 2 + (coefficient < 0) if coefficient else 1 - offset


@subroutine
def joined(m: Machine, one: int, other: int) -> int:
    return one if other in (ALWAYS, one) else also(m, one, definedness(m, other))


@subroutine
def joined_with_items(m: Machine, defined: int, items: Value, count: int) -> int:
    """All at once, since each join copies the conditions that came before it."""
    base = top(m.b)
    for place in range(count):
        each = item(m, items, place)
        if each.defined != ALWAYS:
            push(m.b, definedness(m, each.defined))
    return also(m, defined, all_of(m.b, base)) if top(m.b) > base else defined


@subroutine
def made(m: Machine, at: int, term: Term, places: int, defined: int) -> Value:
    """A number that has been worked out, with no needless decimal place."""
    node, coefficient, offset = term
    while places and coefficient % 10 == 0 and offset % 10 == 0:
        coefficient, offset, places = coefficient // 10, offset // 10, places - 1
    low, high = bounds(m.b, (node, coefficient, offset))
    if max(-low, high) > MAX_NUMBER or places > 18:
        fail(m.b, OVERFLOW)
    return value_of(NUMBER, at, (node, coefficient, offset), places, defined)


@subroutine
def number(m: Machine, value: Value) -> Value:
    if value.kind == NUMBER:
        return value
    if not is_numeric(value):
        return blame(m, NOT_A_NUMBER, value, value)
    return whole_number(value.at, _tabulated(m, value, False))


@subroutine
def aligned(m: Machine, value: Value, places: int) -> Term:
    """A number's term, with at least as many decimal places as it has."""
    if places == value.places:
        return term_of(value)
    return scaled(m.b, term_of(value), signed(10) ** (places - value.places), 0)


@subroutine
def integer(m: Machine, value: Value) -> Value:
    value = number(m, value)
    return blame(m, NOT_WHOLE, value, value) if value.places else value


@subroutine
def known(m: Machine, value: Value) -> int:
    """A whole number that depends on nothing but data."""
    if value.kind == VARIABLE or (value.kind == NUMBER and not is_constant(value)):
        blame(m, NOT_DATA, value, value)
    return integer(m, value).offset


@subroutine
def condition(m: Machine, value: Value) -> Term:
    """Python would take any number as true, and so read `x == 1 or 2` as always true."""
    value = number(m, value)
    low, high = bounds(m.b, term_of(value))
    if low < 0 or high > 1 or value.places:
        return term_of(blame(m, NOT_A_CONDITION, value, value))
    return where_defined(m, value.defined, term_of(value))


@subroutine
def where_defined(m: Machine, defined: int, holds: Term) -> Term:
    return holds if defined == ALWAYS else both(m.b, definedness(m, defined), holds)


@subroutine
def coded(m: Machine, value: Value) -> Term:
    if value.kind == VARIABLE:
        return _tabulated(m, value, True)
    if value.kind == SYMBOL:
        return term_of(value)
    return scaled(m.b, term_of(integer(m, value)), 2, 0)


@subroutine
def _listed(m: Machine, variable: Value, index: int, as_code: bool) -> int:
    key = get(m, get(m, variable.places).offset + index)
    return 2 * key.offset if as_code and key.kind == NUMBER else key.offset


@subroutine
def _tabulated(m: Machine, variable: Value, as_code: bool) -> Term:
    """The value of a variable with a listed domain, or that value's code."""
    b, size = m.b, length(m, get(m, variable.places))
    if size < 2:
        return constant(_listed(m, variable, 0, as_code))
    least = first = _listed(m, variable, 0, as_code)
    step, is_even = _listed(m, variable, 1, as_code) - first, True
    for index in range(1, size):
        each = _listed(m, variable, index, as_code)
        is_even &= each - _listed(m, variable, index - 1, as_code) == step
        least = min(least, each)
    if is_even:
        return variable.node, step, first
    base = top(b)
    for index in range(size):
        above = _listed(m, variable, index, as_code) - least
        push(b, scaled(b, indicator(b, variable.node, index), above, 0))
    return scaled(b, total(b, base), 1, least)
