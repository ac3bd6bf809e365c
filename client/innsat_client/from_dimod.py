"""A dimod BinaryQuadraticModel as a problem, and its answer in the model's own labels.

This uses only the model's methods, so it needs no import of dimod.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from innsat_client.models import Json, Result


def is_bqm(problem: object) -> bool:
    return hasattr(problem, "vartype") and hasattr(problem, "to_numpy_vectors")


def to_request(bqm: Any, parameters: Json) -> tuple[Json, Json]:
    """The problem's JSON, and the parameters with its labels in place of the model's."""
    label_of = _labels(bqm)
    labels = list(label_of.values())
    linear, (rows, columns, biases), offset = bqm.to_numpy_vectors(list(label_of))
    fields = list(zip(labels, map(float, linear), strict=True))
    triples = zip(rows.tolist(), columns.tolist(), map(float, biases.tolist()), strict=True)
    couplings = [[labels[i], labels[j], bias] for i, j, bias in triples]
    document: Json = (
        {"h": dict(fields), "J": couplings}
        if bqm.vartype.name == "SPIN"
        else {"qubo": [[label, label, bias] for label, bias in fields] + couplings}
    )

    def known(variable: Hashable) -> str:
        if variable not in label_of:
            raise ValueError(f"The model has no variable {variable!r}.")
        return str(label_of[variable])

    parameters = dict(parameters)
    is_relabelled = any(variable != label for variable, label in label_of.items())
    for key in "assume", "initial":
        if isinstance(given := parameters.get(key), Mapping):
            parameters[key] = {known(variable): value for variable, value in given.items()}
        elif given is not None and is_relabelled:
            raise ValueError(f"With this model's labels, `{key}` must be a dict of their values.")
    if (over := parameters.get("over")) is not None and not isinstance(over, str):
        parameters["over"] = [known(variable) for variable in over]
    return document | {"offset": float(offset)}, parameters


def relabel(bqm: Any, result: Result) -> Result:
    variable_of = {str(label): variable for variable, label in _labels(bqm).items()}

    def own(values: Any) -> Any:
        return values and {variable_of[label]: value for label, value in values.items()}

    solutions = result.solutions and list(map(own, result.solutions))
    return replace(result, values=own(result.values), solutions=solutions)


def _labels(bqm: Any) -> dict[Hashable, int | str]:
    """Labels that the service takes are kept, so that a job reads well. Others become places."""
    variables = list(bqm.variables)
    if all(isinstance(each, Integral) and 0 <= int(each) < 2**53 for each in variables):
        return {each: int(each) for each in variables}
    if all(
        isinstance(each, str) and each.isprintable() and 0 < len(each) < 200 for each in variables
    ):
        return {each: str(each) for each in variables}
    return {each: place for place, each in enumerate(variables)}
