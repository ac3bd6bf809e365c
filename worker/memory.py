"""Bound a job's memory, and tell a death for want of memory from any other. Linux only."""

import errno
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path

import psutil

# The container's count where there is one, or else the machine's.
OOM_COUNTERS = (Path("/sys/fs/cgroup/memory.events"), Path("/proc/vmstat"))
CONTAINER_LIMITS = (
    Path("/sys/fs/cgroup/memory.max"),
    Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"),
)


def confine(max_bytes: int | None) -> None:
    """Make this process the kernel's first choice to kill, and let it grow by `max_bytes`."""
    if sys.platform != "linux":
        return
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    if max_bytes:
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        soft = psutil.Process().memory_info().data + max_bytes
        if hard == resource.RLIM_INFINITY or soft < hard:
            resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


def usable_bytes() -> int:
    """The machine's memory, or the container's limit where that is less."""
    total = psutil.virtual_memory().total
    for limit in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # "max" stands for no limit.
            return min(total, int(limit.read_text()))
    return total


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
