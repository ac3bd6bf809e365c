"""Compressed streams, recognised by their first bytes and unpacked a bounded chunk at a time."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple, Protocol

import zstandard

from solver.errors import InputError

CHUNK = 2**20  # Short work for whatever holds the GIL while it handles one.
LZMA_MEMORY = 2**28  # Four times what `xz -9` needs.
ZSTD_SIP = 512  # Four bytes of zstd can stand for 128 KiB, so this gives 16 MiB at most.

# Formats that people bring and the standard library cannot open.
UNSUPPORTED = {
    b"7z\xbc\xaf\x27\x1c": "7-Zip",
    b"Rar!\x1a\x07": "RAR",
    b"\x04\x22\x4d\x18": "LZ4",
    b"\x1f\x9d": "Unix compress",
}


def chunks(file: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    return iter(partial(file.read, CHUNK), b"")


class Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _Zstd:
    """zstandard's decompressor takes no bound on its output, so its input is rationed."""

    def __init__(self) -> None:
        self._frame = zstandard.ZstdDecompressor().decompressobj()
        self._waiting = memoryview(b"")
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        waiting = memoryview(data) if data else self._waiting
        unpacked = self._frame.decompress(waiting[:ZSTD_SIP])
        self._waiting = waiting[ZSTD_SIP:]
        self.eof, self.needs_input = self._frame.eof, not self._waiting
        if self.eof:
            self.unused_data = self._frame.unused_data + self._waiting
        return unpacked


def _streams(new: Callable[[], Decompressor], file: IO[bytes]) -> Iterator[bytes]:
    """One stream after another. `bz2.open` and `lzma.open` would drop a damaged one unheard."""
    read = partial(file.read, 2**16)
    data = b""
    while data := data or read():
        if not (data := data.lstrip(b"\0")):  # Padding.
            continue
        decompressor = new()
        yield decompressor.decompress(data, CHUNK)
        while not decompressor.eof:
            data = read() if decompressor.needs_input else b""
            if decompressor.needs_input and not data:
                raise EOFError
            yield decompressor.decompress(data, CHUNK)
        data = decompressor.unused_data


def _gzip(file: IO[bytes]) -> Iterator[bytes]:
    with gzip.GzipFile(fileobj=file, mode="rb") as unpacked:
        yield from chunks(unpacked)


class Codec(NamedTuple):
    name: str
    magic: bytes  # A pattern for the first bytes.
    decode: Callable[[IO[bytes]], Iterator[bytes]]

    def unpack(self, file: IO[bytes]) -> Iterator[bytes]:
        file.seek(0)
        try:
            yield from self.decode(file)
        except EOFError:
            raise InputError(
                f"The {self.name} stream is incomplete: the file was cut off. Copy or pack it "
                "again, and with curl send it by --data-binary."
            ) from None
        except (OSError, zlib.error, lzma.LZMAError, zstandard.ZstdError) as error:
            raise InputError(
                f"The {self.name} stream cannot be unpacked ({error}). Pack the file again, and "
                "with curl send it by --data-binary."
            ) from None


_lzma = partial(_streams, partial(lzma.LZMADecompressor, memlimit=LZMA_MEMORY))

CODECS = (
    Codec("gzip", rb"\x1f\x8b", _gzip),
    Codec("xz", rb"\xfd7zXZ", _lzma),
    Codec("lzma", rb"\x5d\x00\x00", _lzma),
    Codec("bzip2", rb"BZh[1-9]", partial(_streams, bz2.BZ2Decompressor)),
    Codec("zstd", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", partial(_streams, _Zstd)),
)


def find_codec(head: bytes) -> Codec | None:
    for magic, name in UNSUPPORTED.items():
        if head.startswith(magic):
            raise InputError(
                f"The file is packed with {name}, which is not supported. Unpack it, or use gzip, "
                "xz, bzip2, zstd or zip."
            )
    return next((codec for codec in CODECS if re.match(codec.magic, head)), None)
