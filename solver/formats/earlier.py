"""Models as formats 1 and 2 stored them. They held their source, which is read again."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.formats.json.csp import read_csp
from solver.formats.opb.model import model_of
from solver.limits import MAX_LITERALS, MAX_VARIABLES, Limits
from solver.problems import Csp
from solver.problems.sums import Sums

UNLIMITED = Limits(max_variables=MAX_VARIABLES, max_literals=MAX_LITERALS)


def read_stored_model(fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Csp:
    names, objective = fields["names"], fields.get("objective")
    if arrays:
        sums = Sums.from_parts(len(names), [fields["max_cost"], 0, 0], arrays)
        return model_of(
            tuple(names), _with_objective(sums, *objective[:2]) if objective else sums, {}
        )
    document = {
        "domains": dict(zip(names, fields["domains"], strict=True)),
        "constraints": [_constraint(names, *each) for each in fields["constraints"]],
    }
    if objective:
        document["maximize" if objective[1] else "minimize"] = objective[3]
    problem = read_csp(document, UNLIMITED, mending=False).problem
    assert isinstance(problem, Csp)
    return problem


def _constraint(names: list[str], kind: str, first: Any, second: Any, *rest: Any) -> dict[str, Any]:
    if kind == "rule":
        fields = {"rule": second}
    elif kind == "linear":
        terms = {names[variable]: times for variable, times in zip(first, second, strict=True)}
        fields, rest = {"type": kind, "terms": terms, "min": rest[0], "max": rest[1]}, rest[2:]
    else:
        tuples = None if kind == "all_different" else second
        fields = {"type": kind, "scope": [names[each] for each in first], "tuples": tuples}
    fields.update(zip(("name", "weight"), rest, strict=False))
    return {key: value for key, value in fields.items() if value is not None}


def _with_objective(sums: Sums, expression: Any, maximize: bool) -> Sums:
    """It was a number, or a sum of variables and of products that are among the columns."""
    _, terms, coefficients, constant = (
        ("", [], [], expression) if isinstance(expression, int) else expression
    )
    first = sums.products.variables
    products = {tuple(literals): column for column, literals in enumerate(sums.products, first)}

    def literal(factor: Any) -> int:
        return int(factor[1] + 1 if factor[0] == "variable" else -literal(factor[1][0]))

    columns = [of if tag == "variable" else products[tuple(map(literal, of))] for tag, of in terms]
    return sums._replace(
        columns=np.append(sums.columns, np.array(columns, np.int32)),
        coefficients=np.append(sums.coefficients, np.array(coefficients, np.int64)),
        sign=-1 if maximize else 1,
        constant=constant,
    )
