"""Bound a job's memory, and tell a death for want of memory from any other. Linux only."""

import errno
import re
import resource
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from solver.machine import usable_bytes
from worker.settings import Settings

# The container's count where there is one, or else the machine's.
OOM_COUNTERS = (Path("/sys/fs/cgroup/memory.events"), Path("/proc/vmstat"))
JOB_SHARE = 2  # Slots are seldom all full at once, so a job may have more than its equal part.


def job_limit(settings: Settings) -> int:
    return settings.max_job_memory_bytes or usable_bytes() // JOB_SHARE


def confine(max_bytes: int) -> None:
    """Make this process the kernel's first choice to kill, and let it grow by `max_bytes`."""
    if sys.platform != "linux":
        return
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    _, hard = resource.getrlimit(resource.RLIMIT_DATA)
    soft = psutil.Process().memory_info().data + max_bytes
    unbounded = hard == resource.RLIM_INFINITY
    resource.setrlimit(resource.RLIMIT_DATA, (soft if unbounded else min(soft, hard), hard))


def exceeds(pids: list[int], max_bytes: int) -> bool:
    """Whether these processes together have more memory of their own. `confine` bounds only each.

    The resident size is quick to read, but counts what forks share once for each of them.
    """

    def total(measure: Callable[[psutil.Process], int]) -> int:
        found = 0
        for pid in pids:
            with suppress(psutil.Error):
                found += measure(psutil.Process(pid))
        return found

    return (
        total(lambda process: process.memory_info().rss) > max_bytes
        and total(lambda process: process.memory_full_info().uss) > max_bytes
    )


def ran_out(error: Exception) -> bool:
    """Python has three ways to say so: the third is for a thread's stack."""
    return (
        isinstance(error, MemoryError)
        or (isinstance(error, OSError) and error.errno == errno.ENOMEM)
        or (isinstance(error, RuntimeError) and str(error) == "can't start new thread")
    )


def oom_kills() -> int:
    """How many processes the kernel has killed for want of memory."""
    for counters in OOM_COUNTERS:
        with suppress(OSError):
            if found := re.search(rb"^oom_kill (\d+)", counters.read_bytes(), re.MULTILINE):
                return int(found[1])
    return 0


def explain_death(how: str, oom_kills_before: int) -> str:
    if oom_kills() > oom_kills_before:
        return "its process was killed because the worker ran out of memory"
    return f"its process died ({how.rstrip('.')})"
