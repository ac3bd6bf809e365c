"""A job's streams: named lists of rows that its running attempt appends to.

A row's position is a cursor that stays true, unless a new attempt resets the stream. The first
shard that writes a stream is the only one that may.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from worker.errors import Damaged, Full, QuotaExceeded
from worker.model import Claim
from worker.store.blobs import DIRECT_BYTES, Blobs
from worker.store.blobs.layout import Chunk
from worker.store.leases import renewing_lease
from worker.store.scripts import Scripts


class Page(NamedTuple):
    total: int  # The rows in the whole stream by now.
    ended: bool  # Whether the job has ended, so that no more will come.
    chunks: Iterator[Chunk]  # Read as they are taken. The first and last can reach past the range.

    def next(self, position: int) -> int | None:
        """The cursor for a reader who has come this far, or None where no row can follow."""
        return None if self.ended and position >= self.total else position


class _Reply(NamedTuple):
    total: int
    ended: bool
    resets: int
    entries: list[bytes]


class Streams:
    def __init__(self, scripts: Scripts, blobs: Blobs) -> None:
        self._scripts = scripts
        self._blobs = blobs

    def append(self, claim: Claim, name: str, chunk: Chunk) -> bool:
        """Store rows that follow the last. Safe to repeat.

        False where the stream is not this attempt's to write. Raises QuotaExceeded where there
        is no room.
        """
        if not chunk.rows:
            return True
        with self.within_room(), self._blobs.writer() as writer:
            if self._blobs.url and len(chunk.data) >= DIRECT_BYTES:
                with renewing_lease(self._scripts, claim.holder):
                    blob = writer.write(claim.job.id, [chunk])
                return self.add(claim, name, chunk, blob)
            return self.add(claim, name, chunk)

    def reset(self, claim: Claim, name: str) -> bool:
        """Empty a stream. False where it is not this attempt's to write."""
        return bool(
            self._scripts.run("reset_stream", id=claim.job.id, holder=claim.holder, name=name)
        )

    def read(
        self, owner: str, job_id: str, name: str, offset: int = 0, limit: int | None = None
    ) -> Page:
        """The chunks that hold `limit` rows from `offset`. A stream never written has no rows."""
        end = None if limit is None else offset + limit
        reply = self._read(owner, job_id, name, offset, end)
        end = reply.total if end is None else min(end, reply.total)
        chunks = self._chunks(owner, job_id, name, offset, end, reply)
        return Page(reply.total, bool(reply.ended), chunks)

    def add(
        self, claim: Claim, name: str, chunk: Chunk, blob: str | None = None, sealed: bool = False
    ) -> bool:
        """Append a chunk, or the blob that holds its rows. `sealed` completes an attachment."""
        outcome = self._scripts.run(
            "append_stream",
            b"" if blob else chunk.data,
            id=claim.job.id,
            holder=claim.holder,
            name=name,
            first=chunk.first,
            rows=chunk.rows,
            blob=blob,
            sealed=sealed,
        )
        if outcome == b"misplaced":
            raise ValueError(f"Row {chunk.first} does not follow the last of the stream {name}.")
        return bool(outcome == b"stored")

    @contextmanager
    def within_room(self) -> Iterator[None]:
        """A running job must not wait for room, as it waits for a store that is away."""
        try:
            self._blobs.check_room()
            yield
        except Full as error:
            raise QuotaExceeded(str(error)) from error

    def _read(self, owner: str, job_id: str, name: str, offset: int, end: int | None) -> _Reply:
        return _Reply(
            **self._scripts.run(
                "read_stream", owner=owner, id=job_id, name=name, offset=offset, last=end
            )
        )

    def _chunks(
        self, owner: str, job_id: str, name: str, position: int, end: int, reply: _Reply
    ) -> Iterator[Chunk]:
        resets, what = reply.resets, name.partition("/")[0]
        while position < end and reply.resets == resets:
            if not reply.entries:
                raise Damaged(f"The stored {what} is lost: the job store no longer has it.")
            try:
                for entry in reply.entries:
                    for chunk in self._open(what, entry, position, end):
                        position = chunk.end
                        yield chunk
            except Damaged:
                # The archiver may have merged this blob into another since it was looked up.
                reply = self._read(owner, job_id, name, position, end)
                if entry in reply.entries:
                    raise
            else:
                if position < end:
                    reply = self._read(owner, job_id, name, position, end)

    def _open(self, what: str, entry: bytes, offset: int, end: int) -> Iterator[Chunk]:
        """An entry is laid out in lua/library/streams.lua."""
        _, last, start, place, content = entry.split(b" ", 4)
        first = int(start)
        if place == b"inline":
            yield Chunk(first, int(last) - first, content)
        else:
            for chunk in self._blobs.read(what, content, offset - first, end - first):
                yield chunk._replace(first=first + chunk.first)
