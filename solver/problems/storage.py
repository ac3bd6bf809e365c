"""A problem as bytes. Equal problems give equal bytes, so their hash can name a problem.

The bytes are one line of JSON, then the arrays that it describes, little-endian.
"""

import hashlib
import io
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.problems import KINDS, Problem

FORMAT = 2  # The latest. A problem is in format 1 unless its fields name a later one.


def encode(problem: Problem) -> Iterator[memoryview]:
    """The bytes in pieces, which share the problem's memory."""
    fields, arrays = problem.to_parts()
    layout = [(array.dtype.str, array.shape) for array in arrays]
    header = {"format": 1, "kind": problem.kind, **fields, "arrays": layout}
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
    header = json.loads(stream.readline())
    if header["format"] > FORMAT:
        raise ValueError(
            f"The problem is stored in format {header['format']}, "
            f"and this release reads up to {FORMAT}: upgrade innsat."
        )
    arrays = [np.empty(shape, dtype) for dtype, shape in header["arrays"]]
    for array in arrays:
        if stream.readinto(_bytes_of(array)) != array.nbytes:
            raise ValueError("The stored problem is cut short.")
    return KINDS[header["kind"]].from_parts(header, arrays)


def _bytes_of(array: NDArray[Any]) -> memoryview:
    return array.ravel().view(np.uint8).data
