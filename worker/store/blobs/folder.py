"""Blobs as files in a folder."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from solver.errors import InputError
from worker.errors import Damaged, Full, Unavailable

SPARE_BYTES = 2**30  # Left free for accepted jobs and the journal, or a twentieth of a small disk.
DISK_FULL = "The job store's disk is full. Try again later, or delete old jobs."
NO_ROOM_AT_ALL = "The job store's disk has no room even to delete jobs. Free some space on it."
JOURNAL_BYTES = 2**16  # With less free than this, a deletion cannot be written down.
READ_TRIES = 2
# These errors come from a busy process or from the network, and say nothing about the file.
PASSING_ERRORS = (
    errno.EMFILE,
    errno.ENFILE,
    errno.ENOMEM,
    errno.EAGAIN,
    errno.ESTALE,
    errno.ETIMEDOUT,
    errno.ENOTCONN,
    errno.ECONNABORTED,
    errno.ECONNRESET,
    errno.EHOSTDOWN,
    errno.EHOSTUNREACH,
    errno.ENETDOWN,
    errno.ENETUNREACH,
)


def check_disk(folder: Path, wanted: int = 0) -> None:
    """Raise Full unless the disk has room to spare after `wanted` more bytes."""
    with suppress(OSError):  # The write that follows will say what is wrong with the folder.
        disk = shutil.disk_usage(folder)
        if disk.free - wanted < min(SPARE_BYTES, disk.total // 20):
            raise Full(DISK_FULL if disk.free >= JOURNAL_BYTES else NO_ROOM_AT_ALL)


def check_folder(url: str | None) -> None:
    """At the start, make the folder that a URL names, or say why it cannot be used."""
    if url and not url.startswith("s3://"):
        try:
            _make(Path(url))
        except OSError as error:
            raise InputError(f"INNSAT_BLOB_URL cannot be {url}: {error.strerror}.") from None
        if not os.access(url, os.R_OK | os.W_OK | os.X_OK):
            raise InputError(f"INNSAT_BLOB_URL cannot be {url}: this user may not write there.")


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        """Return once the file and its name would outlast a power cut."""
        path = self.path / name
        try:
            _make(path.parent)
            with path.open("wb") as file:
                for piece in pieces:
                    check_disk(self.path, len(piece))
                    file.write(piece)
                file.flush()
                os.fsync(file.fileno())
            _sync(path.parent)
        except OSError as error:
            raise _unavailable(error) from error

    def read(self, name: str, start: int, end: int) -> bytes:
        """Raise Unavailable for a fault that may pass, and Damaged for one of the file itself."""
        for _ in range(READ_TRIES):
            try:
                with (self.path / name).open("rb") as file:
                    file.seek(start)
                    return file.read(end - start)
            except OSError as error:
                # A bad sector and a lost file server both give EIO, so test the whole folder.
                if error.errno in PASSING_ERRORS or not _is_reachable(self.path):
                    raise _unavailable(error) from error
                if isinstance(error, FileNotFoundError):
                    raise Damaged("is missing") from None
                fault = error
        raise Damaged(f"cannot be read ({fault.strerror})") from fault

    def delete(self, names: list[str]) -> None:
        try:
            for name in names:
                (self.path / name).unlink(missing_ok=True)
        except OSError as error:
            raise _unavailable(error) from error

    def names(self, prefix: str) -> Iterator[str]:
        with suppress(OSError), os.scandir(self.path / prefix) as entries:
            yield from (f"{prefix}/{entry.name}" for entry in entries if entry.is_file())


def _is_reachable(folder: Path) -> bool:
    try:
        os.statvfs(folder)  # On a shared folder, this asks the file server.
    except OSError:
        return False
    return True


def _make(folder: Path) -> None:
    if not folder.is_dir():
        _make(folder.parent)
        folder.mkdir(exist_ok=True)
        _sync(folder.parent)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _unavailable(error: OSError) -> Unavailable:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Full(DISK_FULL)
    return Unavailable(f"The folder in INNSAT_BLOB_URL cannot be used: {error.strerror}.")
