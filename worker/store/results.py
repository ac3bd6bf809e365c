"""A result as it is stored, in three parts, so that a reader fetches only what it shows.

The figures are its small fields, the details its large ones, and the answer is the assignment.
A field that is added to Result needs nothing here, as long as it has a default.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np
import orjson
import zstandard

from solver.arrays import Int32s, Sliced
from solver.problems import KINDS
from solver.problems.result import Result, Stop
from worker.model import ProblemSummary
from worker.store.blobs.layout import Chunk

FIGURE_BYTES = 120
WHOLE_VARIABLES = 1_000_000  # A longer assignment is unpacked as it is sent.
KEPT_ELSEWHERE = ("stop", "trace", "streams")


class PackedResult(NamedTuple):
    figures: bytes = b""
    details: bytes = b""
    answer: bytes = b""


def pack_result(result: Result) -> PackedResult:
    answer_field = "values" if result.assignment is None else "assignment"
    figures: dict[str, orjson.Fragment] = {}
    details: dict[str, orjson.Fragment] = {}
    for field in fields(result):
        value = getattr(result, field.name)
        if field.name not in (answer_field, *KEPT_ELSEWHERE) and value is not field.default:
            text = _to_json(value)
            (figures if len(text) <= FIGURE_BYTES else details)[field.name] = orjson.Fragment(text)
    packed_details = zstandard.compress(orjson.dumps(details), 1) if details else b""
    return PackedResult(orjson.dumps(figures), packed_details, _pack_answer(result))


def unpack_result(packed: PackedResult, problem: ProblemSummary, stop: Stop | None) -> Result:
    """Parts that are empty are left out."""
    found = orjson.loads(packed.figures)
    if packed.details:
        found |= orjson.loads(zstandard.decompress(packed.details))
    answer = _unpack_answer(packed.answer, problem) if packed.answer else {}
    return Result(**_restore_fields(Result, found) | answer, stop=stop)


def bulk_of(details: bytes, answer: bytes) -> Iterator[Chunk]:
    """The chunks of a result's blob."""
    return iter([Chunk(0, 1, details), Chunk(1, 1, answer)])


def _pack_answer(result: Result) -> bytes:
    if result.assignment is not None:
        # The spare bit keeps the answer to a formula with no variables from being empty.
        return np.packbits(np.append(result.assignment > 0, False)).tobytes()
    return b"" if result.values is None else zstandard.compress(_to_json(result.values), 1)


def _unpack_answer(answer: bytes, problem: ProblemSummary) -> dict[str, Any]:
    if KINDS[problem.kind].answer_field == "values":
        return {"values": orjson.loads(zstandard.decompress(answer))}
    literals = _Literals(answer, problem.variables)
    return {"assignment": literals if problem.variables > WHOLE_VARIABLES else literals[:]}


class _Literals(Sliced):
    """An assignment kept as bits, which take a thirty-second of the memory."""

    def __init__(self, bits: bytes, variables: int) -> None:
        self._bits, self._variables = np.frombuffer(bits, np.uint8), variables

    def __len__(self) -> int:
        return self._variables

    def between(self, start: int, stop: int) -> Int32s:
        values = np.unpackbits(self._bits[start // 8 : stop // 8 + 1])[start % 8 :][: stop - start]
        variables = np.arange(start + 1, stop + 1, dtype=np.int32)
        return np.where(values, variables, -variables)


def _to_json(value: object) -> bytes:
    """orjson leaves a named tuple, and an array that is not contiguous, to `default`."""
    return orjson.dumps(value, default=list, option=orjson.OPT_SERIALIZE_NUMPY)


_annotations = cache(get_type_hints)


def _restore_fields(kind: Any, found: dict[str, Any]) -> dict[str, Any]:
    annotations = _annotations(kind)
    return {name: _restore(annotations[name], value) for name, value in found.items()}


def _restore(annotation: Any, value: Any) -> Any:
    """Turn JSON's lists and objects back into the arrays, tuples and classes that they were."""
    if not isinstance(value, list | dict):
        return value
    is_union = get_origin(annotation) in (Union, UnionType)
    for option in map(_expanded, get_args(annotation) if is_union else [annotation]):
        kind = get_origin(option) or option
        if isinstance(value, dict):
            if isinstance(kind, type) and is_dataclass(kind):
                return kind(**_restore_fields(kind, value))
        elif kind is np.ndarray:
            return np.array(value, get_args(get_args(option)[1])[0])
        elif kind is tuple:
            return tuple(value)
        elif hasattr(kind, "_fields"):
            return kind(**_restore_fields(kind, dict(zip(kind._fields, value, strict=True))))
    return value


def _expanded(annotation: Any) -> Any:
    """What an alias made with a `type` statement stands for. NumPy 2.5's NDArray is one."""
    meaning = getattr(get_origin(annotation), "__value__", None)
    return annotation if meaning is None else meaning[get_args(annotation)]
