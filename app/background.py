"""What every API process does beside answering requests."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from redis import RedisError

from app.webhooks import WebhookSender
from worker.errors import Unavailable
from worker.model import Job
from worker.store import Store
from worker.store.notifications import Notifications

TIDY_SECONDS = 1
ARCHIVE_SECONDS = 0.5
PATIENCE_SECONDS = 10

log = logging.getLogger("innsat")


@asynccontextmanager
async def background(store: Store, render: Callable[[Job], bytes]) -> AsyncIterator[Notifications]:
    """Listen for news, tidy, archive, and deliver webhooks with the body that `render` makes."""
    notifications = Notifications(store.link)
    chores = [notifications.listen(), _tidy(store), _archive(store)]
    if store.settings.webhook_hosts:
        chores.append(WebhookSender(store, render).run(notifications))
    tasks = [asyncio.create_task(chore) for chore in chores]
    try:
        yield notifications
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)


async def _tidy(store: Store) -> None:
    """Workers tidy too. This one is for when none of them is left."""
    while True:
        with suppress(Unavailable):
            await asyncio.to_thread(store.tidy)
        await asyncio.sleep(TIDY_SECONDS)


async def _archive(store: Store) -> None:
    """Only the API does this, since a worker's main process must never wait for a slow disk."""
    last_fault = ""
    while True:
        try:
            while await asyncio.to_thread(store.archiver.run, PATIENCE_SECONDS):
                pass
            last_fault = ""
        except Exception as error:  # No fault may end this for good.
            if str(error) != last_fault and not isinstance(error.__cause__, RedisError):
                log.warning("the upkeep of the blob store failed", extra={"error": str(error)})
            last_fault = str(error)
        await asyncio.sleep(ARCHIVE_SECONDS)
