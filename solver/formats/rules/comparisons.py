"""Comparisons in rules: of numbers, of text, and with the items of a list."""

from collections.abc import Sequence
from itertools import combinations

from solver.formats.rules.scope import Scope
from solver.formats.rules.terms import (
    Items,
    Number,
    String,
    Term,
    TextChoice,
    TextVariable,
    add,
    built,
    call,
    constant,
    logic,
    number,
    size_of,
)
from solver.formats.rules.tokens import Fault
from solver.problems.domains import Value
from solver.problems.expressions import Among, Between, Call, Sum, Variable

# The least and the most that the left side may exceed the right side by.
DIFFERENCES = {"==": (0, 0), "<=": (None, 0), "<": (None, -1), ">=": (0, None), ">": (1, None)}
MIRRORED = {"==": "==", "<=": ">=", "<": ">", ">=": "<=", ">": "<"}


class Comparer:
    """Builds the comparisons of one rule.

    Some use an operand more than once, and nesting those could make a short rule a huge
    expression. They share a `budget` of nodes.
    """

    def __init__(self, scope: Scope, budget: int) -> None:
        self._scope = scope
        self._budget = budget

    def chain(self, operands: Sequence[Term], operators: Sequence[str]) -> Number:
        """As in Python, `a < b < c` is `a < b and b < c`."""
        at = operands[0].at
        if len(operators) == 1:
            return self._compare(operands[0], operators[0], operands[1])
        links = list(map(self._compare, operands, operators, operands[1:]))
        self._spend(at, sum(link.size for link in links))
        match [link.expression for link in links]:
            case [Between(one, least, None), Between(other, None, most)] if one == other:
                return built(at, Between(one, least, most), links[:1])
        return logic(at, "and", links)

    def all_different(self, at: int, terms: Sequence[Term]) -> Number:
        if len(terms) < 2:
            return constant(at, 1)
        if all(isinstance(term, Number) for term in terms):
            return call(at, "all_different", [number(term) for term in terms])
        if len(variables := _variables(terms)) == len(terms):
            return Number(at, Call("all_different", variables), depth=2, size=len(terms))
        self._spend(at, len(terms) * sum(map(size_of, terms)))
        return logic(at, "and", [self._compare(a, "!=", b) for a, b in combinations(terms, 2)])

    def _compare(self, left: Term, operator: str, right: Term) -> Number:
        match operator:
            case "==":
                return self._equal(left, right)
            case "in":
                return self._among(left, right)
            case "!=" | "not in":
                holds = self._equal(left, right) if operator == "!=" else self._among(left, right)
                return logic(left.at, "not", [holds])
        return _order(number(left), operator, number(right))

    def _equal(self, left: Term, right: Term) -> Number:
        at = left.at
        if isinstance(left, Number) and isinstance(right, Number):
            return _order(left, "==", right)
        for one, other in (left, right), (right, left):
            if isinstance(one, TextChoice):
                self._spend(at, one.condition.size + size_of(other))
                branches = self._equal(one.then, other), self._equal(one.otherwise, other)
                return call(at, "if", [one.condition, *branches])
        for one, other in (left, right), (right, left):
            if isinstance(one, TextVariable) and (value := _literal(other)) is not None:
                self._scope.check_value(one.expression.index, value, other.at)
                return Number(at, Among(one.expression, (value,)), depth=2, size=2)
            if isinstance(other, String) and (variable := _variables([one])):
                self._scope.check_value(variable[0].index, other.value, other.at)
                return constant(at, 0)
        if len(variables := _variables([left, right])) == 2:
            return Number(at, Call("not", (Call("all_different", variables),)), depth=3, size=4)
        if _literal(left) is not None and _literal(right) is not None:
            return constant(at, int(_literal(left) == _literal(right)))
        for side in left, right:
            if isinstance(side, Items):
                raise Fault(side.at, "a list cannot be compared. Write `x in [1, 2]`.")
        raise Fault(
            right.at,
            "this compares text with a computed number. For a variable whose name needs quotes, "
            "write var('its name').",
        )

    def _among(self, left: Term, right: Term) -> Number:
        if not isinstance(right, Items):
            raise Fault(right.at, "`in` needs a list, as in `x in [1, 2]`.")
        values = [value for term in right.terms if (value := _literal(term)) is not None]
        if values and len(values) == len(right.terms):
            distinct = tuple(dict.fromkeys(values))
            if isinstance(left, Number) and not any(isinstance(each, str) for each in distinct):
                return built(left.at, Among(left.expression, distinct), [left])
            if isinstance(left, TextVariable):
                for term, value in zip(right.terms, values, strict=True):
                    self._scope.check_value(left.expression.index, value, term.at)
                return Number(left.at, Among(left.expression, distinct), depth=2, size=2)
        self._spend(left.at, size_of(left) * sum(map(size_of, right.terms)))
        return logic(left.at, "or", [self._equal(left, term) for term in right.terms])

    def _spend(self, at: int, size: int) -> None:
        self._budget -= size
        if self._budget < 0:
            raise Fault(
                at,
                "this comparison repeats its operands too often. Give the largest of them a "
                "variable of its own.",
            )


def _order(left: Number, operator: str, right: Number) -> Number:
    at = left.at
    if isinstance(left.expression, int):
        left, operator, right = right, MIRRORED[operator], left
    difference = add(at, [left, right], [1, -1])
    operand, offset = difference.expression, 0
    if isinstance(operand, Sum):
        offset = operand.constant
        is_bare = operand.coefficients == (1,)
        operand = operand.terms[0] if is_bare else Sum(operand.terms, operand.coefficients)
    least, most = (None if limit is None else limit - offset for limit in DIFFERENCES[operator])
    return built(at, Between(operand, least, most), [difference])


def _literal(term: Term) -> Value | None:
    if isinstance(term, Number) and isinstance(term.expression, int):
        return term.expression
    return term.value if isinstance(term, String) else None


def _variables(terms: Sequence[Term]) -> tuple[Variable, ...]:
    """Those of the terms that are a variable and no more."""
    expressions = (term.expression for term in terms if isinstance(term, Number | TextVariable))
    return tuple([each for each in expressions if isinstance(each, Variable)])
