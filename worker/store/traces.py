"""A job's trace, which is the stream that its worker's reports append to."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Records
from solver.problems.trace import ROW, new_rows
from worker.store.blobs.layout import Chunk
from worker.store.checksums import compress, decompress
from worker.store.streams import Streams

TRACE = "trace"
ROWS_PER_CHUNK = 1000


class TracePage(NamedTuple):
    rows: Records
    next: int | None  # None only when the job has ended and no row is left.


class Traces:
    def __init__(self, streams: Streams) -> None:
        self._streams = streams

    def read(self, owner: str, job_id: str, offset: int = 0, limit: int = 1000) -> TracePage:
        page = self._streams.read(owner, job_id, TRACE, offset, limit)
        parts = (_unpack(chunk.data)[max(offset - chunk.first, 0) :] for chunk in page.chunks)
        rows = np.concatenate([new_rows(0), *parts])[:limit]
        return TracePage(rows, page.next(offset + len(rows)))


def chunk_rows(rows: Records, first: int) -> list[Chunk]:
    """Pack rows, the first of which has the position `first` in the trace."""
    parts = {i: rows[i : i + ROWS_PER_CHUNK] for i in range(0, len(rows), ROWS_PER_CHUNK)}
    return [Chunk(first + i, len(part), _pack(part)) for i, part in parts.items()]


def _pack(rows: Records) -> bytes:
    """Like bytes of all rows are put side by side, where they compress far better."""
    return compress(rows.view(np.uint8).reshape(-1, ROW.itemsize).T.tobytes())


def _unpack(packed: bytes) -> Records:
    planes = np.frombuffer(decompress(TRACE, packed), np.uint8).reshape(ROW.itemsize, -1)
    return planes.T.ravel().view(ROW)
