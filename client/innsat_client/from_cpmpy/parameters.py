"""Parameters that mention CPMpy's variables, in the service's terms."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import is_int
from cpmpy.expressions.variables import NegBoolView
from cpmpy.transformations.get_variables import get_variables_model

from innsat_client.from_cpmpy.document import to_document
from innsat_client.from_cpmpy.rules import is_variable
from innsat_client.models import Json


def to_request(model: Any, parameters: Json, variables: Iterable[Any] = ()) -> tuple[Json, Json]:
    if parameters.get("over") is None and any(
        map(parameters.get, ("solutions", "samples", "forced"))
    ):
        # The variables that the translation adds must not tell two solutions apart.
        parameters = {**parameters, "over": get_variables_model(model)}
    mentioned = list(variables)  # The model's constraints need not have them all.
    parameters = by_name(parameters, mentioned)
    return to_document(model, mentioned), parameters


def by_name(parameters: Json, mentioned: list[Any] | None = None) -> Json:
    """What has nothing of CPMpy's in it stays as it is. The variables are added to `mentioned`."""

    def name(variable: Any) -> Any:
        if not isinstance(variable, Expression):
            return variable
        if not is_variable(variable):
            raise ValueError(f"{variable} is not a variable.")
        if mentioned is not None:
            mentioned.append(variable)
        return str(variable.name)

    named = dict(parameters)
    for key in ("over", "assume", "initial"):
        given = parameters.get(key)
        if isinstance(given, Iterator):
            given = named[key] = list(given)
        items = list(_flat(given))
        if not any(isinstance(item, Expression) for item in items):
            continue
        if key == "over":
            named[key] = list(map(name, items))
        elif isinstance(given, Mapping):
            named[key] = {name(variable): value for variable, value in given.items()}
        else:
            named[key] = [f"{name(variable)}={value}" for variable, value in map(fixes, items)]
    return named


def fixes(assumption: Any) -> tuple[Any, Any]:
    """The variable that `p`, `~p` or `x == 3` fixes, and its value."""
    if isinstance(assumption, NegBoolView):
        return ~assumption, False
    if is_variable(assumption) and assumption.is_bool():
        return assumption, True
    if getattr(assumption, "name", None) == "==" and not is_variable(assumption):
        variable, value = assumption.args
        if is_variable(variable) and is_int(value):
            return variable, bool(value) if variable.is_bool() and value in (0, 1) else int(value)
    raise ValueError(f"{assumption} does not fix one variable, as `p`, `~p` and `x == 3` do.")


def _flat(given: Any) -> Iterator[Any]:
    if isinstance(given, np.ndarray):
        yield from given.flat if given.dtype == object else ()
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        for item in given:
            yield from (item,) if isinstance(item, int | str) else _flat(item)
    else:
        yield given
