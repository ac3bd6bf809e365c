"""What every API process does beside answering requests."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from app.webhooks import WebhookSender
from worker.errors import Unavailable
from worker.model import Job
from worker.store import Store
from worker.store.notifications import Notifications

SWEEP_SECONDS = 1


@asynccontextmanager
async def background(store: Store, render: Callable[[Job], bytes]) -> AsyncIterator[Notifications]:
    """Listen for news, sweep the store, and deliver webhooks with the body that `render` makes."""
    notifications = Notifications(store.link)
    chores = [notifications.listen(), _sweep(store)]
    if store.settings.webhook_hosts:
        chores.append(WebhookSender(store, render).run(notifications))
    tasks = [asyncio.create_task(chore) for chore in chores]
    try:
        yield notifications
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)


async def _sweep(store: Store) -> None:
    """Workers sweep too. This one is for when none of them is left."""
    while True:
        with suppress(Unavailable):
            await asyncio.to_thread(store.sweep)
        await asyncio.sleep(SWEEP_SECONDS)
