"""Deliver ended jobs to webhooks, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import logging
import random
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import httpx

from solver.errors import InputError, excerpt
from worker.errors import Unavailable
from worker.model import Delivery, Job
from worker.settings import Settings
from worker.store import Store
from worker.store.notifications import WEBHOOKS, Notifications

AT_ONCE = 32
TIMEOUT_SECONDS = 15  # The specification suggests 15 to 30.
HOLD_SECONDS = TIMEOUT_SECONDS + 5  # After this, a delivery whose sender died is taken again.
POLL_SECONDS = 0.5

log = logging.getLogger("innsat")


def check_url(url: str, settings: Settings) -> None:
    """Raise InputError unless the operator allows webhooks to this URL."""
    if not settings.webhook_hosts:
        raise InputError("Webhooks are off. To allow them, set INNSAT_WEBHOOK_HOSTS.")
    try:
        parsed = httpx.URL(url)  # The parser that the delivery goes by.
        host = f"[{parsed.host}]" if ":" in parsed.host else parsed.host
    except (httpx.InvalidURL, ValueError):
        raise InputError(f"`webhook` cannot be {excerpt(url)}: it is not a URL.") from None
    if parsed.scheme not in ("http", "https") or parsed.userinfo or not host:
        raise InputError("`webhook` should be an http or https URL with no user or password.")
    port = parsed.port or (443 if parsed.scheme == "https" else 80)
    allowed = {each.lower() for each in settings.webhook_hosts}
    if not 0 < port < 2**16 or not allowed & {host, f"{host}:{port}"}:
        place = excerpt(f"{host}:{port}")
        raise InputError(f"`webhook` cannot go to {place}, which is not in INNSAT_WEBHOOK_HOSTS.")


def signed_headers(key: bytes, message_id: str, timestamp: int, body: bytes) -> dict[str, str]:
    signature = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }


class WebhookSender:
    """Runs on the API's event loop, where a slow receiver holds up no solver."""

    def __init__(self, store: Store, render: Callable[[Job], bytes]) -> None:
        self._store = store
        self._settings = store.settings
        self._render = render

    async def run(self, notifications: Notifications) -> None:
        under_way: set[asyncio.Task[None]] = set()
        # With a transport of its own, the client goes straight to the host, through no proxy.
        client = httpx.AsyncClient(transport=httpx.AsyncHTTPTransport(), timeout=None)
        async with client, asyncio.TaskGroup() as group:
            with notifications.watch(WEBHOOKS) as watch:
                while True:
                    for job in await self._take(AT_ONCE - len(under_way)):
                        task = group.create_task(self._deliver(client, job))
                        under_way.add(task)
                        task.add_done_callback(under_way.discard)
                        task.add_done_callback(lambda _: watch.changed.set())
                    await watch.wait(POLL_SECONDS)

    async def _take(self, limit: int) -> list[Job]:
        try:
            return await asyncio.to_thread(self._store.deliveries.take, limit, HOLD_SECONDS)
        except Unavailable:
            return []

    async def _deliver(self, client: httpx.AsyncClient, job: Job) -> None:
        assert job.webhook
        error = await self._post(client, job, job.webhook.url)
        delivery = self._after(job.webhook, error)
        log.info("webhook %s", delivery.state, extra={"job": job.id, "error": error})
        # The jitter keeps a receiver that comes back from being met by every delivery at once.
        pause = self._settings.webhook_retry_seconds * 2**job.webhook.attempts
        pause *= random.uniform(1, 1.25)
        with suppress(Unavailable):
            await asyncio.to_thread(self._store.deliveries.record, job.id, delivery, pause)

    async def _post(self, client: httpx.AsyncClient, job: Job, url: str) -> str | None:
        """Make one attempt, and return why it failed."""
        try:
            check_url(url, self._settings)  # The list may have changed since the submission.
            body = await asyncio.to_thread(self._render, job)
            headers = signed_headers(self._settings.webhook_key, job.id, int(time.time()), body)
            request = client.stream("POST", url, content=body, headers=headers)
            async with asyncio.timeout(TIMEOUT_SECONDS), request as response:
                status = response.status_code
        except InputError as error:
            return error.detail
        except TimeoutError:
            return f"The receiver did not answer in {TIMEOUT_SECONDS} seconds."
        except Exception as error:  # One delivery must not stop the rest.
            return f"The request failed: {str(error) or type(error).__name__}"
        return None if httpx.codes.is_success(status) else f"The receiver answered {status}."

    def _after(self, before: Delivery, error: str | None) -> Delivery:
        delivery = replace(before, attempts=before.attempts + 1, error=error)
        if not error:
            return replace(delivery, state="delivered")
        if delivery.attempts >= self._settings.webhook_attempts:
            return replace(delivery, state="failed")
        return delivery
