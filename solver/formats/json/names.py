"""The `names` of a formula's variables: a list in their order, or an object."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from solver.errors import InputError, excerpt
from solver.formats.reading import Reading, too_high
from solver.limits import Limits
from solver.problems import Formula, WeightedFormula
from solver.problems.formula import MAX_NAME_LENGTH

NUMBER = re.compile(r"[-+]?[0-9]+")
# A name has to fit on a comment line, where blanks around it would be lost.
NAME = re.compile(r"(?!\s)[^\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+(?<!\s)")
ADVICE = 'Write ["engine", "towbar"], {"1": "engine"} or {"engine": 1}.'


def with_names(reading: Reading, document: Mapping[str, Any], limits: Limits) -> Reading:
    """Name the variables of a formula. One that has a name exists, even if no clause uses it."""
    if document.get("names") is None:
        return reading
    problem = reading.problem
    assert isinstance(problem, Formula | WeightedFormula)
    names = _read_names(document["names"])
    highest = max(names, default=0)
    if highest > limits.max_variables:
        raise too_high(f"`names` has the variable {excerpt(highest)}", highest, limits)
    if highest > problem.variables and document.get("variables") is not None:
        raise InputError(
            f"`names` has the variable {highest}, but `variables` says {document['variables']}."
        )
    changes: dict[str, Any] = {"variables": max(problem.variables, highest), "names": names}
    if isinstance(problem, Formula):
        return reading._replace(problem=replace(problem, **changes))
    return reading._replace(problem=replace(problem, formula=replace(problem.formula, **changes)))


def _read_names(written: object) -> dict[int, str]:
    names: dict[int, str] = {}
    taken: set[str] = set()
    for variable, name in _pairs(written):
        if not isinstance(variable, Integral) or isinstance(variable, bool) or int(variable) < 1:
            raise InputError(
                f"`names` has {excerpt(variable)} for a variable, but they count from 1. {ADVICE}"
            )
        if not _is_name(name):
            raise InputError(
                f"`names` has {excerpt(name)}, but a name is one line of text, of at most "
                f"{MAX_NAME_LENGTH:,} characters. "
                "It cannot be a number, or start or end with a space."
            )
        if name in taken:
            raise InputError(f"`names` gives two variables the name {excerpt(name)}.")
        if int(variable) in names:
            raise InputError(f"`names` gives the variable {excerpt(variable)} two names.")
        names[int(variable)] = str(name)
        taken.add(name)
    return dict(sorted(names.items()))


def _pairs(written: object) -> Iterable[tuple[Any, Any]]:
    if isinstance(written, list | tuple):
        return [(i, name) for i, name in enumerate(written, 1) if name is not None]
    if not isinstance(written, Mapping):
        raise InputError(f"`names` is {excerpt(written)}. {ADVICE}")
    return [
        (_as_number(key), value) if isinstance(value, str) else (value, key)
        for key, value in written.items()
    ]


def _as_number(key: object) -> object:
    return int(key) if isinstance(key, str) and len(key) < 20 and NUMBER.fullmatch(key) else key


def _is_name(name: object) -> bool:
    if not isinstance(name, str) or len(name) > MAX_NAME_LENGTH:
        return False
    return bool(NAME.fullmatch(name)) and not NUMBER.fullmatch(name)
