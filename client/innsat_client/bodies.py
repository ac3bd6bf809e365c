"""Problems and parameters as the body of a request, in a form that can be sent again."""

import io
import json
import os
import shutil
import tarfile
import tempfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack
from decimal import Decimal
from itertools import chain, repeat
from pathlib import Path
from typing import IO, Any, Protocol, TypeAlias

from innsat_client import from_dimod
from innsat_client.models import Job, Json, Problem, Result

SMALL_FILE = 2**20  # Read at once, so that a batch of thousands keeps few files open.
MAX_JSON_NUMBERS = 5_000_000  # A longer WCNF could pass the service's limit on JSON, so it is text.


class PySatFormula(Protocol):
    nv: int


class CpmpyModel(Protocol):
    objective_is_min: bool | None


class QuadraticModel(Protocol):
    @property
    def vartype(self) -> Any: ...


File: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes]
AnyProblem: TypeAlias = (
    File
    | Problem
    | PySatFormula
    | CpmpyModel
    | QuadraticModel
    | Mapping[str, Any]
    | Iterable[Iterable[int]]
)


def problem_body(problem: AnyProblem | None, parameters: Json, cleanup: ExitStack) -> Json:
    """Arguments for httpx. Files that they refer to stay open until `cleanup` is left."""
    if isinstance(after := parameters.get("after"), Job | Result):
        parameters = {**parameters, "after": after.id if isinstance(after, Job) else after.job_id}
    if problem is None:
        problem = {}
    if hasattr(problem, "nv"):
        problem = _from_pysat(problem)
    if from_dimod.is_bqm(problem):
        problem, parameters = from_dimod.to_request(problem, parameters)
    if is_cpmpy(problem):
        from innsat_client import from_cpmpy

        problem, parameters = from_cpmpy.to_request(problem, parameters)
    elif _mentions_cpmpy(parameters):  # A stored problem may have been a CPMpy model.
        from innsat_client import from_cpmpy

        parameters = from_cpmpy.by_name(parameters)
    if _is_file(problem):
        return _form([problem], parameters, cleanup)
    if isinstance(problem, Problem):
        problem = {"problem_id": problem.id}
    document = problem if isinstance(problem, Mapping) else {"clauses": problem}
    if "data" in document and parameters.get("data"):  # One JSON object cannot hold both.
        return _form([json.dumps(document, default=_plain).encode()], parameters, cleanup)
    parameters = {name: value for name, value in parameters.items() if value is not None}
    return {"content": json.dumps({**document, **parameters}, default=_plain).encode()}


def batch_body(files: Any, parameters: Json, cleanup: ExitStack) -> Json:
    if isinstance(files, str | os.PathLike) and Path(files).is_dir():
        folder, files = Path(files), _temporary_file(cleanup)
        with tarfile.open(fileobj=files, mode="w", dereference=True) as archive:
            archive.add(folder, ".")  # In an archive, the service passes over READMEs and litter.
    return _form([files] if _is_file(files) else files, parameters, cleanup)


def is_cpmpy(problem: object) -> bool:
    return hasattr(problem, "objective_is_min")


def _mentions_cpmpy(parameters: Json) -> bool:
    given = (parameters.get(key) for key in ("over", "assume", "initial"))
    items = chain.from_iterable(each if isinstance(each, Collection) else [each] for each in given)
    return any(kind.__module__.startswith("cpmpy.") for kind in set(map(type, items)))


def _is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike | bytes) or hasattr(value, "read")


def _form(files: Iterable[Any], parameters: Json, cleanup: ExitStack) -> Json:
    fields = {
        name: value if isinstance(value, str) else json.dumps(value, default=_plain)
        for name, value in parameters.items()
        if value is not None
    }
    return {"data": fields, "files": [("file", _part(file, cleanup)) for file in files]}


def _part(file: Any, cleanup: ExitStack) -> tuple[str, bytes | IO[bytes]]:
    if isinstance(file, str) and "\n" in file:
        file = file.encode()
    if isinstance(file, bytes):
        return "upload", file
    if isinstance(file, str | os.PathLike):
        path = Path(file)
        is_small = path.stat().st_size < SMALL_FILE
        return path.name, path.read_bytes() if is_small else cleanup.enter_context(path.open("rb"))
    name = Path(str(getattr(file, "name", "upload"))).name
    if isinstance(file, io.BytesIO | io.BufferedReader | io.BufferedRandom) and file.seekable():
        file.flush()
        return name, file
    # A pipe cannot be read again for a retry, and a decompressor's size is not its file's.
    copy = _temporary_file(cleanup)
    shutil.copyfileobj(file, copy)
    copy.flush()
    return name, copy


def _temporary_file(cleanup: ExitStack) -> IO[bytes]:
    return cleanup.enter_context(tempfile.TemporaryFile())


def _plain(value: Any) -> Any:
    """JSON for NumPy's arrays and numbers, decimals, sets and generators."""
    if isinstance(value, Decimal):
        if Decimal(str(double := float(value))) != value:
            raise ValueError(f"A double cannot hold {value}. Round it, or send a JSON file.")
        return double
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _from_pysat(formula: Any) -> bytes | Json:
    if getattr(formula, "atmosts", None) or getattr(formula, "atms", None):
        raise ValueError("The service takes no cardinality constraints: encode them as clauses.")
    if not hasattr(formula, "soft"):
        return {"clauses": formula.clauses, "variables": formula.nv}
    weights = (int(weight) if weight % 1 == 0 else float(weight) for weight in formula.wght)
    soft = list(zip(weights, formula.soft, strict=True))
    if sum(len(clause) + 2 for clause in chain(formula.hard, formula.soft)) <= MAX_JSON_NUMBERS:
        return {"hard": formula.hard, "soft": soft, "variables": formula.nv}
    lines = [f"p wcnf {formula.nv} {len(formula.hard) + len(soft)}"]
    for weight, clause in chain(zip(repeat("h"), formula.hard), soft):
        lines.append(f"{weight} {' '.join(map(str, clause))} 0")
    return "\n".join(lines).encode()
