"""The bytes of a blob: its chunks, an index of them, and the index's length and checksum.

The index gives each chunk's rows, size and checksum, so any range can be read and checked alone.
"""

import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from worker.errors import Damaged

ENTRY = struct.Struct("<III")
ENDING = struct.Struct("<II")
TAIL_BYTES = 2**16  # The first read, which for most blobs is the only one.
READ_BYTES = 2**20


class Chunk(NamedTuple):
    """Rows that are stored and read together. `first` is the position of the first, from 0."""

    first: int
    rows: int
    data: bytes

    @property
    def end(self) -> int:
        return self.first + self.rows


def encode(chunks: Iterable[Chunk]) -> Iterator[bytes]:
    index = bytearray()
    for chunk in chunks:
        index += ENTRY.pack(chunk.rows, len(chunk.data), zlib.crc32(chunk.data))
        yield chunk.data
    yield bytes(index) + ENDING.pack(len(index), zlib.crc32(index))


def decode(
    read: Callable[[int, int], bytes], size: int, offset: int, end: int | None
) -> Iterator[Chunk]:
    """The chunks that hold any row from `offset` up to `end`. `read` gives a range of bytes."""
    held_from = max(size - TAIL_BYTES, 0)
    held = read(held_from, size)
    if len(held) < size - held_from:
        raise Damaged("is cut short")
    length, checksum = ENDING.unpack(held[-ENDING.size :])
    index_from = max(size - ENDING.size - length, 0)
    if index_from < held_from:
        held_from, held = index_from, read(index_from, size)
    index = _checked(held[index_from - held_from : -ENDING.size], checksum)
    if not index:
        raise Damaged("is empty")

    rows, sizes, checksums = np.frombuffer(index, "<u4").reshape(-1, 3).T.astype(np.int64)
    row_ends, byte_ends = rows.cumsum(), sizes.cumsum()
    last = len(rows) - 1 if end is None else min(int(row_ends.searchsorted(end)), len(rows) - 1)
    for i in range(row_ends.searchsorted(offset, "right"), last + 1):
        start, stop = int(byte_ends[i] - sizes[i]), int(byte_ends[i])
        if start < held_from or stop > held_from + len(held):
            ahead = min(start + READ_BYTES, int(byte_ends[last]))
            held_from, held = start, read(start, max(stop, ahead))
        data = _checked(held[start - held_from : stop - held_from], checksums[i])
        yield Chunk(int(row_ends[i] - rows[i]), int(rows[i]), data)


def _checked(data: bytes, checksum: int) -> bytes:
    if zlib.crc32(data) != checksum:
        raise Damaged("does not match its checksum")
    return data
