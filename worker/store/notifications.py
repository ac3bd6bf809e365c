"""Wake whoever waits for a job or a batch, over one subscription for the whole process."""

import asyncio
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from redis import RedisError

from worker.connection.link import TIMEOUT_SECONDS, Link

CHANNEL = "innsat:news"  # As in lua/library/keys.lua.
WEBHOOKS = "webhooks"  # Watched in place of an id, to hear that a delivery is due.
RECONNECT_SECONDS = 0.25
ENDS_REMEMBERED = 256


class Watch:
    """Remembers a change until it is waited for, so none is missed between a read and a wait."""

    def __init__(self) -> None:
        self.changed = asyncio.Event()

    async def wait(self, seconds: float) -> bool:
        """Whether there may be news. False once `seconds` have passed without any."""
        try:
            async with asyncio.timeout(seconds):
                await self.changed.wait()
        except TimeoutError:
            return False
        self.changed.clear()
        return True


class Notifications:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._watches: defaultdict[str, set[Watch]] = defaultdict(set)
        self._ends: deque[str] = deque(maxlen=ENDS_REMEMBERED)

    @contextmanager
    def watch(self, subject: str, *, only_end: bool = False) -> Iterator[Watch]:
        """Watch a job's or a batch's id. Start to watch, then read, then wait."""
        watch = Watch()
        if f"end {subject}" in self._ends:  # A quick job can end before its sender looks round.
            watch.changed.set()
        topics = [f"end {subject}"] if only_end else [f"end {subject}", f"change {subject}"]
        for topic in topics:
            self._watches[topic].add(watch)
        try:
            yield watch
        finally:
            for topic in topics:
                self._watches[topic].remove(watch)
                if not self._watches[topic]:
                    del self._watches[topic]

    async def listen(self) -> None:
        """Run until cancelled, reconnecting as often as it takes."""
        while True:
            with suppress(RedisError, OSError):
                await self._subscribe()
            await asyncio.sleep(RECONNECT_SECONDS)

    async def _subscribe(self) -> None:
        """Return when the connection is dead, or may be to a server that is not the primary."""
        generation = self._link.primary.generation
        client = await asyncio.to_thread(self._link.subscriber)
        async with client, client.pubsub() as subscription:
            await subscription.subscribe(CHANNEL)
            heard_at, pinged = time.monotonic(), False
            while generation == self._link.primary.generation:
                if message := await subscription.get_message(timeout=RECONNECT_SECONDS):
                    self._wake(message)
                    heard_at, pinged = time.monotonic(), False
                elif time.monotonic() > heard_at + TIMEOUT_SECONDS:
                    if pinged:
                        return
                    await subscription.ping()
                    heard_at, pinged = time.monotonic(), True

    def _wake(self, message: dict[str, bytes | str]) -> None:
        match message:
            case {"type": "message", "data": bytes(topic)}:
                topics = [topic.decode()]
                if topic.startswith(b"end "):
                    self._ends += topics
            case {"type": "subscribe"}:  # Anything may have happened while nobody listened.
                topics = list(self._watches)
            case _:
                return
        for each in topics:
            for watch in self._watches.get(each, ()):
                watch.changed.set()
