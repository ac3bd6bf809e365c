"""Binary DIMACS graphs (`.col.b`), as in the second DIMACS challenge.

The first line is the length of a preamble, which has the comments and the header. Then comes the
lower triangle of the adjacency matrix: row i has the bits 0 to i, highest first, in whole bytes.
"""

import io
import re
from collections.abc import Iterator

import numpy as np

from solver.arrays import UInt8s
from solver.errors import InputError
from solver.formats.dimacs.col import as_graph, check_edges
from solver.formats.dimacs.header import read_opening
from solver.formats.reading import Reading
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import Kind

LENGTH = re.compile(rb" *([0-9]{1,6})\r?\n")
HEADER = re.compile(rb"^p[ \t]+(edges?|col|graph)\s", re.IGNORECASE | re.MULTILINE)
ADVICE = "Copy it again as a binary file, and with curl send it by --data-binary."


def is_binary_graph(text: Text) -> bool:
    return bool(HEADER.search(_preamble(text)))


def read_binary_graph(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    preamble = _preamble(text)
    start = text.file.tell()
    opening = read_opening(Text(io.BytesIO(b"\n" + preamble)), limits)
    if not opening.header or opening.header.kind != "graph":
        raise InputError(f"The binary graph does not start with `p edge`. {ADVICE}")
    vertices = opening.header.variables
    full, extra = divmod(vertices, 8)
    size = (full + 1) * (4 * full + extra)
    if text.size - start != size:
        raise InputError(
            f"The binary graph has {text.size - start:,} bytes of edges, but its {vertices:,} "
            f"vertices take {size:,}. {ADVICE}"
        )
    bits = sum(int(np.bitwise_count(rows).sum()) for _, rows in _blocks(text, start, vertices))
    check_edges(bits, limits)

    keys, loops = bytearray(), 0
    for first, rows in _blocks(text, start, vertices):
        high, low = np.nonzero(np.unpackbits(rows, axis=1))
        high += first
        if (low > high).any():
            raise InputError(f"The binary graph has a bit past the end of a row. {ADVICE}")
        loops += int(np.count_nonzero(low == high))
        keys.extend((low << 32 | high)[low < high].data)
    weights = len(re.findall(rb"^n ", preamble, re.MULTILINE))
    tally = {"highest": vertices, "loops": loops, "first_loop_line": 0, "vertex_weights": weights}
    return as_graph(np.frombuffer(keys, np.int64), tally, opening, list(opening.warnings))


def _preamble(text: Text) -> bytes:
    """Leaves the file just after it."""
    text.file.seek(0)
    length = LENGTH.fullmatch(text.file.readline(20))
    return text.file.read(int(length[1])) if length else b""


def _blocks(text: Text, start: int, vertices: int) -> Iterator[tuple[int, UInt8s]]:
    """The rows, eight at a time, since those have the same width."""
    text.file.seek(start)
    for first in range(0, vertices, 8):
        count, width = min(8, vertices - first), first // 8 + 1
        yield first, np.frombuffer(text.file.read(count * width), np.uint8).reshape(count, width)
