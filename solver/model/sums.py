"""Sums, and the indicators of a variable's values, each in one form.

A sum has no common factor, and its earliest node has a positive coefficient. So `2 * a - 2 * b`
and `b - a` are multiples of one node. Of a sum node, `least` is the variable whose indicators it
consists of, or NONE, and `most` says whether it is a count: conditions with coefficients of ±1.
"""

from math import gcd

from solver.kernels.jit import signed, subroutine
from solver.model.builder import (
    MAX_REACH,
    NO_NODES,
    NO_TERMS,
    OVERFLOW,
    Builder,
    Term,
    append,
    close,
    constant,
    drop,
    fail,
    intern,
    push,
    read,
    scaled,
    top,
    whole,
    write,
)
from solver.problems.nodes import INDICATOR, NONE, SUM

MAX_BLOCK = 64  # A variable with so few values gets all its indicators at once, side by side.


@subroutine
def indicator(b: Builder, variable: int, index: int) -> Term:
    size, tally = b.nodes[variable]["high"] + 1, b.tally[0]
    if not 0 <= index < size or size == 1:
        return constant(signed(index == 0))
    if size == 2:
        return variable, 2 * index - 1, 1 - index
    if size > MAX_BLOCK:
        base = top(b)
        push(b, whole(variable))
        return close(b, INDICATOR, base, (index, variable), (signed(0), signed(1)))
    if not b.nodes[variable]["least"]:
        if tally["nodes"] + size > len(b.nodes):
            return fail(b, NO_NODES)
        if tally["terms"] + size > len(b.terms):
            return fail(b, NO_TERMS)
        b.nodes[variable]["least"] = tally["nodes"]
        for each in range(size):
            write(b.terms, tally["terms"], whole(variable))
            append(b, INDICATOR, 1, (each, variable), (signed(0), signed(1)))
    return whole(b.nodes[variable]["least"] + index)


@subroutine
def add(b: Builder, one: Term, other: Term, sign: int) -> Term:
    if not other[1]:
        return scaled(b, one, 1, sign * other[2])
    base = top(b)
    push(b, one)
    push(b, scaled(b, other, sign, 0))
    return total(b, base)


@subroutine
def total(b: Builder, base: int) -> Term:
    """The sum of the stack's terms."""
    first = end = b.tally[0]["terms"]
    offset = 0
    for at in range(base, top(b)):
        node, factor, plus = read(b.stack, at)
        offset += plus
        if abs(offset) > MAX_REACH:
            fail(b, OVERFLOW)
        if b.nodes[node]["operation"] != SUM:
            end = _merge(b, end, node, factor, 1)
        elif factor:
            for inner in range(b.nodes[node]["first"], b.nodes[node]["end"]):
                end = _merge(
                    b, end, signed(b.terms[inner]["node"]), factor, read(b.terms, inner)[1]
                )
    if b.tally[0]["fault"]:
        return drop(b, base, constant(0))
    _group(b, first, end)
    end, offset = _simplify(b, first, end, offset)
    return drop(b, base, scaled(b, _normalise(b, first, end), 1, offset))


@subroutine
def _merge(b: Builder, end: int, node: int, factor: int, coefficient: int) -> int:
    """Add to the sum that is being written past the last terms. Returns where it now ends."""
    if not factor:
        return end
    at = b.marks[node]
    if not (b.tally[0]["terms"] <= at < end and b.terms[at]["node"] == node):
        if end == len(b.terms):
            fail(b, NO_TERMS)
            return end
        write(b.terms, end, (node, signed(0), signed(0)))
        b.marks[node] = at = end
        end += 1
    if abs(float(factor) * coefficient + b.terms[at]["coefficient"]) > MAX_REACH:
        fail(b, OVERFLOW)
    b.terms[at]["coefficient"] += factor * coefficient
    return end


@subroutine
def _group(b: Builder, first: int, end: int) -> None:
    """Sum up each variable's indicators, of which exactly one is 1."""
    for at in range(first, end):
        node = b.nodes[b.terms[at]["node"]]
        if node["operation"] == INDICATOR:
            b.groups[node["most"]]["count"] = 0
    for at in range(first, end):
        node, coefficient = b.nodes[b.terms[at]["node"]], b.terms[at]["coefficient"]
        if node["operation"] == INDICATOR and coefficient:
            group = b.groups[node["most"]]
            if not group["count"]:
                group["least"], group["most"], group["indices"] = coefficient, coefficient, 0
            group["least"] = min(group["least"], coefficient)
            group["most"] = max(group["most"], coefficient)
            group["count"] += 1
            group["indices"] += node["least"]


@subroutine
def _simplify(b: Builder, first: int, end: int, offset: int) -> tuple[int, int]:
    """Drop the zeros, and say "all values but one" by that one. Returns the end and the offset."""
    kept, changed = first, False
    for at in range(first, end):
        number, coefficient, _ = read(b.terms, at)
        node = b.nodes[number]
        if node["operation"] == INDICATOR and coefficient:
            group, variable = b.groups[node["most"]], b.nodes[node["most"]]
            size, is_even = variable["high"] + 1, group["least"] == group["most"]
            if group["count"] == size:
                coefficient -= group["least"]
                offset += group["least"] * (node["least"] == 0)
                changed = True
            elif group["count"] == size - 1 and is_even and size <= MAX_BLOCK:
                missing = size * (size - 1) // 2 - group["indices"]
                coefficient *= -signed(node["least"] == (missing == 0))
                number, offset = variable["least"] + missing, offset - coefficient
                changed = True
        if coefficient:
            write(b.terms, kept, (number, coefficient, signed(0)))
            b.marks[number] = kept
            kept += 1
    if changed:
        _group(b, first, kept)
    return kept, offset


@subroutine
def _normalise(b: Builder, first: int, end: int) -> Term:
    if end - first < 2:
        return read(b.terms, first) if end > first else constant(0)
    factor, earliest = 0, first
    for at in range(first, end):
        factor = factor if factor == 1 else gcd(factor, b.terms[at]["coefficient"])
        earliest = at if b.terms[at]["node"] < b.terms[earliest]["node"] else earliest
    factor = factor if b.terms[earliest]["coefficient"] > 0 else -factor
    low = high = parts = 0
    reach, is_count, sole = 0.0, True, signed(NONE)
    for at in range(first, end):
        node, coefficient = b.nodes[b.terms[at]["node"]], b.terms[at]["coefficient"]
        ends, size = (node["low"], node["high"]), float(abs(coefficient))
        b.terms[at]["coefficient"] = _divided(coefficient, factor)
        is_count &= ends == (0, 1) and abs(coefficient) == abs(factor)
        if node["operation"] == INDICATOR:
            sole, group = node["most"], b.groups[node["most"]]
            if not group["count"]:
                continue
            # Some value has no term, so the group can be 0.
            ends, coefficient, size = (min(group["least"], 0), max(group["most"], 0)), 1, 1.0
            group["count"] = 0
        parts += 1
        reach += size * max(-ends[0], ends[1])
        ends = _divided(coefficient * ends[0], factor), _divided(coefficient * ends[1], factor)
        low, high = low + min(ends), high + max(ends)
    if reach > MAX_REACH:
        return fail(b, OVERFLOW)
    marks = sole if parts == 1 else signed(NONE), signed(is_count)
    return scaled(b, intern(b, SUM, end - first, marks, (low, high)), factor, 0)


@subroutine
def _divided(number: int, factor: int) -> int:
    return number * factor if abs(factor) == 1 else number // factor
