"""The operations on numbers that are not linear. Each gets a node only if it needs one."""

from solver.kernels.jit import signed, subroutine
from solver.model.builder import (
    MAX_REACH,
    OVERFLOW,
    Builder,
    Term,
    bounds,
    close,
    constant,
    drop,
    fail,
    push,
    read,
    scaled,
    top,
    write,
)
from solver.model.logic import at_least, both, either, equals, negated
from solver.model.sums import add, indicator, total
from solver.problems.nodes import (
    CHOICE,
    ELEMENT,
    EXCESS,
    MAXIMUM,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    SUM,
    UNLIMITED,
    VARIABLE,
)


@subroutine
def operate(b: Builder, operation: int, base: int, low: int, high: int) -> Term:
    return close(b, operation, base, (signed(0), signed(0)), (low, high))


@subroutine
def single(b: Builder, term: Term) -> Term:
    """The same value, on a node that is no sum and starts at 0, as some engines want it."""
    node = b.nodes[term[0]]
    if not term[1] or (node["operation"] != SUM and node["low"] == 0):
        return term
    base, (low, high) = top(b), bounds(b, term)
    push(b, scaled(b, term, 1, -low))
    return scaled(b, operate(b, MAXIMUM, base, 0, high - low), 1, low)


@subroutine
def choice(b: Builder, condition: Term, then: Term, otherwise: Term) -> Term:
    if not condition[1] or then == otherwise:
        return then if condition[2] else otherwise
    if not then[1] and not otherwise[1]:
        return scaled(b, condition, then[2] - otherwise[2], otherwise[2])
    one, other = bounds(b, then), bounds(b, otherwise)
    low, high = min(one[0], other[0]), max(one[1], other[1])
    if low == 0 and high == 1:
        return either(b, both(b, condition, then), both(b, negated(condition), otherwise))
    base = top(b)
    push(b, single(b, condition))
    push(b, then)
    push(b, otherwise)
    return operate(b, CHOICE, base, low, high)


@subroutine
def product(b: Builder, one: Term, other: Term) -> Term:
    if (_width(b, other), other[0]) < (_width(b, one), one[0]):
        one, other = other, one
    if not one[1]:
        return scaled(b, other, one[2], 0)
    (low, high), (below, above) = bounds(b, one), bounds(b, other)
    if float(max(-low, high)) * max(-below, above) > MAX_REACH:
        return fail(b, OVERFLOW)
    if _width(b, one) > 1:
        base, corners = top(b), (low * below, low * above, high * below, high * above)
        push(b, one)
        push(b, other)
        return operate(b, PRODUCT, base, min(corners), max(corners))
    # A factor with two values is a choice between them.
    if _width(b, other) == 1 and low * high == 0 and below * above == 0:
        neither_is_zero = both(b, equals(b, one, low + high), equals(b, other, below + above))
        return scaled(b, neither_is_zero, (low + high) * (below + above), 0)
    is_high = equals(b, one, high)
    if _width(b, other) == 1 and low == -high and below == -above:
        differ = equals(b, add(b, is_high, equals(b, other, above), 1), 1)
        return scaled(b, differ, -2 * high * above, high * above)
    return choice(b, is_high, scaled(b, other, high, 0), scaled(b, other, low, 0))


@subroutine
def _width(b: Builder, term: Term) -> int:
    return signed(b.nodes[term[0]]["high"] - b.nodes[term[0]]["low"] if term[1] else 0)


@subroutine
def excess(b: Builder, term: Term, least: int, most: int) -> Term:
    """How far a term is outside an interval, which is not empty."""
    low, high = bounds(b, term)
    if low >= most or high <= least:
        return scaled(b, term, 1, -most) if low >= most else scaled(b, term, -1, least)
    at_low, at_high = max(least, low) - low, high - min(most, high)
    if _width(b, term) <= 1 or not (at_low or at_high):
        return choice(b, equals(b, term, low), constant(at_low), constant(at_high))
    number, coefficient, offset = term
    least, most = max(least, low) - offset, min(most, high) - offset
    if coefficient < 0:
        least, most, coefficient, at_low, at_high = -most, -least, -coefficient, at_high, at_low
    factor = coefficient if least % coefficient == 0 and most % coefficient == 0 else 1
    base = top(b)
    push(b, (number, coefficient // factor, signed(0)))
    limits = least // factor if at_low else -UNLIMITED, most // factor if at_high else UNLIMITED
    span = signed(0), max(at_low, at_high) // factor
    return scaled(b, close(b, EXCESS, base, limits, span), factor, 0)


@subroutine
def no_less(b: Builder, term: Term, least: int) -> Term:
    return scaled(b, excess(b, term, -UNLIMITED, least), 1, least)


@subroutine
def clamp(b: Builder, term: Term, least: int, most: int) -> Term:
    return scaled(b, no_less(b, scaled(b, no_less(b, term, least), -1, 0), -most), -1, 0)


@subroutine
def maximum(b: Builder, base: int) -> Term:
    low = high = -UNLIMITED
    leader = kept = base
    for at in range(base, top(b)):
        below, above = bounds(b, read(b.stack, at))
        leader = at if below > low else leader
        low, high = max(low, below), max(high, above)
    for at in range(base, top(b)):
        if at == leader or bounds(b, read(b.stack, at))[1] > low:
            write(b.stack, kept, read(b.stack, at))
            kept += 1
    first, last = read(b.stack, base), drop(b, kept, read(b.stack, kept - 1))
    if kept - base == 1:
        return drop(b, base, first)
    if kept - base == 2 and not (first[1] and last[1]):
        return drop(b, base, no_less(b, first if first[1] else last, low))
    return operate(b, MAXIMUM, base, low, high)


@subroutine
def divide(b: Builder, operation: int, dividend: Term, divisor: Term) -> Term:
    """As Python's `//` or `%`. Where the divisor is 0, the value means nothing."""
    turned = negated(at_least(b, divisor, 0))
    dividend = choice(b, turned, scaled(b, dividend, -1, 0), dividend)
    divisor = no_less(b, excess(b, divisor, 0, 0), 1)
    if not divisor[1]:
        shift = bounds(b, dividend)[0] // divisor[2]
        result = _divide(b, operation, scaled(b, dividend, 1, -shift * divisor[2]), divisor)
        result = scaled(b, result, 1, shift if operation == QUOTIENT else 0)
    else:
        # With m = -a - 1, a // b is -(m // b) - 1, and a % b is b - m % b - 1.
        is_plain, mirror = at_least(b, dividend, 0), scaled(b, dividend, -1, -1)
        result = _divide(
            b, operation, no_less(b, choice(b, is_plain, dividend, mirror), 0), divisor
        )
        mirror = scaled(b, result, -1, -1)
        mirror = mirror if operation == QUOTIENT else no_less(b, add(b, mirror, divisor, 1), 0)
        result = choice(b, is_plain, result, mirror)
    return result if operation == QUOTIENT else choice(b, turned, scaled(b, result, -1, 0), result)


@subroutine
def _divide(b: Builder, operation: int, dividend: Term, divisor: Term) -> Term:
    (low, high), (below, above) = bounds(b, dividend), bounds(b, divisor)
    if high < below or above == 1:
        return dividend if (operation == REMAINDER) == (high < below) else constant(0)
    base = top(b)
    push(b, single(b, dividend))
    push(b, single(b, divisor))
    if operation == QUOTIENT:
        return operate(b, operation, base, low // above, high // below)
    return operate(b, operation, base, 0, min(high, above - 1))


@subroutine
def element(b: Builder, base: int) -> Term:
    """The stack has an index and then the items. The index is never out of their range."""
    if b.tally[0]["fault"]:
        return drop(b, base, constant(0))
    index, items, end = read(b.stack, base), base + 1, top(b)
    first, last = bounds(b, index)
    if _width(b, index) <= 1:
        ends = read(b.stack, items + last), read(b.stack, items + first)
        return drop(b, base, choice(b, equals(b, index, last), ends[0], ends[1]))
    low, high, is_table = UNLIMITED, -UNLIMITED, True
    for at in range(items + first, items + last + 1):
        below, above = bounds(b, read(b.stack, at))
        low, high, is_table = min(low, below), max(high, above), is_table and below == above
    if is_table and b.nodes[index[0]]["operation"] == VARIABLE:
        for each in range(_width(b, index) + 1):
            item = read(b.stack, items + index[1] * each + index[2])
            push(b, scaled(b, indicator(b, index[0], each), item[2] - low, 0))
        return drop(b, base, scaled(b, total(b, end), 1, low))
    push(b, single(b, scaled(b, index, 1, -first)))
    for at in range(items + first, items + last + 1):
        push(b, read(b.stack, at))
    return drop(b, base, operate(b, ELEMENT, end, low, high))
