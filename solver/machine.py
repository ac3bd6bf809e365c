"""How many cores and how much memory this process may use, in a container too."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

CGROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def usable_cores() -> int:
    """A quota of part of a core counts as a whole one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [*_limits("", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cores or 1, *(math.ceil(quota / period) for quota, period in quotas)])


def usable_bytes() -> int:
    import psutil  # Most commands ask only for the cores.

    limits = [*_limits("", "memory.max"), *_limits("memory", "memory.limit_in_bytes")]
    return min([psutil.virtual_memory().total, *(limit for (limit,) in limits)])


def _limits(controller: str, *names: str) -> Iterator[list[int]]:
    """The numbers in these files, of each control group that holds this process and sets them."""
    for folder in _groups(controller):
        with suppress(OSError, ValueError):  # "max" stands for no limit, and so does -1.
            numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
            if numbers and numbers[0] > 0:
                yield numbers


def _groups(controller: str) -> Iterator[Path]:
    """This process's group and those above it. Version 2 has one tree, whose name is empty."""
    with suppress(OSError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                group = PurePosixPath(path.lstrip("/"))
                yield from (CGROUPS / controller / each for each in (group, *group.parents))
