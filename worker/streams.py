"""A run's streams in the store: solutions, improvements and neurons, as chunks of array rows."""

import io
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from redis import RedisError

from worker.errors import QuotaExceeded, Unavailable
from worker.model import Claim
from worker.store import Store
from worker.store.blobs.layout import Chunk
from worker.store.checksums import compress, decompress

Rows: TypeAlias = NDArray[Any]
CHUNK_BYTES = 2**20  # Before it is compressed.


class StreamWriter:
    """Keeps rows until the store has them. A stream starts afresh unless it is resumed."""

    def __init__(self, store: Store, claim: Claim) -> None:
        self._store, self._claim = store, claim
        self._unsent: defaultdict[str, deque[Rows]] = defaultdict(deque)
        self.stored: dict[str, int] = {}  # The rows that the store has, of each open stream.
        self.refused: dict[str, str | None] = {}  # Streams that take no more, and the reason.

    def resume(self, name: str) -> list[Rows]:
        """The rows that earlier attempts have stored. New ones will follow them."""
        page = self._store.streams.read(self._claim.owner, self._claim.job.id, name)
        earlier = list(read_rows(page.chunks))
        self.stored[name] = page.total
        return earlier

    def add(self, streams: Mapping[str, Rows]) -> None:
        for name, rows in streams.items():
            if name not in self.refused:
                step = max(1, CHUNK_BYTES // max(rows[:1].nbytes, 1))
                self._unsent[name].extend(rows[i : i + step] for i in range(0, len(rows), step))

    def send_one(self, *, hurried: bool = False) -> bool:
        """Store a chunk, and return whether there was one. Raises Unavailable.

        If `hurried`, a failure of the blob store ends the stream with a warning instead.
        """
        name = next((name for name, chunks in self._unsent.items() if chunks), None)
        if name is None:
            return False
        if name not in self.stored:
            self._store.streams.reset(self._claim, name)
            self.stored[name] = 0
        rows = self._unsent[name][0]
        try:
            if self._store.streams.append(self._claim, name, _pack(rows, self.stored[name])):
                self.stored[name] += len(self._unsent[name].popleft())
            else:
                self._give_up(name, None)
        except (QuotaExceeded, Unavailable) as error:
            # Without Redis the job cannot end anyway, so giving up would only lose rows.
            worth_waiting = not hurried or isinstance(error.__cause__, RedisError)
            if isinstance(error, Unavailable) and worth_waiting:
                raise
            self._give_up(name, f"Not all {name} could be stored. {error}")
        return True

    def _give_up(self, name: str, reason: str | None) -> None:
        self.refused[name] = reason
        self._unsent[name].clear()


def read_rows(chunks: Iterable[Chunk], offset: int = 0, end: int | None = None) -> Iterator[Rows]:
    """The rows of each chunk that lie from `offset` up to `end`."""
    for chunk in chunks:
        rows = np.load(io.BytesIO(decompress("list", chunk.data)), allow_pickle=False)
        yield rows[max(offset - chunk.first, 0) : None if end is None else end - chunk.first]


def _pack(rows: Rows, first: int) -> Chunk:
    file = io.BytesIO()
    np.save(file, rows, allow_pickle=False)
    return Chunk(first, len(rows), compress(file.getvalue()))
