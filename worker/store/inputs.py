"""Inputs: problems and large parameters. Each is stored once for its owner, under its hash."""

import hashlib
import io
import secrets
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any, TypeAlias

import zstandard

from worker.errors import Damaged, Unavailable
from worker.store.blobs import DIRECT_BYTES, Blobs, Writer
from worker.store.blobs.layout import Chunk
from worker.store.scripts import Scripts

CHUNK_BYTES = 2**20  # Redis serves nobody else while it copies one.
HASHED_AT_ONCE = 2**16

Opening: TypeAlias = dict[str, Any]  # What `input_from` in lua/library/inputs.lua returns.


class Upload:
    """Inputs on their way in. Nothing sees them until the script that is given this adopts them.

    The last chunks travel with that script, so that a small problem costs no call of its own.
    """

    def __init__(self, scripts: Scripts, writer: Writer | None) -> None:
        self.id = secrets.token_hex(16)
        self.chunks: list[bytes] = []
        self.staged = False
        self._inputs: dict[str, dict[str, Any]] = {}
        self._unsent: list[tuple[str, int]] = []  # The input and the position of each of `chunks`.
        self._unsent_bytes = 0
        self._scripts = scripts
        self._writer = writer

    def add(self, input_id: str, pieces: Iterable[memoryview], summary: str | None = None) -> None:
        """Only a problem has a summary."""
        if input_id in self._inputs:
            return
        rest = _compress(list(pieces))
        first = next(rest)
        chunks = (Chunk(i, 1, data) for i, data in enumerate(chain([first], rest)))
        described: dict[str, Any] = {"summary": summary or False, "chunks": 0, "bytes": 0}
        if self._writer and len(first) >= DIRECT_BYTES:
            blob = self._writer.write(input_id, chunks)
            described.update(blob=blob, bytes=int(blob.split()[1]))
        else:
            for chunk in chunks:
                self._hold(input_id, chunk)
                described.update(chunks=chunk.end, bytes=described["bytes"] + len(chunk.data))
        self._inputs[input_id] = described

    def describe(self) -> dict[str, object]:
        return {"id": self.id, "inputs": self._inputs, "unsent": self._unsent}

    def _hold(self, input_id: str, chunk: Chunk) -> None:
        if self._unsent_bytes >= CHUNK_BYTES:
            self.staged = True
            upload = {"id": self.id, "unsent": self._unsent}
            self._scripts.run("stage_upload", *self.chunks, upload=upload)
            self._unsent, self.chunks, self._unsent_bytes = [], [], 0
        self._unsent.append((input_id, chunk.first))
        self.chunks.append(chunk.data)
        self._unsent_bytes += len(chunk.data)


class Inputs:
    def __init__(self, scripts: Scripts, blobs: Blobs) -> None:
        self._scripts = scripts
        self._blobs = blobs

    @contextmanager
    def upload(self) -> Iterator[Upload]:
        """What is not adopted is removed at once or, where the broker is away, expires."""
        self._blobs.check_room()
        with self._blobs.writer() as writer:
            upload = Upload(self._scripts, writer if self._blobs.url else None)
            try:
                yield upload
            finally:
                if upload.staged:
                    with suppress(Unavailable):
                        self._scripts.run("discard_upload", id=upload.id)

    def load(
        self, what: str, owner: str, input_id: str, opening: Opening | None = None
    ) -> io.BufferedReader:
        """An input's bytes, verified first. `opening`, from a claim, spares a call."""
        held = deque(self.chunks(what, owner, input_id, opening))
        self.verify(what, owner, input_id, iter(held))
        return _decompressed(held.popleft() for _ in range(len(held)))

    def open(self, what: str, owner: str, input_id: str) -> io.BufferedReader:
        """An input's bytes, fetched as they are read. This does not verify them."""
        return _decompressed(self.chunks(what, owner, input_id))

    def verify(
        self, what: str, owner: str, input_id: str, chunks: Iterator[Chunk] | None = None
    ) -> None:
        """In every format, an id is the start of a SHA-256, after a `p` for parameters."""
        with suppress(zstandard.ZstdError):
            stream = _decompressed(chunks or self.chunks(what, owner, input_id))
            digest = hashlib.sha256()
            while piece := stream.read1(HASHED_AT_ONCE):
                digest.update(piece)
            if digest.hexdigest().startswith(input_id.removeprefix("p")):
                return
        raise self.damaged(what, owner, input_id)

    def damaged(self, what: str, owner: str, input_id: str) -> Damaged:
        """See that the next upload of an input replaces it, and return the error to raise."""
        self._scripts.run("mark_damaged", owner=owner, id=input_id)
        return Damaged(f"The stored {what} is damaged. Send it again to replace it.")

    def chunks(
        self, what: str, owner: str, input_id: str, opening: Opening | None = None
    ) -> Iterator[Chunk]:
        """An input can move to a blob while it is read. Its chunks stay the same."""
        position, count = 0, 1
        try:
            while position < count:
                found = opening or self._scripts.run(
                    "read_input", owner=owner, id=input_id, position=position
                )
                if found["blob"]:
                    yield from self._blobs.read(what, found["blob"], position)
                    return
                if not found["chunk"]:
                    raise Damaged(f"The stored {what} is lost: the job store no longer has it.")
                yield Chunk(position, 1, found["chunk"])
                position, count, opening = position + 1, int(found["chunks"]), None
        except Damaged:
            self._scripts.run("mark_damaged", owner=owner, id=input_id)
            raise


def _compress(pieces: list[memoryview]) -> Iterator[bytes]:
    size = sum(map(len, pieces))
    chunker = zstandard.ZstdCompressor(level=1).chunker(size, min(CHUNK_BYTES, size + 64))
    for piece in pieces:
        yield from chunker.compress(piece)
    yield from chunker.finish()  # type: ignore[no-untyped-call]


def _decompressed(chunks: Iterator[Chunk]) -> io.BufferedReader:
    return io.BufferedReader(zstandard.ZstdDecompressor().stream_reader(_Chunks(chunks)))


class _Chunks:
    """A stream that hands over a whole chunk at each read, which suits the decompressor."""

    def __init__(self, chunks: Iterator[Chunk]) -> None:
        self._chunks = chunks

    def read(self, size: int = -1) -> bytes:
        chunk = next(self._chunks, None)
        return chunk.data if chunk else b""
