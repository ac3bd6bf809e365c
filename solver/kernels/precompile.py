"""Compile kernels before they are needed, in several processes where there are cores for it.

numba compiles on one thread. So other processes compile into the cache, and this one loads from it.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from multiprocessing.process import BaseProcess
from typing import NamedTuple

from solver.kernels.cache import NotCached, find_root, loading_only
from solver.machine import usable_cores

MAX_PROCESSES = 4  # Each takes about 200 MB, and more would only wait for the longest kernel.
BACKGROUND_NICENESS = 5  # Jobs come first, but a job may also be waiting for this very kernel.


class Hook(NamedTuple):
    """A function that calls some kernels on a tiny input, so that they are compiled."""

    name: str
    precompile: Callable[[], None]
    rare: bool = False  # A rarely used hook is run after the service is ready.


@cache
def compile_once(precompile: Callable[[], None]) -> None:
    """Have a hook's kernels ready in this process. Call it before starting any clock."""
    precompile()


def load_cached(hooks: Sequence[Hook]) -> list[Hook]:
    """Load what the cache has, and return the hooks that need more."""
    missing = []
    for hook in hooks:
        try:
            with loading_only():
                compile_once(hook.precompile)
        except NotCached:
            missing.append(hook)
    return missing


def compile_now(hooks: Sequence[Hook]) -> None:
    cores = usable_cores()
    if cores > 1 and len(hooks) > 1 and find_root():
        # The spare process keeps a core busy while another waits for a kernel that they share.
        for process in _start(hooks, cores + 1):
            process.join()
    for hook in hooks:
        compile_once(hook.precompile)


def compile_in_background(hooks: Sequence[Hook]) -> None:
    """Fill the cache from other processes, which end with this one at the latest."""
    if hooks and find_root():
        for process in _start(hooks, usable_cores(), BACKGROUND_NICENESS):
            threading.Thread(target=process.join, name="reaper", daemon=True).start()


def _start(hooks: Sequence[Hook], count: int, niceness: int = 0) -> list[BaseProcess]:
    """Start processes that take turns to draw a hook's number from a pipe, until it is empty."""
    functions = list(dict.fromkeys(hook.precompile for hook in hooks))  # Engines can share one.
    count = min(count, len(functions), MAX_PROCESSES)
    numbers, inlet = os.pipe()
    os.write(inlet, bytes(range(len(functions))))
    os.close(inlet)
    parent = os.getpid()

    def work() -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C needs no traceback from each.
        os.nice(niceness)
        while os.getppid() == parent and (number := os.read(numbers, 1)):
            with suppress(Exception):  # Whoever needs the kernel will meet the error again.
                functions[number[0]]()

    context = multiprocessing.get_context("fork")
    processes: list[BaseProcess] = [context.Process(target=work, daemon=True) for _ in range(count)]
    for process in processes:
        process.start()
    os.close(numbers)
    return processes
