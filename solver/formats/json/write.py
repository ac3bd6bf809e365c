"""Models and their values as JSON, since they have no DIMACS form."""

import json
from collections.abc import Iterator
from typing import Any

from solver.problems import Csp
from solver.problems.constraints import AnyConstraint, Constraint, Linear, Rule
from solver.problems.domains import as_json


def write_csp(csp: Csp) -> Iterator[bytes]:
    document: dict[str, Any] = {
        "domains": dict(zip(csp.names, map(as_json, csp.domains), strict=True)),
        "constraints": [_constraint(each, csp.names) for each in csp.constraints],
    }
    if csp.objective:
        document["maximize" if csp.objective.maximize else "minimize"] = csp.objective.text
    yield json.dumps(document).encode() + b"\n"


def write_values(values: dict[str, Any]) -> Iterator[bytes]:
    yield f"v {json.dumps(values)}\n".encode()


def _constraint(constraint: AnyConstraint, names: tuple[str, ...]) -> dict[str, Any]:
    fields: dict[str, Any]
    match constraint:
        case Rule(text=text):
            fields = {"rule": text}
        case Linear(scope, coefficients, least, most):
            terms = {names[i]: times for i, times in zip(scope, coefficients, strict=True)}
            fields = {"type": "linear", "terms": terms, "min": least, "max": most}
        case Constraint(kind, scope, tuples):
            rows = None if kind == "all_different" else tuples
            fields = {"type": kind, "scope": [names[i] for i in scope], "tuples": rows}
    fields = {"name": constraint.name, **fields, "weight": constraint.weight}
    return {key: value for key, value in fields.items() if value is not None}
