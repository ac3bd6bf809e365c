"""From whatever was sent to a plain file, within the limits on size."""

import io
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO, Self, TypeAlias

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.reading import past_limit
from solver.formats.unpacking.archives import Member, litter, members
from solver.formats.unpacking.compression import chunks, find_codec
from solver.limits import Limits

Source: TypeAlias = bytes | Path | IO[bytes]

IN_MEMORY = 2**24  # Larger files wait in a nameless temporary file.
USUAL_RATIO = 20  # DIMACS packs to between a third and a tenth of its size.
MAX_LAYERS = 6  # A gzip in a tar in a gzip, sent with Content-Encoding: gzip, has four.


def size_of(file: IO[bytes]) -> int:
    return file.seek(0, io.SEEK_END)


class Unpacker(ExitStack):
    """Opens and unpacks files, and closes them all when it is left."""

    def __init__(self, limits: Limits, already: int = 0) -> None:
        super().__init__()
        self.limits = limits
        self.already = already  # Bytes that other files of the same upload unpacked to.
        self.largest = 0

    def __enter__(self) -> Self:
        return self

    def open(self, source: Source) -> IO[bytes]:
        """The source as a file that can be read more than once."""
        if isinstance(source, Path):
            source = self.enter_context(source.open("rb"))
        file = io.BytesIO(source) if isinstance(source, bytes | bytearray) else source
        if not file.seekable():
            file, stream = self._new_file(), file
            for chunk in chunks(stream):
                file.write(chunk)
                self.check_sent(file.tell())
        self.check_sent(size_of(file))
        return file

    def plain(self, file: IO[bytes], name: str = "") -> tuple[IO[bytes], str]:
        """The one file inside any compression and any archives, with its name."""
        for _ in range(MAX_LAYERS):
            file = self.decompressed(file)
            inside = members(file)
            if inside is None:
                self.check_unpacked(size_of(file))
                return file, name
            member = _only([each for each in inside if not litter(each.name)])
            file, name = self.extracted(member), member.name
        raise _too_deep()

    def decompressed(self, file: IO[bytes]) -> IO[bytes]:
        for _ in range(MAX_LAYERS):
            file.seek(0)
            codec = find_codec(file.read(8))
            if codec is None:
                return file
            file = self._store(partial(codec.unpack, file), IN_MEMORY + USUAL_RATIO * size_of(file))
        raise _too_deep()

    def extracted(self, member: Member) -> IO[bytes]:
        self.check_unpacked(member.size)
        return self._store(member.content, member.size)

    def _store(self, content: Callable[[], Iterator[bytes]], plausible: int) -> IO[bytes]:
        """What outgrows a plausible size is only measured, and unpacked again if it does fit."""
        file, size = self._new_file(), 0
        for chunk in content():
            size += len(chunk)
            self.check_unpacked(size)
            if size <= plausible:
                file.write(chunk)
        if size <= plausible:
            return file
        file.close()
        return self._store(content, size)

    def _new_file(self) -> IO[bytes]:
        return self.enter_context(tempfile.SpooledTemporaryFile(IN_MEMORY))

    def check_sent(self, size: int) -> None:
        if size > self.limits.max_upload_bytes:
            raise self._too_large("The upload", "max_upload_bytes")

    def check_unpacked(self, size: int) -> None:
        self.largest = max(self.largest, size)
        if self.already + size > self.limits.max_unpacked_bytes:
            raise self._too_large("Unpacked, the upload", "max_unpacked_bytes")

    def _too_large(self, what: str, limit: str) -> TooLarge:
        return past_limit(f"{what} is too large", self.limits, limit)


def _only(inside: list[Member]) -> Member:
    if not inside:
        raise InputError("The archive holds no problem file. Pack one, or send the file itself.")
    if len(inside) > 1:
        names = ", ".join(excerpt(member.name) for member in inside[:3])
        raise InputError(
            f"The archive holds {len(inside):,} files ({names}{', ...' * (len(inside) > 3)}). "
            "Send one of them, or send the archive to /v1/batches."
        )
    return inside[0]


def _too_deep() -> InputError:
    return InputError(f"The file is packed {MAX_LAYERS} layers deep or more. Unpack it first.")
