"""Subscripts and conditional values. Where a variable decides, all that it could pick is listed."""

from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.values import Machine, Value
from solver.kernels.jit import signed, subroutine
from solver.model.arithmetic import clamp, element
from solver.model.builder import Term, bounds, constant, drop, push, read, scaled, top, whole
from solver.model.globals import sort_distinct
from solver.model.logic import any_of, equals, within
from solver.model.sums import add, total
from solver.problems.nodes import NONE, UNLIMITED

MAX_GAPS = 4096  # With more unused numbers among an object's keys, only the keys are listed.


@subroutine
def subscript(m: Machine, at: int, items: Value, key: Value) -> Value:
    if items.defined == v.NEVER:  # No value of a variable picks a row.
        return v.value_of(v.NUMBER, at, constant(0), 0, v.NEVER)
    if items.kind < v.LIST:
        return v.blame(m, v.NOT_A_LIST, items, key)
    if key.kind > v.VARIABLE or (key.kind == v.NUMBER and key.places):
        return v.blame(m, v.NOT_WHOLE, key, key)
    if items.kind == v.ROWS or not v.is_constant(key):
        return _by_variable(m, at, items, key)
    found = _look_up(m, items, key.offset if key.kind == v.SYMBOL else 2 * key.offset)
    return v.placed(found, at) if found.kind else v.blame(m, v.NO_SUCH_KEY, key, items)


@subroutine
def choose(m: Machine, at: int, test: Value, then: Value, otherwise: Value) -> Value:
    holds = v.condition(m, test)
    if not holds[1]:
        return v.placed(then if holds[2] else otherwise, at)
    first = v.reserve(m, 3)
    if first == NONE:
        return test
    v.put(m, first + 1, otherwise)
    v.put(m, first + 2, then)
    return _pick(m, v.list_of(at, first + 1, 2), holds, v.ALWAYS)


@subroutine
def _look_up(m: Machine, items: Value, code: int) -> Value:
    place = code >> 1
    if items.kind >= v.OBJECT:
        place = v.find(m, items.places, code)
    elif code & 1:
        place = NONE
    if 0 <= place < items.coefficient:
        return v.entry(m, items, place)
    return v.value_of(v.NOTHING, items.at, constant(0), 0, v.NEVER)


@subroutine
def _row(m: Machine, rows: Value, place: int) -> Value:
    return v.get(m, rows.offset + place) if rows.kind == v.ROWS else rows


@subroutine
def _codes_in(m: Machine, rows: Value, count: int) -> tuple[int, int, int]:
    """The least and the greatest code among the keys of all the rows, and the greatest length."""
    least, most, longest = signed(UNLIMITED), signed(-UNLIMITED), signed(0)
    for place in range(count):
        row = _row(m, rows, place)
        longest = max(longest, row.coefficient)
        if row.kind >= v.OBJECT and row.coefficient:
            keys = v.get(m, row.places)
            first = keys.offset + keys.coefficient
            least = min(least, v.get(m, first).offset)
            most = max(most, v.get(m, first + keys.node - 1).offset)
        elif row.coefficient:
            least, most = min(least, 0), max(most, 2 * row.coefficient - 2)
    return (least, most, longest) if longest else (signed(0), signed(0), longest)


@subroutine
def _push_codes(m: Machine, rows: Value, count: int) -> None:
    """The codes of all the rows' keys, each once."""
    base = top(m.b)
    for place in range(count):
        row = _row(m, rows, place)
        if row.kind >= v.OBJECT and v.length(m, row):
            keys = v.get(m, row.places)
            for inner in range(keys.node):
                push(m.b, constant(v.get(m, keys.offset + keys.coefficient + inner).offset))
        elif row.kind:
            for inner in range(v.length(m, row)):
                push(m.b, constant(2 * inner))
    sort_distinct(m.b, base)


@subroutine
def _place_among(m: Machine, code: Term, base: int) -> tuple[Term, Term]:
    """Which of the stack's codes this one is, and whether it is any of them."""
    b, end = m.b, top(m.b)
    for at in range(base, end):
        push(b, scaled(b, equals(b, code, read(b.stack, at)[2]), at - base, 0))
    place = clamp(b, total(b, end), 0, end - base - 1)
    for at in range(base, end):
        push(b, equals(b, code, read(b.stack, at)[2]))
    return place, any_of(b, end)


@subroutine
def _by_variable(m: Machine, at: int, rows: Value, key: Value) -> Value:
    """List what each row has under each value of the key, and pick from that."""
    b, defined = m.b, v.joined(m, rows.defined, key.defined)
    height = rows.coefficient if rows.kind == v.ROWS else 1
    step, least, base = 2 if key.kind == v.NUMBER else 1, 0, top(b)
    if key.kind == v.VARIABLE:
        width = v.get(m, key.places).coefficient
        column = whole(key.node) if width > 1 else constant(0)
    else:
        (low, high), (least, most, longest) = bounds(b, v.term_of(key)), _codes_in(m, rows, height)
        least, most = least // step, most // step
        least, most = min(max(least, low), most), max(min(most, high), least)
        if most - least > longest + MAX_GAPS:
            _push_codes(m, rows, height)
            width, (column, is_key) = top(b) - base, _place_among(m, v.coded(m, key), base)
        else:
            width, is_key = most - least + 1, within(b, v.term_of(key), least, most)
            column = scaled(b, clamp(b, v.term_of(key), least, most), 1, -least)
        defined = v.also(m, defined, is_key)
    if v.has_failed(m):
        return key
    if float(width) * height > m.state[0]["max_turns"]:
        return v.blame(m, v.TOO_LONG, key, key)
    first = v.reserve(m, 1 + width * height)
    if first == NONE:
        return key
    options = v.list_of(at, first + 1, width * height)
    for place in range(width if v.length(m, options) else 0):
        code = read(b.stack, base + place)[2] if top(b) > base else step * (least + place)
        if key.kind == v.VARIABLE:
            code = v.coded(m, v.entry(m, v.get(m, key.places), place))[2]
        for row in range(height):
            v.put(m, first + 1 + row * width + place, _look_up(m, _row(m, rows, row), code))
    column = drop(b, base, column)
    if rows.kind == v.ROWS:
        column = add(b, scaled(b, v.term_of(v.get(m, rows.offset - 1)), width, 0), column, 1)
    picked = _pick(m, options, column, defined)
    if v.is_constant(key) and picked.defined == v.NEVER:
        return v.blame(m, v.NO_SUCH_KEY, key, _row(m, rows, 0))
    return picked


@subroutine
def _pick(m: Machine, options: Value, index: Term, defined: int) -> Value:
    """One of the options, which are the last thing on the heap and have a free cell before them."""
    b, first, count = m.b, options.offset, options.coefficient
    some = v.value_of(v.NUMBER, options.at, constant(0), 0, v.NEVER)
    places, lists, plain, all_numeric, all_defined = 0, 0, 0, True, True
    for cell in range(first, first + count):
        each = v.get(m, cell)
        all_defined &= each.defined == v.ALWAYS
        if each.kind:
            some, all_numeric = each, all_numeric and v.is_numeric(each)
            places = max(places, each.places if each.kind == v.NUMBER else 0)
            lists, plain = lists + (v.LIST <= each.kind < v.ROWS), plain + (each.kind < v.LIST)
            if each.kind == v.ROWS or (lists and plain):
                return v.blame(m, v.MIXED, options, options)
    if v.has_failed(m):
        return some
    if not all_defined:
        base = top(b)
        push(b, index)
        for cell in range(first, first + count):
            push(b, v.definedness(m, v.get(m, cell).defined))
        defined = v.also(m, defined, element(b, base))
    if lists:
        v.put(m, first - 1, v.whole_number(options.at, index))
        return v.value_of(v.ROWS, options.at, v.term_of(options), 0, defined)
    base = top(b)
    push(b, index)
    for cell in range(first, first + count):
        each = v.get(m, cell) if v.get(m, cell).kind else some
        push(b, v.aligned(m, v.number(m, each), places) if all_numeric else v.coded(m, each))
    m.state[0]["free"] = first - 1
    if all_numeric:
        return v.made(m, options.at, element(b, base), places, defined)
    return v.value_of(v.SYMBOL, options.at, element(b, base), 0, defined)
