"""Comparisons and the connectives, each in one form.

Every condition is a limit on a sum: `a or b` is `a + b >= 1`, and `xor(a, b)` is `a + b == 1`.
A limit on one side only is always a lower one, which may be negated.
"""

from solver.kernels.jit import signed, subroutine
from solver.model.builder import (
    Builder,
    Term,
    add_root,
    bounds,
    close,
    constant,
    drop,
    push,
    read,
    scaled,
    top,
    whole,
    write,
)
from solver.model.sums import add, indicator, total
from solver.problems.formula import HARD
from solver.problems.nodes import NONE, SUM, UNLIMITED, VARIABLE, WITHIN


@subroutine
def negated(condition: Term) -> Term:
    return condition[0], -condition[1], 1 - condition[2]


@subroutine
def equals(b: Builder, term: Term, value: int) -> Term:
    return within(b, term, value, value)


@subroutine
def at_least(b: Builder, term: Term, least: int) -> Term:
    return within(b, term, least, bounds(b, term)[1])


@subroutine
def at_most(b: Builder, one: Term, other: Term) -> Term:
    return at_least(b, add(b, other, one, -1), 0)


@subroutine
def within(b: Builder, term: Term, least: int, most: int) -> Term:
    number, coefficient, offset = term
    low, high = bounds(b, term)
    least, most = max(least, low), min(most, high)
    if least > most or (least == low and most == high):
        return constant(signed(least <= most))
    least, most = least - offset, most - offset
    if coefficient < 0:
        least, most, coefficient = -most, -least, -coefficient
    if coefficient > 1:
        least, most = -(-least // coefficient), most // coefficient
    return _node_within(b, number, least, most) if least <= most else constant(0)


@subroutine
def _node_within(b: Builder, number: int, least: int, most: int) -> Term:
    """The interval holds some of the node's span, and not all."""
    node = b.nodes[number]
    low, high = node["low"], node["high"]
    if high - low == 1:
        return (number, signed(1), -low) if least == high else (number, signed(-1), high)
    if node["operation"] == VARIABLE and least == most:
        return indicator(b, number, least)
    if node["operation"] == VARIABLE and most - least == high - 1:
        return negated(indicator(b, number, 0 if least else high))
    base = top(b)
    if node["operation"] == SUM and node["least"] != NONE:
        rest_holds = least <= 0 <= most  # Of the values that have no term.
        for at in range(node["first"], node["end"]):
            if (least <= b.terms[at]["coefficient"] <= most) != rest_holds:
                push(b, whole(signed(b.terms[at]["node"])))
        return negated(total(b, base)) if rest_holds else total(b, base)
    is_negated, is_count = least == low, node["operation"] == SUM and node["most"] != 0
    is_pair = is_count and high - low == node["end"] - node["first"] == 2
    if is_negated:
        least, most = most + 1, high
    elif is_pair and least == most == 0:  # `a == b` is `not a + b == 1`.
        for at in range(node["first"], node["end"]):
            push(b, whole(signed(b.terms[at]["node"])))
        number, least, most, high, is_negated = total(b, base)[0], 1, 1, 2, True
    push(b, whole(number))
    limits = least, signed(UNLIMITED) if most == high else most
    holds = close(b, WITHIN, base, limits, (signed(0), signed(1)))
    return negated(holds) if is_negated else holds


@subroutine
def _as_count(b: Builder, condition: Term) -> Term:
    """A term that is positive if the condition holds, or else 0. Of an `or`, it is its count."""
    node = b.nodes[condition[0]]
    if condition[1] and node["operation"] == WITHIN and node["most"] == UNLIMITED:
        number = signed(b.terms[node["first"]]["node"])
        count = b.nodes[number]
        if count["operation"] == SUM and count["most"]:
            if condition[1] > 0 and node["least"] == count["low"] + 1:
                return number, signed(1), -count["low"]
            if condition[1] < 0 and node["least"] == count["high"]:
                return number, signed(-1), count["high"]
    return condition


@subroutine
def any_of(b: Builder, base: int) -> Term:
    for at in range(base, top(b)):
        write(b.stack, at, _as_count(b, read(b.stack, at)))
    return at_least(b, total(b, base), 1)


@subroutine
def all_of(b: Builder, base: int) -> Term:
    for at in range(base, top(b)):
        write(b.stack, at, negated(read(b.stack, at)))
    return negated(any_of(b, base))


@subroutine
def either(b: Builder, one: Term, other: Term) -> Term:
    if not one[1] or not other[1]:
        known, rest = (other, one) if one[1] else (one, other)
        return known if known[2] else rest
    base = top(b)
    push(b, one)
    push(b, other)
    return any_of(b, base)


@subroutine
def both(b: Builder, one: Term, other: Term) -> Term:
    return negated(either(b, negated(one), negated(other)))


@subroutine
def odd(b: Builder, base: int) -> Term:
    """Whether an odd number of the conditions hold. Pairs are joined level by level."""
    count = top(b) - base
    while count > 1:
        for at in range(count // 2):
            pair = add(b, read(b.stack, base + at), read(b.stack, base + count - 1 - at), 1)
            write(b.stack, base + at, equals(b, pair, 1))
        count -= count // 2
    return drop(b, base, read(b.stack, base) if count else constant(0))


@subroutine
def require(b: Builder, condition: Term, owner: int) -> None:
    """Add a hard root for each part of a conjunction."""
    base = top(b)
    push(b, negated(condition))
    while top(b) > base:
        breach = drop(b, top(b) - 1, read(b.stack, top(b) - 1))
        number, sign, _ = _as_count(b, breach)
        count = b.nodes[number]
        if number == breach[0] or count["high"] - count["low"] < count["end"] - count["first"]:
            add_root(b, breach, owner, HARD)
            continue
        for at in range(count["end"] - 1, count["first"] - 1, -1):
            part = scaled(b, read(b.terms, at), sign, 0)
            push(b, (part[0], part[1], signed(part[1] < 0)))
