"""Comparisons: of numbers, of text, and with the items of a list."""

from solver.formats.rules import code as c
from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.values import Machine, Value
from solver.kernels.jit import signed, subroutine
from solver.model.arithmetic import choice, divide, element, excess
from solver.model.builder import Term, constant, intern, push, top, whole
from solver.model.globals import whole_constraint
from solver.model.logic import any_of, both, equals, negated, within
from solver.model.sums import add, indicator
from solver.problems.nodes import ALL_DIFFERENT, NONE, OPERATIONS, REMAINDER, UNLIMITED

MAX_LISTED = 64  # A longer range with a step is tested by a remainder.
MAX_JUDGED = 500  # Items of a list. Each one that a domain lacks has the list gone through again.


@subroutine
def compare(m: Machine, operator: int, left: Value, right: Value) -> Term:
    defined = v.joined(m, left.defined, right.defined)
    if operator >= c.IN:
        holds, defined = _among(m, left, right, defined)
    elif operator <= c.UNEQUAL:
        holds = _equal(m, left, right, True)
    else:
        least, most = _limits(operator)
        holds = within(m.b, _difference(m, left, right)[0], least, most)
    is_negated = operator == c.UNEQUAL or operator == c.NOT_IN
    return v.where_defined(m, defined, negated(holds) if is_negated else holds)


@subroutine
def miss(m: Machine, at: int, operator: int, left: Value, right: Value) -> Value:
    """By how much a comparison fails. One that is not defined, or `!=`, fails by 1."""
    if operator == c.UNEQUAL:
        return v.whole_number(at, negated(compare(m, operator, left, right)))
    (difference, places), (least, most) = _difference(m, left, right), _limits(operator)
    defined = v.definedness(m, v.joined(m, left.defined, right.defined))
    amount = excess(m.b, difference, least, most)
    amount = choice(m.b, defined, amount, constant(signed(10) ** places))
    return v.made(m, at, amount, places, v.ALWAYS)


@subroutine
def all_different(m: Machine, items: Value) -> Term:
    b, count = m.b, v.length(m, items)
    defined = v.joined_with_items(m, signed(v.ALWAYS), items, count)
    places, all_numeric, one_domain = 0, True, True
    for place in range(count):
        each = v.item(m, items, place)
        all_numeric &= v.is_numeric(each)
        one_domain &= each.kind == v.VARIABLE and each.places == v.item(m, items, 0).places
        places = max(places, each.places if each.kind == v.NUMBER else 0)
    base = top(b)
    for place in range(count if count > 1 else 0):
        each = v.item(m, items, place)
        if one_domain:
            push(b, whole(each.node) if b.nodes[each.node]["high"] else constant(0))
        else:
            push(b, v.aligned(m, v.number(m, each), places) if all_numeric else v.coded(m, each))
    holds = whole_constraint(b, ALL_DIFFERENT, base, 0) if count > 1 else constant(1)
    return v.where_defined(m, defined, holds)


@subroutine
def _limits(operator: int) -> tuple[int, int]:
    """The least and the most that the left side may exceed the right side by."""
    least = -UNLIMITED if c.AT_MOST <= operator <= c.BELOW else signed(operator == c.ABOVE)
    return least, UNLIMITED if operator >= c.AT_LEAST else -signed(operator == c.BELOW)


@subroutine
def _difference(m: Machine, left: Value, right: Value) -> tuple[Term, int]:
    if left.kind == right.kind == v.SYMBOL and v.is_constant(left) and v.is_constant(right):
        ranks = v.get(m, m.state[0]["ranks"])
        one, other = v.entry(m, ranks, left.offset >> 1), v.entry(m, ranks, right.offset >> 1)
        return constant(one.offset - other.offset), signed(0)
    left, right = v.number(m, left), v.number(m, right)
    places = max(left.places, right.places)
    return add(m.b, v.aligned(m, left, places), v.aligned(m, right, places), -1), places


@subroutine
def _equal(m: Machine, left: Value, right: Value, judged: bool) -> Term:
    b = m.b
    if max(left.kind, right.kind) > v.VARIABLE:
        blamed = left if left.kind > v.VARIABLE else right
        return v.term_of(v.blame(m, v.NOT_COMPARABLE, blamed, blamed))
    one, other = (
        (left, right) if right.kind <= v.SYMBOL and not right.coefficient else (right, left)
    )
    if one.kind == v.VARIABLE and other.kind <= v.SYMBOL and not other.coefficient:
        return _has_value(m, one, other, judged)
    if v.is_numeric(one) and v.is_numeric(other):
        return equals(b, _difference(m, one, other)[0], 0)
    if other.coefficient:
        base = top(b)
        push(b, v.coded(m, one))
        push(b, v.coded(m, other))
        return negated(whole_constraint(b, ALL_DIFFERENT, base, 0))
    if one.kind == v.NUMBER and one.coefficient:
        return v.term_of(v.blame(m, v.NOT_COMPARABLE, other, one))
    if one.kind != other.kind:
        text, number = (one, other) if one.kind == v.SYMBOL else (other, one)
        _stop_once(m, text, number, (signed(NONE), 0 if text.coefficient else text.offset))
    if one.places or other.places:
        return constant(0)
    return equals(b, v.coded(m, one), v.coded(m, other)[2])


@subroutine
def _has_value(m: Machine, variable: Value, value: Value, judged: bool) -> Term:
    if value.places:
        return constant(0)
    code = v.coded(m, value)[2]
    index = v.find(m, variable.places, code)
    is_plain = v.is_numeric(variable) and value.kind == v.NUMBER
    if judged and index == NONE and not is_plain and value.defined == v.ALWAYS:
        _stop_once(m, value, variable, (variable.places, code))
    return constant(0) if index == NONE else indicator(m.b, variable.node, index)


@subroutine
def _stop_once(m: Machine, value: Value, other: Value, case: tuple[int, int]) -> None:
    """Python judges whether a comparison of these two is a slip."""
    known = m.b.tally[0]["nodes"]
    intern(m.b, OPERATIONS, 0, case, (signed(0), signed(0)))  # A mere note.
    if m.b.tally[0]["nodes"] > known:
        v.blame(m, v.STRAY, value, other)


@subroutine
def _among(m: Machine, value: Value, items: Value, defined: int) -> tuple[Term, int]:
    """Where a variable picks the list, it picks among the answers for each of them."""
    if items.defined == v.NEVER:
        return constant(0), defined
    if items.kind != v.ROWS:
        return _in_list(m, value, items, defined)
    base = top(m.b)
    push(m.b, v.term_of(v.get(m, items.offset - 1)))
    for place in range(items.coefficient):
        row = v.get(m, items.offset + place)
        if row.kind:
            holds, is_defined = _in_list(m, value, v.placed(row, items.at), signed(v.ALWAYS))
            if is_defined != v.ALWAYS:
                v.blame(m, v.NOT_A_LIST, items, items)
            push(m.b, holds)
        else:
            push(m.b, constant(0))
    return element(m.b, base), defined


@subroutine
def _in_list(m: Machine, value: Value, items: Value, defined: int) -> tuple[Term, int]:
    is_whole = v.is_numeric(value) and (value.kind == v.VARIABLE or not value.places)
    if items.kind == v.RANGE and is_whole and (items.node == 1 or items.coefficient > MAX_LISTED):
        return _in_range(m, v.term_of(v.number(m, value)), items), defined
    if items.kind == v.OBJECT and (is_whole or v.SYMBOL <= value.kind <= v.VARIABLE):
        return _is_key(m, v.coded(m, value), items), defined
    base, count = top(m.b), v.length(m, items)
    for place in range(count):
        push(m.b, _equal(m, value, v.item(m, items, place), place < MAX_JUDGED))
    return any_of(m.b, base), v.joined_with_items(m, defined, items, count)


@subroutine
def _in_range(m: Machine, term: Term, items: Value) -> Term:
    b, step, first = m.b, items.node, items.offset
    last = first + step * (items.coefficient - 1)
    if step == 1:
        return within(b, term, first, last)
    rest = divide(b, REMAINDER, term, constant(abs(step)))
    is_between = within(b, term, min(first, last), max(first, last))
    return both(b, is_between, equals(b, rest, first % abs(step)))


@subroutine
def _is_key(m: Machine, code: Term, items: Value) -> Term:
    """Just where `items[key]` has a value. So the key "3" is also the number 3."""
    if not code[1]:
        return constant(signed(v.find(m, items.places, code[2]) != NONE))
    base, keys = top(m.b), v.get(m, items.places)
    for place in range(keys.node if v.length(m, items) else 0):
        push(m.b, equals(m.b, code, v.get(m, keys.offset + keys.coefficient + place).offset))
    return any_of(m.b, base)
