"""Files that come with a job's result, such as a proof. Each is a stream whose rows are bytes.

Every shard has its own. Readers get that of the shard whose result the job keeps.
"""

import os
from collections.abc import Iterator
from typing import IO, NamedTuple

from worker.model import Claim
from worker.store.blobs import Blobs
from worker.store.blobs.layout import Chunk
from worker.store.checksums import compress, decompress
from worker.store.scripts import Scripts
from worker.store.streams import Streams

CHUNK_BYTES = 2**20


class Attachment(NamedTuple):
    size: int
    pieces: Iterator[bytes]


class Attachments:
    def __init__(self, scripts: Scripts, blobs: Blobs, streams: Streams) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._streams = streams

    def put(self, claim: Claim, name: str, file: IO[bytes]) -> bool:
        """Store a file from its start, in place of an earlier one. Safe to repeat.

        False where the lease is lost. Raises QuotaExceeded where there is no room.
        """
        streams, stream = self._streams, f"{name}/{claim.shard + 1}"
        if not streams.reset(claim, stream):
            return False
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        with streams.within_room(), self._blobs.writer() as writer:
            if self._blobs.url and size > CHUNK_BYTES:
                blob = writer.write(claim.job.id, _compressed(file))
                return streams.add(claim, stream, Chunk(0, size, b""), blob, sealed=True)
            stored = all(streams.add(claim, stream, chunk) for chunk in _compressed(file))
            return stored and streams.add(claim, stream, Chunk(size, 0, b""), sealed=True)

    def open(self, owner: str, job_id: str, name: str) -> Attachment | None:
        """None where the job has no such file, or not yet all of it."""
        stream = self._scripts.run("find_attachment", owner=owner, id=job_id, name=name)
        if not stream:
            return None
        page = self._streams.read(owner, job_id, stream.decode())
        return Attachment(page.total, (decompress(name, chunk.data) for chunk in page.chunks))


def _compressed(file: IO[bytes]) -> Iterator[Chunk]:
    while piece := file.read(CHUNK_BYTES):
        yield Chunk(file.tell() - len(piece), len(piece), compress(piece))
