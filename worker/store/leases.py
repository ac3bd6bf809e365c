"""Keep a worker's lease alive while it waits for the blob store instead of reporting."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from worker.errors import Unavailable
from worker.store.results import PackedResult
from worker.store.scripts import Scripts


@contextmanager
def renewing_lease(scripts: Scripts, holder: str) -> Iterator[None]:
    """Send empty reports from another thread, since S3 can hang for longer than a lease lasts.

    They stop once the job is told to stop, so a call that never returns cannot block a cancel.
    """
    done = threading.Event()

    def renew() -> None:
        while not done.wait(scripts.settings.lease_seconds / 4):
            with suppress(Unavailable):
                if scripts.run("report", *PackedResult(), holder=holder, chunks=[]) != b"go_on":
                    return

    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        done.set()
