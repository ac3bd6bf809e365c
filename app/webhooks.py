"""Deliver ended jobs to webhooks, signed as the Standard Webhooks specification says."""

import asyncio
import logging
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx
from standardwebhooks import Webhook

from app.auth import owner_of
from solver.errors import InputError, excerpt
from worker.errors import StoreError, Unavailable
from worker.model import Delivery, Job
from worker.settings import DAY, MAKE_SECRET, Settings
from worker.store import Store
from worker.store.notifications import WEBHOOKS, Notifications

AT_ONCE = 32
TIMEOUT_SECONDS = 15  # The specification suggests 15 to 30.
HOLD_SECONDS = TIMEOUT_SECONDS + 5  # After this, a delivery whose sender died is taken again.
POLL_SECONDS = 0.5
MIN_SECRET_BYTES = 24  # As the specification asks.
GONE = "The receiver answered 410, so it wants no more attempts."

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


def signing_keys(owner: str, settings: Settings) -> list[bytes]:
    """The owner's own secrets, or else the shared ones. Raises InputError where there is none."""
    own = [key for name, key in settings.own_webhook_keys if owner_of(name.encode()) == owner]
    if not (own or settings.webhook_keys):
        raise InputError(
            "This API key has no secret to sign webhooks with. "
            "Give it one in INNSAT_WEBHOOK_SECRET_PER_KEY."
        )
    return own or settings.webhook_keys


def warn_of_short_secrets(settings: Settings) -> None:
    named = [("INNSAT_WEBHOOK_SECRET", key) for key in settings.webhook_keys]
    for number, (_, key) in enumerate(settings.own_webhook_keys, 1):
        named.append((f"Secret {number} of INNSAT_WEBHOOK_SECRET_PER_KEY", key))
    for name, key in named:
        if 0 < len(key) < MIN_SECRET_BYTES:
            advice = f"It should have at least {MIN_SECRET_BYTES}. {MAKE_SECRET}"
            log.warning("%s has only %d bytes, so it could be guessed. %s", name, len(key), advice)


def signed_headers(keys: list[bytes], message_id: str, body: bytes) -> dict[str, str]:
    now = datetime.now(UTC)
    return {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(key).sign(message_id, now, body) for key in keys),
    }


def seconds_asked_for(retry_after: str) -> float:
    """`Retry-After` is a number of seconds, or a date."""
    with suppress(ValueError, TypeError, OverflowError):
        if retry_after.isdecimal():
            return min(int(retry_after), DAY)
        return min((parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds(), DAY)
    return 0


class Attempt(NamedTuple):
    error: str | None = None
    retry_after: float = 0


class WebhookSender:
    """Runs on the API's event loop, where a slow receiver holds up no solver."""

    def __init__(self, store: Store, render: Callable[[Job], bytes]) -> None:
        self._store = store
        self._settings = store.settings
        self._render = render

    async def run(self, notifications: Notifications) -> None:
        warn_of_short_secrets(self._settings)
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
        try:
            body = await asyncio.to_thread(self._body, job)
        except StoreError:  # The job was deleted, or will fall due again when the store is back.
            return
        except Exception as fault:  # One delivery must not stop the rest.
            error, retry_after = Attempt(
                f"The job could not be written out: {type(fault).__name__}"
            )
        else:
            error, retry_after = await self._post(client, job, job.webhook.url, body)
        delivery = self._after(job.webhook, error)
        log.info("webhook %s", delivery.state, extra={"job": job.id, "error": error})
        # The jitter keeps a receiver that comes back from being met by every delivery at once.
        pause = self._settings.webhook_retry_seconds * 2**job.webhook.attempts
        pause = max(pause, retry_after) * random.uniform(1, 1.25)
        with suppress(Unavailable):
            await asyncio.to_thread(self._store.deliveries.record, job.id, delivery, pause)

    def _body(self, job: Job) -> bytes:
        return self._render(self._store.jobs.get(job.owner, job.id, job.webhook_assignment))

    async def _post(self, client: httpx.AsyncClient, job: Job, url: str, body: bytes) -> Attempt:
        try:
            check_url(url, self._settings)  # The list may have changed since the submission.
            headers = signed_headers(signing_keys(job.owner, self._settings), job.id, body)
            request = client.stream("POST", url, content=body, headers=headers)
            async with asyncio.timeout(TIMEOUT_SECONDS), request as response:
                status = response.status_code
        except InputError as error:
            return Attempt(error.detail)
        except TimeoutError:
            return Attempt(f"The receiver did not answer in {TIMEOUT_SECONDS} seconds.")
        except Exception as error:  # One delivery must not stop the rest.
            return Attempt(f"The request failed: {str(error) or type(error).__name__}")
        if response.is_success:
            return Attempt()
        fault = GONE if status == httpx.codes.GONE else f"The receiver answered {status}."
        return Attempt(fault, seconds_asked_for(response.headers.get("retry-after", "")))

    def _after(self, before: Delivery, error: str | None) -> Delivery:
        delivery = replace(before, attempts=before.attempts + 1, error=error)
        if not error:
            return replace(delivery, state="delivered")
        if error == GONE or delivery.attempts >= self._settings.webhook_attempts:
            return replace(delivery, state="failed")
        return delivery
