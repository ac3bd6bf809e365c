"""Read and write blobs, whether a folder or a bucket holds them."""

import secrets
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Protocol, Self

from worker.errors import Damaged, Unavailable
from worker.store.blobs import layout
from worker.store.blobs.folder import Folder, check_disk
from worker.store.blobs.layout import Chunk
from worker.store.scripts import Scripts

DIRECT_BYTES = 2**16  # Less goes through Redis, which is quicker, and is archived afterwards.


class Backend(Protocol):
    def write(self, name: str, pieces: Iterable[bytes]) -> None: ...
    def read(self, name: str, start: int, end: int) -> bytes: ...
    def delete(self, names: list[str]) -> None: ...
    def names(self, prefix: str) -> Iterator[str]: ...


class Blobs:
    def __init__(self, scripts: Scripts) -> None:
        self.url = scripts.settings.blob_url
        self._scripts = scripts
        self._open = cache(_open)  # At first use, because an S3 client does not survive a fork.

    @property
    def backend(self) -> Backend:
        """A process without the setting writes no blobs, but can read those that others wrote."""
        url = self.url or (self._scripts.run("read_blob_store")[0] or b"").decode()
        if not url:
            raise Damaged("is out of reach, because INNSAT_BLOB_URL is not set")
        return self._open(url)

    def read(
        self, what: str, pointer: bytes, offset: int = 0, end: int | None = None
    ) -> Iterator[Chunk]:
        """The chunks that hold the rows from `offset` up to `end`. `what` is for an error."""
        name, size = pointer.decode().split()
        try:
            yield from layout.decode(partial(self.backend.read, name), int(size), offset, end)
        except Damaged as fault:
            raise Damaged(f"The stored {what} is lost: its blob {name} {fault}.") from fault

    def writer(self) -> "Writer":
        return Writer(self._scripts, self)

    def check_room(self) -> None:
        """Raise Full where a disk that the store is known to use is nearly so."""
        for folder in self.url, self._scripts.settings.data_dir:
            if folder and not str(folder).startswith("s3://"):
                check_disk(Path(folder))


class Writer:
    """Keeps its blobs reserved while it is open, and then discards those that were not adopted."""

    def __init__(self, scripts: Scripts, blobs: Blobs) -> None:
        self._scripts = scripts
        self._blobs = blobs
        self._names: list[str] = []
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._closed.set()
        if self._names:
            with suppress(Unavailable):
                self._scripts.run("renew_blobs", names=self._names, discard=True)

    def write(self, record_id: str, chunks: Iterable[Chunk]) -> str:
        """Store chunks for a job or an input, and return the pointer that a script can adopt."""
        return self.fill(self.reserve([record_id])[0], chunks)

    def reserve(self, record_ids: Iterable[str]) -> list[str]:
        """The name of a new blob for each job or input."""
        wanted = [f"{each}-{secrets.token_hex(4)}" for each in record_ids]
        reply = self._scripts.run(
            "reserve_blobs", url=self._blobs.url, prefix=secrets.token_hex(4), names=wanted
        )
        if not self._names:
            threading.Thread(target=self._keep_reserved, name="blobs", daemon=True).start()
        names = [name.decode() for name in reply]
        self._names += names
        return names

    def fill(self, name: str, chunks: Iterable[Chunk]) -> str:
        size = 0

        def pieces() -> Iterator[bytes]:
            nonlocal size
            for piece in layout.encode(chunks):
                size += len(piece)
                yield piece

        self._blobs.backend.write(name, pieces())
        return f"{name} {size}"

    def _keep_reserved(self) -> None:
        while not self._closed.wait(self._scripts.settings.lease_seconds / 4):
            with suppress(Unavailable):
                self._scripts.run("renew_blobs", names=self._names)


def _open(url: str) -> Backend:
    if not url.startswith("s3://"):
        return Folder(Path(url))
    from worker.store.blobs.bucket import Bucket  # Most services never need its large library.

    return Bucket(url)
