"""A model's stored form.

Format 1 holds listed domains and unnamed hard tables. A model that needs no more is still written
in it, so that its id stays the same. Every other model is in format 2.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.problems.base import Parts
from solver.problems.constraints import AnyConstraint, Constraint, Linear, Objective, Rule
from solver.problems.domains import BOOL, Domain, as_json, is_bool
from solver.problems.expressions import from_json, to_json
from solver.problems.formula import Formula
from solver.problems.sums import Sums

SUMS_ARRAYS = {
    "starts": "<i8",
    "columns": "<i4",
    "coefficients": "<i8",
    "mins": "<i8",
    "maxes": "<i8",
    "weights": "<i8",
}


def pack(
    names: Sequence[str],
    domains: Sequence[Domain],
    constraints: Sequence[AnyConstraint],
    objective: Objective | None,
) -> Parts:
    fields: dict[str, Any] = {"names": names, "domains": list(map(as_json, domains))}
    arrays: list[NDArray[Any]] = []
    if isinstance(constraints, Sums):
        arrays = [np.asarray(getattr(constraints, name), to) for name, to in SUMS_ARRAYS.items()]
        arrays += constraints.products.to_parts()[1]
        fields["max_cost"] = constraints.max_cost
    else:
        fields["constraints"] = list(map(_pack_constraint, constraints))
    if objective:
        expression = to_json(objective.expression)
        fields["objective"] = expression, objective.maximize, objective.floor, objective.text
    listed = all(isinstance(each, tuple) and not is_bool(each) for each in domains)
    if arrays or objective or not listed or not all(map(_is_plain, constraints)):
        fields["format"] = 2
    return fields, arrays


def unpack(
    fields: dict[str, Any], arrays: list[NDArray[Any]]
) -> tuple[tuple[str, ...], tuple[Domain, ...], Sequence[AnyConstraint], Objective | None]:
    names = tuple(fields["names"])
    constraints: Sequence[AnyConstraint]
    if arrays:
        rows = dict(zip(SUMS_ARRAYS, arrays, strict=False))
        products = Formula(len(names), arrays[-2], arrays[-1])
        constraints = Sums(**rows, products=products, max_cost=fields["max_cost"])
    else:
        constraints = tuple(_unpack_constraint(*each) for each in fields["constraints"])
    stored = fields.get("objective")
    objective = Objective(from_json(stored[0]), *stored[1:]) if stored else None
    return names, tuple(map(_unpack_domain, fields["domains"])), constraints, objective


def _unpack_domain(stored: Any) -> Domain:
    if isinstance(stored, dict):
        return range(stored["min"], stored["max"] + 1)
    return BOOL if stored == "bool" else tuple(stored)


def _is_plain(constraint: AnyConstraint) -> bool:
    unmarked = constraint.name is None and constraint.weight is None
    return unmarked and isinstance(constraint, Constraint)


def _pack_constraint(constraint: AnyConstraint) -> tuple[Any, ...]:
    marks = () if _is_plain(constraint) else (constraint.name, constraint.weight)
    match constraint:
        case Constraint(type_, scope, tuples):
            return type_, scope, tuples, *marks
        case Linear(scope, coefficients, least, most):
            return "linear", scope, coefficients, least, most, *marks
        case Rule(expression, text):
            return "rule", to_json(expression), text, *marks


def _unpack_constraint(type_: Any, first: Any, second: Any, *rest: Any) -> AnyConstraint:
    if type_ == "rule":
        return Rule(from_json(first), second, *rest)
    if type_ == "linear":
        return Linear(tuple(first), tuple(second), *rest)
    return Constraint(type_, tuple(first), tuple(map(tuple, second)), *rest)
