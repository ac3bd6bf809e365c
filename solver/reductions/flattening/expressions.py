"""Expressions as forms, literals and rows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from solver.problems.domains import Value, is_numeric
from solver.problems.expressions import Among, Between, Call, Expression, Sum, Variable
from solver.reductions.flattening import arithmetic, tables
from solver.reductions.flattening.forms import (
    Form,
    Literal,
    Row,
    as_form,
    clause,
    combine,
    count,
)
from solver.reductions.flattening.variables import Variables

MAX_REPEATED = 4  # The literals of an `or` that are repeated for each part of an `and` inside it.


class Translator:
    """`truth` says whether a condition is wanted as it stands, or negated."""

    def __init__(self, variables: Variables, by_pairs: bool) -> None:
        self._by_pairs = by_pairs
        self.variables, self.builder = variables, variables.builder

    def number(self, expression: Expression) -> Form:
        match expression:
            case Variable(index):
                return self.variables.number(index)
            case int():
                return Form({}, int(expression))
            case Sum(terms, coefficients, constant):
                return combine(map(self.number, terms), coefficients, constant)
            case Among() | Between():
                return count(self._alternatives(expression, True))  # They exclude each other.
            case Call("if", (condition, then, otherwise)):
                branches = self.number(then), self.number(otherwise)
                return arithmetic.choice(self.builder, self.literal(condition), *branches)
            case Call("product", operands):
                return arithmetic.product(self.builder, self._numbers(operands))
            case Call("max", operands):
                return arithmetic.maximum(self.builder, self._numbers(operands))
            case Call("min", operands):
                return arithmetic.minimum(self.builder, self._numbers(operands))
            case Call("abs", (operand,)):
                return arithmetic.absolute(self.builder, self.number(operand))
        return as_form(self.literal(expression))

    def literal(self, condition: Expression) -> Literal:
        match condition:
            case Call("not", (operand,)):
                return ~self.literal(operand)
            case Call("and"):
                return ~self.builder.holds(clause(self._alternatives(condition, False)))
            case Call("or") | Among() | Between():
                return self.builder.holds(clause(self._alternatives(condition, True)))
            case Call("xor", operands):
                return self._odd([self.literal(each) for each in operands])
            case Call("all_different", operands):
                return self.all_hold(self.all_different(operands, hard=False))
        return self.builder.holds(Row(self.number(condition), 1, None))

    def all_hold(self, rows: Iterable[Row]) -> Literal:
        return ~self.builder.holds(clause([~self.builder.holds(row) for row in rows]))

    def rows(
        self, condition: Expression, hard: bool, truth: bool = True, unless: Sequence[Literal] = ()
    ) -> Iterator[Row]:
        """Rows that all hold just when the condition does, or one of `unless`."""
        match condition:
            case Call("not", (operand,)):
                yield from self.rows(operand, hard, not truth, unless)
            case Call(_, operands) if _is_conjunction(condition, truth):
                for operand in operands:
                    yield from self.rows(operand, hard, truth, unless)
            case Call("and" | "or", (*others, last)) if hard and _is_conjunction(last, truth):
                literals = [*unless, *(x for y in others for x in self._alternatives(y, truth))]
                if len(literals) > MAX_REPEATED:
                    literals = [self.builder.holds(clause(literals))]
                yield from self.rows(last, hard, truth, literals)
            case Call("all_different", operands) if truth and not unless:
                yield from self.all_different(operands, hard)
            case Between(operand, least, most) if not unless and (truth or None in (least, most)):
                if truth:
                    yield Row(self.number(operand), least, most)
                elif least is not None:
                    yield Row(self.number(operand), None, least - 1)
                else:
                    yield clause([]) if most is None else Row(self.number(operand), most + 1, None)
            case _:
                yield clause([*unless, *self._alternatives(condition, truth)])

    def all_different(self, operands: Sequence[Expression], hard: bool) -> Iterator[Row]:
        scope = [each.index for each in operands if isinstance(each, Variable)]
        if all(is_numeric(self.variables.domains[each]) for each in scope) and not (
            len(scope) == len(operands) and all(map(self.variables.is_listed, scope))
        ):
            whole = hard and not self._by_pairs
            return tables.different_numbers(self.variables, self._numbers(operands), whole)
        return tables.different_values(self.variables, scope)

    def _numbers(self, operands: Sequence[Expression]) -> list[Form]:
        return [self.number(each) for each in operands]

    def _alternatives(self, condition: Expression, truth: bool) -> list[Literal]:
        """Literals of which one holds just when the condition does."""
        match condition:
            case Call("not", (operand,)):
                return self._alternatives(operand, not truth)
            case Call("and" | "or", operands) if not _is_conjunction(condition, truth):
                return [each for operand in operands for each in self._alternatives(operand, truth)]
            case Among(Variable(variable), values) if self.variables.is_listed(variable):
                found = (self.variables.index(variable, value) for value in values)
                return self.variables.among(variable, {i for i in found if i is not None}, truth)
            case Among(operand, values):
                form = self.number(operand)
                literals = [self.builder.holds(Row(form, *run)) for run in _runs(values)]
                return literals if truth else [~self.builder.holds(clause(literals))]
            case Between(operand, least, most):
                return self._comparison(Row(self.number(operand), least, most), truth)
        return [self.literal(condition) if truth else ~self.literal(condition)]

    def _comparison(self, row: Row, truth: bool) -> list[Literal]:
        form, least, most = row
        variable = self.variables.sole_variable(form)
        by_value = least == most or variable not in form.terms
        if variable is not None and by_value and self.variables.is_listed(variable):
            indices = {
                index
                for index, value in enumerate(self.variables.table_of(form, variable))
                if (least is None or least <= value) and (most is None or value <= most)
            }
            return self.variables.among(variable, indices, truth)
        return [self.builder.holds(row) if truth else ~self.builder.holds(row)]

    def _odd(self, literals: list[Literal]) -> Literal:
        if len(literals) == 1:
            return literals[0]
        halves = literals[: len(literals) // 2], literals[len(literals) // 2 :]
        return self.builder.holds(Row(count(map(self._odd, halves)), 1, 1))


def _is_conjunction(condition: Expression, truth: bool) -> bool:
    return isinstance(condition, Call) and condition.operator == ("and" if truth else "or")


def _runs(values: Iterable[Value]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    numbers = sorted({int(value) for value in values if not isinstance(value, str)})
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1]
