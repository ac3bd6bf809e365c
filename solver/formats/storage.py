"""A problem as bytes. Equal problems give equal bytes, so their hash can name a problem.

The bytes are one line of JSON, then the arrays that it describes, little-endian.
"""

import hashlib
import io
import json
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from solver.arrays import Sliced
from solver.problems import KINDS, Problem

FORMAT = 3
WHOLE_BYTES = 2**20  # Less is not worth reading in parts.


def encode(problem: Problem) -> Iterator[memoryview]:
    """The bytes in pieces, which share the problem's memory."""
    fields, arrays = problem.to_parts()
    layout = [(array.dtype.str, array.shape) for array in arrays]
    header = {"format": FORMAT, "kind": problem.kind, **fields, "arrays": layout}
    yield memoryview(json.dumps(header, separators=(",", ":")).encode() + b"\n")
    for array in arrays:
        yield _bytes_of(array)


def identify(problem: Problem) -> str:
    digest = hashlib.sha256()
    for piece in encode(problem):
        digest.update(piece)
    return digest.hexdigest()[:32]


def decode(stream: io.BufferedIOBase) -> Problem:
    """The arrays are fresh, and so aligned and writable, as the kernels were compiled for."""
    header = _read_header(stream.readline())
    arrays = [_read_array(stream, dtype, shape) for dtype, shape in header["arrays"]]
    return _assemble(header, arrays)


def browse(open_stream: Callable[[], io.BufferedIOBase]) -> Problem:
    """A problem only to write out or to look at: its long arrays are read as they are sliced."""
    stream = open_stream()
    line = stream.readline()
    header, offset = _read_header(line), len(line)
    sizes = [np.dtype(dtype).itemsize * math.prod(shape) for dtype, shape in header["arrays"]]
    if header["kind"] == "csp" or sum(sizes) < WHOLE_BYTES:
        arrays: list[Any] = [_read_array(stream, *each) for each in header["arrays"]]
    else:
        starts = accumulate(sizes, initial=offset)
        arrays = [_StoredArray(open_stream, next(starts), *each) for each in header["arrays"]]
    return _assemble(header, arrays)


def _assemble(header: dict[str, Any], arrays: list[NDArray[Any]]) -> Problem:
    if header["kind"] == "csp" and header["format"] < 3:
        from solver.formats.earlier import read_stored_model  # It is slow to import.

        return read_stored_model(header, arrays)
    return KINDS[header["kind"]].from_parts(header, arrays)


class _StoredArray(Sliced):
    """Slices may overlap. One that starts before the last one did costs a new pass."""

    def __init__(
        self,
        open_stream: Callable[[], io.BufferedIOBase],
        offset: int,
        dtype: str,
        shape: list[int],
    ) -> None:
        self._open_stream, self._offset = open_stream, offset
        self._length, *row = shape
        self._held = np.empty((0, *row), dtype)
        self._held_from = 0
        self._stream: io.BufferedIOBase | None = None

    def __len__(self) -> int:
        return self._length

    def between(self, start: int, stop: int) -> NDArray[Any]:
        if not self._stream or start < self._held_from:
            self._stream = self._open_stream()
            for skipped in range(0, self._offset, WHOLE_BYTES):
                self._stream.read(min(WHOLE_BYTES, self._offset - skipped))
            self._held, self._held_from = self._held[:0], 0
        missing = max(stop - self._held_from - len(self._held), 0)
        more = _read_array(self._stream, self._held.dtype, (missing, *self._held.shape[1:]))
        self._held = np.concatenate([self._held, more])[start - self._held_from :]
        self._held_from = start
        return self._held[: stop - start]


def _read_header(line: bytes) -> dict[str, Any]:
    header: dict[str, Any] = json.loads(line)
    if header["format"] > FORMAT:
        raise ValueError(
            f"The problem is stored in format {header['format']}, "
            f"and this release reads up to {FORMAT}: upgrade innsat."
        )
    return header


def _read_array(stream: io.BufferedIOBase, dtype: DTypeLike, shape: Sequence[int]) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    if stream.readinto(_bytes_of(array)) != array.nbytes:
        raise ValueError("The stored problem is cut short.")
    return array


def _bytes_of(array: NDArray[Any]) -> memoryview:
    return array.ravel().view(np.uint8).data
