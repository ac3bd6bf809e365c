"""Keep a worker's lease alive while it waits for the blob store instead of reporting."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from worker.errors import Unavailable
from worker.store.results import PackedResult
from worker.store.scripts import Scripts

STOPPING_SECONDS = 60


@contextmanager
def renewing_lease(scripts: Scripts, holder: str) -> Iterator[None]:
    """Send empty reports from another thread, since S3 can hang for longer than a lease lasts.

    A job that is told to stop still has its result to store. It gets a while for that, and no more,
    so that a call which never returns cannot block a cancel.
    """
    done = threading.Event()

    def renew() -> None:
        until = math.inf
        while not done.wait(scripts.settings.lease_seconds / 4) and time.monotonic() < until:
            with suppress(Unavailable):
                if scripts.run("report", *PackedResult(), holder=holder, chunks=[]) != b"go_on":
                    until = min(until, time.monotonic() + STOPPING_SECONDS)

    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        done.set()
