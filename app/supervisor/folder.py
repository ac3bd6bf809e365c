"""The data folder, which one service uses at a time."""

import fcntl
import json
import os
import shutil
import signal
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import platformdirs
import psutil

from solver.errors import InputError

RESERVE_BYTES = 2**24


class DataFolder:
    """Locked until it is closed. The lock file lists the processes that use the folder."""

    def __init__(self, path: Path | None) -> None:
        try:
            self.path = (path or platformdirs.user_data_path("innsat")).expanduser().resolve()
        except RuntimeError:
            raise InputError("There is no home folder. Give --data-dir a full path.") from None
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = (self.path / "lock").open("a+")
        except OSError as error:
            raise self._refusal(f"cannot be used: {error.strerror}") from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise self._refusal("is in use by another innsat") from None
        self._end_leftovers()

    def remember(self, pids: Iterable[int]) -> None:
        births = {}
        for pid in pids:
            with suppress(psutil.Error):
                births[pid] = psutil.Process(pid).create_time()
        with suppress(OSError):  # A full disk is no reason to stop supervising.
            self._lock.truncate(0)
            self._lock.write(json.dumps(births))
            self._lock.flush()

    def keep_reserve(self) -> None:
        """Hold some room back until the disk is full, so that jobs can then still be deleted."""
        reserve = self.path / "reserve"
        with suppress(OSError):
            free = shutil.disk_usage(self.path).free
            if free < RESERVE_BYTES // 16:
                reserve.unlink()
            elif free > RESERVE_BYTES * 4 and not reserve.exists():
                reserve.write_bytes(os.urandom(RESERVE_BYTES))  # Zeros might take no room.

    def close(self) -> None:
        self._lock.close()

    def _end_leftovers(self) -> None:
        """Only Linux ends the children of a supervisor that was killed."""
        self._lock.seek(0)
        with suppress(ValueError):
            for pid, birth in json.load(self._lock).items():
                with suppress(psutil.Error, OSError):
                    if psutil.Process(int(pid)).create_time() == birth:  # Ids are reused.
                        os.killpg(int(pid), signal.SIGKILL)

    def _refusal(self, fault: str) -> InputError:
        return InputError(f"The data folder {self.path} {fault}. Choose another with --data-dir.")
