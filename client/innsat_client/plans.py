"""Plans do no I/O: they yield each request or pause, and a client carries it out.

That is how one piece of logic serves both the blocking and the asynchronous client.
"""

import random
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias, TypeVar

import httpx

from innsat_client.errors import ServiceError, Unreachable

RETRIED_STATUSES = (429, 502, 503, 504)
BYTE_QUOTA = b"INNSAT_MAX_STORE_BYTES_PER_KEY"  # Only deleting helps with this 429.
RETRIED_ERRORS = (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError)
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5.0
LONGEST_RETRY_AFTER = 60


class Pause(NamedTuple):
    seconds: float


class Download(NamedTuple):
    """A request whose answer may be too large for memory."""

    request: httpx.Request
    path: Path

    @contextmanager
    def file(self) -> Iterator[IO[bytes]]:
        """It takes the path only once it is whole."""
        partial = self.path.with_name(f"{self.path.name}.part")
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(self.path)
        finally:
            partial.unlink(missing_ok=True)


Step: TypeAlias = httpx.Request | Download | Pause
Outcome: TypeAlias = httpx.Response | httpx.RequestError | None
T = TypeVar("T")
Plan: TypeAlias = Generator[Step, Outcome, T]


def exchange(request: httpx.Request, retries: int, save_to: Path | None = None) -> Plan[Any]:
    """The JSON of the answer, or the path that it was saved to. It must be safe to ask twice."""
    backoff = FIRST_PAUSE
    for attempt in count():
        outcome = yield Download(request, save_to) if save_to else request
        if attempt >= retries or not _is_passing(outcome):
            break
        yield Pause(max(backoff * random.uniform(0.75, 1.25), _retry_after(outcome)))
        backoff = min(2 * backoff, LONGEST_PAUSE)
    if not isinstance(outcome, httpx.Response):
        advice = "Is innsat running?"
        if request.method == "POST" and isinstance(outcome, httpx.ReadError | httpx.WriteError):
            # The service hangs up on such an upload, and its 413 can be lost with the connection.
            advice = "Is the upload past the service's INNSAT_MAX_UPLOAD_BYTES?"
        where = request.url.netloc.decode()
        raise Unreachable(f"No answer from {where}: {outcome!r}. {advice}") from outcome
    if attempt and request.method == "DELETE" and outcome.status_code == httpx.codes.NOT_FOUND:
        return None  # An earlier attempt did it, and its answer was lost.
    return save_to if save_to and is_file(outcome) else _parse(outcome)


def is_file(response: httpx.Response) -> bool:
    return response.is_success and "Content-Disposition" in response.headers


def _is_passing(outcome: Outcome) -> bool:
    if isinstance(outcome, httpx.Response):
        return outcome.status_code in RETRIED_STATUSES and BYTE_QUOTA not in outcome.content
    return isinstance(outcome, RETRIED_ERRORS)


def _retry_after(outcome: Outcome) -> float:
    asked = outcome.headers.get("Retry-After", "") if isinstance(outcome, httpx.Response) else ""
    return min(int(asked), LONGEST_RETRY_AFTER) if asked.isdecimal() else 0


def _parse(response: httpx.Response) -> Any:
    status = response.status_code
    content_type = response.headers.get("Content-Type", "")
    if content_type.startswith("application/problem+json"):
        problem = response.json()
        place = map(problem.get, ("line", "pointer", "column"))
        raise ServiceError(problem.get("detail", response.text), status, *place)
    if status == httpx.codes.NO_CONTENT:
        return None
    if response.is_success and content_type.startswith("application/json"):
        return response.json()
    raise ServiceError(f"The reply is not from innsat: {status} {response.text[:200]!r}", status)
