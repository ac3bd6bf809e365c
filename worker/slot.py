"""What a slot's process shows the worker's main process about its job, in shared memory.

A job can hold the GIL for as long as it likes, so only another process can be sure to end it.
"""

import ctypes
import math
import mmap
import os
import threading
import time
from collections.abc import Collection
from contextlib import suppress

import psutil

from worker.model import Claim

LINGER_SECONDS = 0.2  # For a thread to end by itself once its job has.
RETIRED = 155  # The exit code that Celery's pool takes for a planned one.


class Slot(ctypes.Structure):
    """It has no lock for a process to die holding, so `job` is written last and cleared first."""

    _fields_ = (
        ("pid", ctypes.c_int),  # 0 where nothing oversees the slot.
        ("job", ctypes.c_char * 64),  # Empty between jobs.
        ("holder", ctypes.c_char * 64),
        ("algorithm", ctypes.c_char * 64),
        ("seed", ctypes.c_uint64),
        ("started", ctypes.c_double),
        ("deadline", ctypes.c_double),  # Infinite while the clock is not running.
        ("checking", ctypes.c_bool),
        ("has_cache", ctypes.c_bool),  # Whether earlier jobs' problems take up memory.
    )

    @classmethod
    def shared(cls) -> "Slot":
        """One that later forks of this process can write to."""
        return cls.from_buffer(mmap.mmap(-1, ctypes.sizeof(cls)))

    def take(self, claim: Claim, has_cache: bool) -> None:
        self.stop_clock()
        self.holder, self.has_cache = claim.holder.encode(), has_cache
        self.started = time.monotonic()
        self.job = claim.job.id.encode()

    def start_clock(self, algorithm: str, seed: int, time_limit: float) -> None:
        self.algorithm, self.seed, self.started = algorithm.encode(), seed, time.monotonic()
        self.deadline = self.started + time_limit

    def begin_check(self) -> None:
        self.checking = True

    def stop_clock(self) -> None:
        self.deadline, self.checking = math.inf, False

    def release(self, lasting: Collection[threading.Thread]) -> None:
        """End the process if the job has left a thread running. The worker starts another."""
        self.job = b""
        if not self.pid:
            return
        deadline = time.monotonic() + LINGER_SECONDS
        for thread in threading.enumerate():
            if thread not in lasting:
                thread.join(deadline - time.monotonic())
                if thread.is_alive():
                    kill(psutil.Process().children(recursive=True))
                    os._exit(RETIRED)


def kill(processes: Collection[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
