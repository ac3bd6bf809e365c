"""A result as it is stored, in three parts, so that a reader fetches only what it shows.

The figures are its small fields, the details its large ones, and the answer is the assignment.
The figures start with the checksums of the other two. A field that is added to Result needs
nothing here, as long as it has a default and is no array.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import orjson
import zstandard
from pydantic import ConfigDict, TypeAdapter

from solver.arrays import Int32s, Sliced
from solver.problems import KINDS
from solver.problems.result import Result, Stop
from worker.model import ProblemSummary
from worker.store.blobs.layout import Chunk
from worker.store.checksums import LENGTH, checksum, seal, unseal

FIGURE_BYTES = 120
WHOLE_VARIABLES = 1_000_000  # A longer assignment is unpacked as it is sent.
KEPT_ELSEWHERE = ("stop", "trace", "streams")
IN_BLOB = b"-" * LENGTH  # For a part that was in a blob when it was migrated. A blob checks itself.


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
    answer = _pack_answer(result)
    checksums = checksum(packed_details) + checksum(answer)
    return PackedResult(seal(checksums + orjson.dumps(figures)), packed_details, answer)


def unpack_result(
    figures: bytes, parts: Sequence[bytes], problem: ProblemSummary, stop: Stop | None
) -> Result:
    """`parts` are those that were asked for: the details, then the answer. Raises ValueError."""
    figures = unseal(figures)
    expected = figures[:LENGTH], figures[LENGTH : 2 * LENGTH]
    if any(
        each not in (checksum(part), IN_BLOB) for part, each in zip(parts, expected, strict=False)
    ):
        raise ValueError("The checksum does not match.")
    details, answer, *_ = *parts, b"", b""
    found = orjson.loads(figures[2 * LENGTH :]) | {"stop": stop}
    if details:
        found |= orjson.loads(zstandard.decompress(details))
    result = _adapter(Result).validate_python(found)
    return replace(result, **_unpack_answer(answer, problem)) if answer else result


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


@cache
def _adapter(kind: type[Result]) -> TypeAdapter[Result]:
    """Turns JSON's lists and objects back into the tuples and classes that they were."""
    wrapped: Any = kind | None  # pydantic takes no settings for a bare dataclass.
    return TypeAdapter(wrapped, config=ConfigDict(arbitrary_types_allowed=True))
