"""Build the expressions of a rule, keeping count of how large and how deep each can be."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from solver.errors import excerpt
from solver.formats.rules.tokens import Fault, too_large
from solver.problems.domains import Domain
from solver.problems.expressions import (
    MAX_DEPTH,
    MAX_NUMBER,
    Call,
    Expression,
    Operator,
    Sum,
    Variable,
    call_bounds,
    sum_bounds,
)


@dataclass(slots=True)
class Number:
    """A part of a rule that has a whole value. Every part knows `at`, its first token."""

    at: int
    expression: Expression
    least: int = 0
    most: int = 1
    magnitude: int = 1  # No partial sum of it is larger, in either direction.
    depth: int = 1
    size: int = 1  # Its nodes, counting a shared one each time that it is used.


@dataclass(slots=True)
class String:
    at: int
    value: str


@dataclass(slots=True)
class TextVariable:
    """A variable with a string among its values."""

    at: int
    expression: Variable
    name: str
    domain: Domain


@dataclass(slots=True)
class TextChoice:
    """`then if condition else otherwise`, where at least one of the two is text."""

    at: int
    condition: Number
    then: "Term"
    otherwise: "Term"
    depth: int
    size: int


@dataclass(slots=True)
class Items:
    at: int
    terms: list["Term"]


Term: TypeAlias = Number | String | TextVariable | TextChoice | Items


def constant(at: int, value: int) -> Number:
    return Number(at, value, value, value, abs(value))


def size_of(term: Term) -> int:
    return term.size if isinstance(term, Number | TextChoice) else 1


def number(term: Term) -> Number:
    if isinstance(term, Number):
        return term
    if isinstance(term, Items):
        raise Fault(term.at, "a list can stand only after `in`, or in a function such as sum().")
    if isinstance(term, TextVariable):
        example = next(value for value in term.domain if isinstance(value, str))
        raise Fault(
            term.at,
            f"{excerpt(term.name)} has text among its values, so it can only be compared with "
            f"`==`, `!=` or `in`, as in `== {excerpt(example)}`.",
        )
    raise Fault(
        term.at,
        "text can only be compared with `==`, `!=` or `in`. For a variable whose name needs "
        "quotes, write var('its name').",
    )


def condition(term: Term) -> Number:
    """Python would take any number as true, and so read `x == 1 or 2` as always true."""
    term = number(term)
    if term.least < 0 or term.most > 1:
        raise Fault(
            term.at, "this is a number, where a condition is needed. Compare it, as in `x != 0`."
        )
    return term


def built(
    at: int, expression: Expression, parts: Sequence[Number], least: int = 0, most: int = 1
) -> Number:
    depth = 1 + max([part.depth for part in parts], default=0)
    if depth > MAX_DEPTH:
        raise too_deep(at)
    size = 1 + sum([part.size for part in parts])
    return Number(at, expression, least, most, max(-least, most), depth, size)


def too_deep(at: int) -> Fault:
    return Fault(at, f"this is nested too deeply: the limit is {MAX_DEPTH} levels.")


def call(at: int, operator: Operator, operands: Sequence[Number]) -> Number:
    expression = Call(operator, tuple([each.expression for each in operands]))
    span = call_bounds(operator, [(each.least, each.most) for each in operands])
    return built(at, expression, operands, *span)


def logic(at: int, operator: Operator, operands: Sequence[Term]) -> Number:
    conditions = [condition(each) for each in operands]
    if not conditions:
        return constant(at, int(operator == "and"))
    if len(conditions) == 1 and operator != "not":
        return conditions[0]
    return built(at, Call(operator, tuple([each.expression for each in conditions])), conditions)


def choose(at: int, test: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(then, Number | Items) and isinstance(otherwise, Number | Items):
        return call(at, "if", [condition(test), number(then), number(otherwise)])
    parts = test, then, otherwise
    depth = 1 + max((each.depth for each in parts if isinstance(each, TextChoice)), default=0)
    if depth > MAX_DEPTH:
        raise too_deep(at)
    return TextChoice(at, condition(test), then, otherwise, depth, sum(map(size_of, parts)))


def add(at: int, parts: Sequence[Number], factors: Sequence[int]) -> Number:
    """One flat sum of each part times its factor."""
    terms: list[Expression] = []
    coefficients: list[int] = []
    offset = magnitude = depth = size = 0
    for part, factor in zip(parts, factors, strict=True):
        if not factor:
            continue
        expression = part.expression
        if isinstance(expression, int):
            offset += factor * expression
        elif isinstance(expression, Sum):
            terms += expression.terms
            coefficients += [factor * each for each in expression.coefficients]
            offset += factor * expression.constant
        else:
            terms.append(expression)
            coefficients.append(factor)
        # A part that is always 0 counts as 1, so that its coefficient is held to the limit too.
        magnitude += abs(factor) * (part.magnitude or not isinstance(expression, int))
        if magnitude > MAX_NUMBER:
            raise too_large(part.at)
        depth = max(depth, part.depth + (not isinstance(expression, Sum)))
        size += part.size
    if not terms:
        return constant(at, offset)
    if depth > MAX_DEPTH:
        raise too_deep(at)
    least, most = sum_bounds([(part.least, part.most) for part in parts], factors, 0)
    is_bare = coefficients == [1] and not offset
    total = terms[0] if is_bare else Sum(tuple(terms), tuple(coefficients), offset)
    return Number(at, total, least, most, magnitude, depth, size + 1)


def multiply(at: int, parts: Sequence[Number]) -> Number:
    factor, magnitude, unknowns = 1, 1, []
    for part in parts:
        magnitude *= part.magnitude or 1
        if magnitude > MAX_NUMBER:
            raise too_large(part.at)
        if isinstance(part.expression, int):
            factor *= part.expression
        else:
            unknowns.append(part)
    if not unknowns:
        return constant(at, factor)
    product = call(at, "product", unknowns) if len(unknowns) > 1 else unknowns[0]
    return add(at, [product], [factor])
