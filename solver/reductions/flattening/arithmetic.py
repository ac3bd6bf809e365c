"""The operations on numbers that are not linear. Each gets a column, unless it can do without."""

from collections.abc import Sequence
from functools import reduce

from solver.layouts.flat import CHOICE, MAXIMUM, PRODUCT
from solver.problems.expressions import Span, call_bounds
from solver.reductions.flattening.builder import Builder
from solver.reductions.flattening.forms import (
    FALSE,
    TRUE,
    Form,
    Literal,
    Row,
    as_form,
    count,
)


def choice(builder: Builder, condition: Literal, then: Form, otherwise: Form) -> Form:
    if condition in (TRUE, FALSE):
        return then if condition == TRUE else otherwise
    if not then.terms and not otherwise.terms:
        return as_form(condition).times(then.constant - otherwise.constant, otherwise.constant)
    operands = [as_form(condition), then, otherwise]
    span = call_bounds("if", [builder.span(each) for each in operands])
    return _column(builder, CHOICE, operands, span)


def product(builder: Builder, factors: Sequence[Form]) -> Form:
    if any(builder.span(each) == (0, 0) for each in factors):
        return Form({})  # The other factors alone might pass 64 bits.
    conditions = [each for each in factors if builder.span(each) == (0, 1)]
    numbers = [each for each in factors if builder.span(each) != (0, 1)]
    literals = {builder.holds(Row(each, 1, None)) for each in conditions}
    all_hold = builder.holds(Row(count(literals), len(literals), None))
    multiplied = reduce(lambda a, b: _times(builder, a, b), numbers, Form({}, 1))
    return choice(builder, all_hold, multiplied, Form({}))


def maximum(builder: Builder, operands: Sequence[Form]) -> Form:
    span = call_bounds("max", [builder.span(each) for each in operands])
    return operands[0] if len(operands) == 1 else _column(builder, MAXIMUM, operands, span)


def minimum(builder: Builder, operands: Sequence[Form]) -> Form:
    return maximum(builder, [each.times(-1) for each in operands]).times(-1)


def absolute(builder: Builder, operand: Form) -> Form:
    low, high = builder.span(operand)
    if low >= 0 or high <= 0:
        return operand.times(1 if low >= 0 else -1)
    return _column(builder, MAXIMUM, [operand, operand.times(-1)], (0, max(-low, high)))


def _times(builder: Builder, first: Form, second: Form) -> Form:
    if not first.terms or not second.terms:
        return first.times(second.constant) if first.terms else second.times(first.constant)
    span = call_bounds("product", [builder.span(first), builder.span(second)])
    return _column(builder, PRODUCT, [first, second], span)


def _column(builder: Builder, operation: int, operands: Sequence[Form], span: Span) -> Form:
    if span[0] == span[1]:
        return Form({}, span[0])
    return Form({builder.operation(operation, [Row(f, None, None) for f in operands], span): 1})
