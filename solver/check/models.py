"""Evaluate a model as it was read, in exact integers and apart from any encoding."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Values
from solver.problems import HARD, Constraint, Csp
from solver.problems.constraints import AnyConstraint, Linear, Rule
from solver.problems.domains import Value
from solver.problems.expressions import Among, Between, Call, Expression, Sum, Variable
from solver.problems.score import Score
from solver.problems.sums import Sums

OPERATORS: dict[str, Any] = {
    "not": lambda values: not values[0],
    "and": all,
    "or": any,
    "xor": lambda values: sum(values) % 2,
    "all_different": lambda values: len(set(values)) == len(values),
    "if": lambda values: values[1] if values[0] else values[2],
    "product": prod,
    "min": min,
    "max": max,
    "abs": lambda values: abs(values[0]),
}


def score(problem: Csp, values: Values) -> Score:
    chosen = _chosen(problem, values)
    weights = _broken(problem, chosen).values()
    cost = sum(weight or 0 for weight in weights)
    if objective := problem.objective:
        cost += objective.sign * evaluate(objective.expression, chosen) - objective.floor
    return Score(sum(weight is None for weight in weights), cost)


def broken(problem: Csp, values: Values) -> list[int]:
    """The places of the constraints, hard or soft, that do not hold."""
    return list(_broken(problem, _chosen(problem, values)))


def penalty(problem: Csp, values: Values) -> int:
    """The weights of the broken soft constraints."""
    return sum(weight or 0 for weight in _broken(problem, _chosen(problem, values)).values())


def holds(constraint: AnyConstraint, chosen: Sequence[Any]) -> bool:
    match constraint:
        case Rule(expression):
            return bool(evaluate(expression, chosen))
        case Linear(scope, coefficients, least, most):
            terms = zip(scope, coefficients, strict=True)
            return _between(sum(chosen[i] * coefficient for i, coefficient in terms), least, most)
        case Constraint(type_, scope, tuples):
            row = tuple(chosen[variable] for variable in scope)
            if type_ == "all_different":
                return len(set(row)) == len(row)
            return (row in tuples) == (type_ == "allowed")


def evaluate(expression: Expression, chosen: Sequence[Value]) -> Any:
    match expression:
        case Variable(index):
            return chosen[index]
        case Among(operand, values):
            return evaluate(operand, chosen) in values
        case Between(operand, least, most):
            return _between(evaluate(operand, chosen), least, most)
        case Sum(terms, coefficients, constant):
            pairs = zip(terms, coefficients, strict=True)
            return constant + sum(evaluate(term, chosen) * times for term, times in pairs)
        case Call(operator, operands):
            return OPERATORS[operator]([evaluate(each, chosen) for each in operands])
    return expression


def _between(value: int, least: int | None, most: int | None) -> bool:
    return (least is None or least <= value) and (most is None or value <= most)


def _chosen(problem: Csp, values: Values) -> list[Value]:
    if values.min(initial=0) < 0:  # Python would count from the end of the domain.
        raise IndexError("a value lies before the start of its domain")
    return [domain[i] for domain, i in zip(problem.domains, values.tolist(), strict=True)]


def _broken(problem: Csp, chosen: list[Value]) -> dict[int, int | None]:
    """The weight of each broken constraint, by its place."""
    constraints = problem.constraints
    if not isinstance(constraints, Sums):
        return {i: each.weight for i, each in enumerate(constraints) if not holds(each, chosen)}
    rows = np.flatnonzero(_broken_rows(constraints, np.array(chosen, bool)))
    weights = [None if each == HARD else each for each in constraints.weights[rows].tolist()]
    found = dict(zip(rows.tolist(), weights, strict=True))
    if not _between(sum(weight or 0 for weight in weights), None, constraints.max_cost):
        found[len(constraints) - 1] = None
    return found


def _broken_rows(sums: Sums, true: NDArray[np.bool_]) -> NDArray[np.bool_]:
    literals = sums.products.literals
    false_factors = _totals(true[np.abs(literals) - 1] != (literals > 0), sums.products.starts)
    columns = np.concatenate([true, false_factors == 0])
    totals = _totals(sums.coefficients * columns[sums.columns], sums.starts)
    return (totals < sums.mins) | (totals > sums.maxes)


def _totals(terms: NDArray[Any], starts: NDArray[Any]) -> NDArray[np.int64]:
    """The running total may wrap around. Each difference is still exact, as a row fits 64 bits."""
    running = np.zeros(len(terms) + 1, np.int64)
    np.cumsum(terms, out=running[1:])
    totals: NDArray[np.int64] = np.diff(running[starts])
    return totals
