"""The files in a zip or a tar. Their names are only ever labels, never paths."""

import copy
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, NamedTuple

from solver.errors import InputError, TooLarge
from solver.formats.unpacking.compression import CHUNK, chunks

MAX_ENTRIES = 200_000  # Folders and litter included: each costs memory just to list.
ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
ZIP_ENTRY_MAGIC = b"PK\x01\x02"
# Zip's numbers for bzip2, zstd and xz, whose entries are ordinary streams of those formats.
ZIP_STREAM_METHODS = (12, 93, 95)

HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.(?!\.?/)[^/]*/?|(thumbs\.db|desktop\.ini)$)", re.IGNORECASE)
DOCUMENT = re.compile(
    r"""(^|/) (?![^/]*\.(w?cnf|col|dimacs|json|opb|wbo|fzn|qubo)\b)
        (readme[^/]* | (licen[cs]e|copying|notice|changelog)([-.][^/]*)?) $
    | \.(md|rst|pdf) $""",
    re.IGNORECASE | re.VERBOSE,
)

DAMAGE = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError,
    EOFError, OSError, ValueError, LookupError, RuntimeError, OverflowError,
)  # fmt: skip


class Member(NamedTuple):
    name: str
    size: int  # As the archive declares it.
    content: Callable[[], Iterator[bytes]]


class Litter(InputError):
    """Why a file in an archive, or a whole folder, is not taken for a problem."""


def litter(name: str) -> tuple[str, Litter] | None:
    if hidden := HIDDEN.search(name):
        return name[: hidden.end()], Litter("It is hidden, or was left by an operating system.")
    return (name, Litter("It has the name of a document.")) if DOCUMENT.search(name) else None


def members(file: IO[bytes]) -> list[Member] | None:
    """The files of an archive, or None if this is no archive."""
    file.seek(0)
    head = file.read(tarfile.BLOCKSIZE)
    file.seek(0)
    if head.startswith(ZIP_MAGIC):
        listing = _zip_members(file)
    elif _is_tar(head):
        listing = _tar_members(file)
    else:
        return None
    with _refusing_damage("archive"):
        return list(listing)


@contextmanager
def _refusing_damage(what: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"The {what} is damaged or incomplete ({str(error)[:100]}). Pack it again, and with "
            "curl send it by --data-binary."
        ) from None


def _check_entries(count: int) -> None:
    if count > MAX_ENTRIES:
        raise TooLarge(f"The archive has more than {MAX_ENTRIES:,} entries. Split it.")


def _zip_members(file: IO[bytes]) -> Iterator[Member]:
    _check_entries(sum(chunk.count(ZIP_ENTRY_MAGIC) for chunk in chunks(file)))
    archive = zipfile.ZipFile(file)
    for entry in archive.infolist():
        name = entry.filename.replace("\\", "/")
        if not name.endswith("/"):
            yield Member(name, entry.file_size, partial(_zip_content, archive, entry))


def _zip_content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    if entry.flag_bits & 1:
        raise InputError("The file is encrypted. Pack it without a password.")
    # zipfile bounds what it unpacks at once only for deflate. Streams are therefore handed on
    # still packed, with their own checksums, and LZMA is taken in small sips.
    if entry.compress_type in ZIP_STREAM_METHODS:
        entry = copy.copy(entry)
        entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
        del entry.CRC
    sip = 4096 if entry.compress_type == zipfile.ZIP_LZMA else CHUNK
    with _refusing_damage("zip entry"), archive.open(entry) as content:
        yield from iter(partial(content.read, sip), b"")


def _is_tar(head: bytes) -> bool:
    try:
        tarfile.TarInfo.frombuf(head, "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    return True


def _tar_members(file: IO[bytes]) -> Iterator[Member]:
    archive = tarfile.TarFile(fileobj=file, encoding="utf-8", errors="replace")
    for count, entry in enumerate(archive, 1):
        _check_entries(count)
        if entry.size < 0:
            raise tarfile.ReadError("a negative size")
        if not entry.isdir():
            name = entry.name.removeprefix("./")
            yield Member(name, entry.size, partial(_tar_content, archive, entry))
    file.seek(archive.offset)  # tarfile takes a broken or a missing header for the end.
    if len(file.read(tarfile.BLOCKSIZE)) < tarfile.BLOCKSIZE:
        raise tarfile.ReadError("it lacks the mark that ends a tar")
    file.seek(archive.offset)
    if any(chunk.strip(b"\0") for chunk in iter(partial(file.read, CHUNK), b"")):
        raise tarfile.ReadError("a broken header, or more data after the end")


def _tar_content(archive: tarfile.TarFile, entry: tarfile.TarInfo) -> Iterator[bytes]:
    with _refusing_damage("tar entry"):
        content = archive.extractfile(entry) if entry.isfile() or entry.islnk() else None
        if content is None:
            raise InputError("This is a link or a device, not a file. Pack the file itself.")
        yield from chunks(content)
