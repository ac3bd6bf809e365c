"""The solver as a Python library."""

import io
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver import formats
from solver.algorithms import parse_parameters
from solver.errors import InputError, excerpt
from solver.formats.changes import Change, changed
from solver.formats.reading import Reading
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Kind, Problem
from solver.problems.result import Result
from solver.questions.after import answer_of, with_earlier
from solver.questions.cache import Cache
from solver.questions.loaded import MAX_LOADED, Loaded
from solver.questions.vocabulary import vocabulary_of
from solver.run.driver import Progress
from solver.solving import list_solutions, run

__all__ = ["InputWarning", "Limits", "Progress", "Result", "read", "solve"]

CACHE_BYTES = 2**28
_recent: Cache[Loaded] = Cache(CACHE_BYTES, MAX_LOADED)


class InputWarning(UserWarning):
    """The input was irregular, and the reader had to repair it or guess what was meant."""


def solve(
    problem: object,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    kind: Kind | None = None,
    strict: bool = False,
    lenient: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    add: Mapping[str, Any] | None = None,
    drop: Iterable[int | str] | str | None = None,
    data: Mapping[str, Any] | None = None,
    after: Result | None = None,
    **parameters: Any,
) -> Result:
    """Solve anything that `read` takes, with the parameters of the HTTP API.

    `on_progress` is called ten times a second. Setting `cancel` ends the run with the best so
    far. A faulty problem or parameter raises InputError, and the reader's warnings are issued
    as InputWarning. `after` takes an earlier result, whose answer is used as `initial`.
    """
    change: dict[str, Any] = {"add": add, "drop": drop, "data": data}
    reading = read(problem, kind=kind, strict=strict, lenient=lenient, limits=limits, **change)
    for warning in reading.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    found = reading.problem
    if after is not None:
        if not isinstance(after, Result):
            raise InputError(f"`after` is {excerpt(after)}. Give the result of an earlier `solve`.")
        parameters = with_earlier(answer_of(after), vocabulary_of(found), parameters)
    in_force = parse_parameters(found.kind, found.variables, parameters, limits)
    # What the caller has read and kept is likely to be asked about again.
    kept = in_force.asks_oracle and found is getattr(problem, "problem", problem)
    loaded = (kept and _recent.get(found)) or Loaded(found)
    result = run(loaded, in_force, on_progress=on_progress, cancel=cancel, limits=limits)
    if kept:
        _recent.put(found, loaded)
    if result.count is not None:
        return replace(result, **list_solutions(found, in_force, result))
    return result


def read(
    problem: object,
    *,
    kind: Kind | None = None,
    strict: bool = False,
    lenient: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    add: Mapping[str, Any] | str | None = None,
    drop: Iterable[int | str] | str | None = None,
    data: Mapping[str, Any] | str | None = None,
) -> Reading:
    """Read a problem once, for many runs. The result has `problem` and `warnings`.

    It takes a path, a file's bytes, a binary file, DIMACS text of several lines, a mapping as in
    the JSON forms, a list of clauses, a PySAT CNF or WCNF, or what it has read before.
    `add`, `drop` and `data` give a changed copy.
    """
    source, change = _as_source(problem), Change.take({"add": add, "drop": drop, "data": data})
    how: dict[str, Any] = {"kind": kind, "strict": strict, "lenient": lenient}
    if isinstance(source, Reading):
        reading = source.as_asked(**how)
    elif isinstance(source, Mapping):
        reading = formats.read_document(source, limits=limits, **how)
    else:
        reading = formats.read(source, limits=limits, **how)
    return changed(reading, change, limits).as_asked(None, strict, lenient) if change else reading


def _as_source(problem: Any) -> Any:
    if isinstance(problem, Problem):
        return Reading(problem)
    if isinstance(problem, str) and "\n" in problem:
        return problem.encode(errors="replace")
    if isinstance(problem, str | os.PathLike):
        return Path(problem)
    if isinstance(problem, io.TextIOBase):
        return problem.read().encode(errors="replace")
    if isinstance(problem, Reading | Mapping | bytes | bytearray) or hasattr(problem, "read"):
        return problem
    if hasattr(problem, "nv"):
        return _from_pysat(problem)
    if isinstance(problem, Iterable):
        return {"clauses": list(problem)}
    raise InputError(f"{excerpt(problem)} is not a problem. Give a path, bytes or clauses.")


def _from_pysat(formula: Any) -> dict[str, Any]:
    if getattr(formula, "atmosts", None) or getattr(formula, "atms", None):
        raise InputError("Cardinality constraints are not supported. Encode them as clauses.")
    if hasattr(formula, "soft"):  # PySAT reads a weight such as 2.0 as a Decimal.
        weights = (int(w) if w % 1 == 0 else w for w in formula.wght)
        soft = list(zip(weights, formula.soft, strict=True))
        return {"hard": formula.hard, "soft": soft, "variables": formula.nv}
    return {"clauses": formula.clauses, "variables": formula.nv}
