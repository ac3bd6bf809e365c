"""Expressions over the variables of a model. Each has a whole value, and a condition's is 0 or 1.

The readers see to it that an expression is at most `MAX_DEPTH` deep, and that no part of it can
pass `MAX_NUMBER`, in whatever order a sum is added up.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from solver.problems.domains import Domain, Value, span

MAX_DEPTH = 100
MAX_NUMBER = 10**18  # This leaves the engines room to subtract and shift within 64 bits.

Operator: TypeAlias = Literal[
    "not", "and", "or", "xor", "all_different", "if", "product", "min", "max", "abs"
]


@dataclass(frozen=True, slots=True)
class Variable:
    """A variable's value. It can be text only directly under `Among` or `all_different`."""

    index: int


@dataclass(frozen=True, slots=True)
class Sum:
    """`constant`, plus each term times its coefficient. No term is a number or a sum."""

    terms: tuple["Expression", ...]
    coefficients: tuple[int, ...]
    constant: int = 0


@dataclass(frozen=True, slots=True)
class Between:
    """Whether `min <= operand <= max`, where None is no limit. Every comparison is one of these."""

    operand: "Expression"
    min: int | None
    max: int | None


@dataclass(frozen=True, slots=True)
class Among:
    """Whether the operand has one of these values. Some may be outside its domain."""

    operand: "Expression"
    values: tuple[Value, ...]


@dataclass(frozen=True, slots=True)
class Call:
    """An operator with one operand or more.

    `not`, `and`, `or` and `xor` (an odd number hold) take conditions. `if` takes a condition, then
    the value if it holds and the value if not. The operands of `all_different` are all numeric, or
    else all variables.
    """

    operator: Operator
    operands: tuple["Expression", ...]


Expression: TypeAlias = int | Variable | Sum | Between | Among | Call
Span: TypeAlias = tuple[int, int]


def bounds(expression: Expression, domains: Sequence[Domain]) -> Span:
    """Limits that the value never passes, though it may not reach them."""
    match expression:
        case int():
            return expression, expression
        case Variable(index):
            return span(domains[index])
        case Sum(terms, coefficients, constant):
            return sum_bounds((bounds(term, domains) for term in terms), coefficients, constant)
        case Call("if" | "product" | "min" | "max" | "abs" as operator, operands):
            return call_bounds(operator, [bounds(each, domains) for each in operands])
    return 0, 1


def sum_bounds(spans: Iterable[Span], coefficients: Iterable[int], constant: int) -> Span:
    least = most = constant
    for (low, high), coefficient in zip(spans, coefficients, strict=True):
        least += coefficient * (low if coefficient > 0 else high)
        most += coefficient * (high if coefficient > 0 else low)
    return least, most


def call_bounds(operator: Operator, spans: Sequence[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    match operator:
        case "if":
            return min(lows[1:]), max(highs[1:])
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "abs":
            return max(lows[0], -highs[0], 0), max(-lows[0], highs[0])
        case "product":
            least = most = 1
            for low, high in spans:
                corners = least * low, least * high, most * low, most * high
                least, most = min(corners), max(corners)
            return least, most
    return 0, 1


def to_json(expression: Expression) -> Any:
    match expression:
        case int():
            return expression
        case Variable(index):
            return ["variable", index]
        case Sum(terms, coefficients, constant):
            return ["sum", [to_json(term) for term in terms], coefficients, constant]
        case Between(operand, least, most):
            return ["between", to_json(operand), least, most]
        case Among(operand, values):
            return ["among", to_json(operand), values]
        case Call(operator, operands):
            return [operator, [to_json(each) for each in operands]]


def from_json(stored: Any) -> Expression:
    if isinstance(stored, int):
        return stored
    tag, first, *rest = stored
    match tag:
        case "variable":
            return Variable(first)
        case "sum":
            return Sum(tuple(map(from_json, first)), tuple(rest[0]), rest[1])
        case "between":
            return Between(from_json(first), *rest)
        case "among":
            return Among(from_json(first), tuple(rest[0]))
    return Call(tag, tuple(map(from_json, first)))
