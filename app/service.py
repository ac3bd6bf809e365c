"""What the routes work with: the store, the threads that call it, and news of its jobs."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Annotated, ParamSpec, TypeVar

from fastapi import Depends, Request

from app.intake.readers import Readers
from worker.errors import StoreError
from worker.model import Batch, Job
from worker.store import Store
from worker.store.notifications import Notifications, Watch

QUICK_THREADS = 32
SLOW_THREADS = 2  # Loading a large problem takes a core, and a few times its size in memory.
CANCEL_SECONDS = 2  # For workers to store their best, which takes them about 0.1 s.
TRUSTED_SECONDS = 1  # How long a state that was just stored is believed, if there is no news.

P = ParamSpec("P")
T = TypeVar("T")
Awaited = TypeVar("Awaited", Job, Batch)


class Service:
    def __init__(self, store: Store, notifications: Notifications, readers: Readers) -> None:
        self.readers = readers
        self.store = store
        self.settings = store.settings
        self.stopping = False
        self._notifications = notifications
        self._watches: set[Watch] = set()
        self._quick = ThreadPoolExecutor(QUICK_THREADS, "quick")
        self._slow = ThreadPoolExecutor(SLOW_THREADS, "slow")

    async def call(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run blocking work off the event loop."""
        work = partial(function, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self._quick, work)

    async def call_slow(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run long work on threads of its own, so that no quick call queues behind it."""
        work = partial(function, *args, **kwargs)
        return await asyncio.get_running_loop().run_in_executor(self._slow, work)

    async def when_ended(
        self, subject: str, read: Callable[[], Awaited], seconds: float, trusted: float = 0
    ) -> Awaited:
        """A job or a batch as soon as it has ended, or as it stands after `seconds`."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        with self.watch(subject, only_end=True) as watch:
            if trusted and not self.stopping:
                await watch.wait(min(trusted, seconds))
            while True:
                found = await self.call(read)
                if found.ended or self.stopping or clock() >= deadline:
                    return found
                await watch.wait(deadline - clock())

    async def after_accepting(
        self, accepted: Awaited, read: Callable[[], Awaited], seconds: float
    ) -> Awaited:
        """Wait after a submission or a cancel. It is stored, so no later fault makes it fail."""
        if seconds or accepted.ended:
            with suppress(StoreError):
                trusted = 0 if accepted.ended else TRUSTED_SECONDS
                return await self.when_ended(accepted.id, read, seconds, trusted)
        return accepted

    @contextmanager
    def watch(self, subject: str, *, only_end: bool = False) -> Iterator[Watch]:
        """A watch on a job or a batch, which also wakes when this process is told to stop."""
        with self._notifications.watch(subject, only_end=only_end) as watch:
            self._watches.add(watch)
            try:
                yield watch
            finally:
                self._watches.remove(watch)

    def stop_waiting(self) -> None:
        """End every wait and stream, so that clients get a whole reply before a shutdown."""
        self.stopping = True
        for watch in self._watches:
            watch.changed.set()

    def close(self) -> None:
        for threads in self._quick, self._slow:
            threads.shutdown(wait=False, cancel_futures=True)


async def _current(request: Request) -> Service:
    service: Service = request.state.service
    return service


CurrentService = Annotated[Service, Depends(_current)]
