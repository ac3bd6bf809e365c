"""A job's states and trace rows as server-sent events.

Nothing is queued for a reader: each event is read from the store once the last one has been
taken. An event's id says how far the stream has come, so any API process can resume it.
"""

import re
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import APIRouter, Header, Query, Response
from fastapi.responses import StreamingResponse
from fastapi.sse import KEEPALIVE_COMMENT, format_sse_event

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.schemas.encoding import to_json
from app.schemas.jobs import show_job, show_progress
from app.service import CurrentService, Service
from solver.errors import InputError, excerpt
from solver.problems.trace import as_dicts
from worker.errors import Damaged, NotFound, Unavailable
from worker.model import Job

PING_SECONDS = 15  # What the HTML standard advises, so that proxies keep the connection.
HEADERS = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}

router = APIRouter(tags=["jobs"])


@dataclass
class Position:
    """How far a reader has come: the number of rows sent, and the last state sent or `end`."""

    rows: int = 0
    state: str = ""

    @classmethod
    def after(cls, event_id: str | None) -> Self:
        if not event_id:
            return cls()
        if parts := re.fullmatch(r"([0-9]{1,12})-([a-z]+[0-9]*)", event_id):
            return cls(int(parts[1]), parts[2])
        raise InputError(
            f"`Last-Event-ID` cannot be {excerpt(event_id)}. Send an event's id, or leave it out."
        )

    def event(self, name: str, data: object) -> bytes:
        text = to_json(data).decode()
        return format_sse_event(event=name, data_str=text, id=f"{self.rows}-{self.state}")

    def state_event(self, job: Job) -> bytes:
        """Return an event for the job's state, or no bytes if the reader already knows it."""
        known, self.state = self.state, f"{job.state}{job.attempts}"
        return b"" if known == self.state else self.event("state", show_job(job))


@router.get(
    "/jobs/{id}/events",
    response_class=StreamingResponse,
    responses=openapi.EVENTS | documented(404),
)
async def follow_job(
    id: str,
    service: CurrentService,
    owner: Owner,
    trace: Annotated[
        bool, Query(description="Set to false to leave out the `trace` events.")
    ] = True,
    last_event_id: Annotated[
        str | None,
        Header(
            alias="Last-Event-ID",
            description="The id of the last event that you received, to resume after it.",
        ),
    ] = None,
) -> Response:
    """Follow a job as server-sent events. A stream can be resumed with no gap and no repeat.

    A `state` event carries the job, at the start and whenever its state changes. A `trace` event
    carries new `rows` and the job's `progress`. The last event, `end`, carries the ended job. No
    event includes the assignment.
    """
    await service.call(service.store.jobs.get, owner, id)  # A stream is too late for a 404.
    position = Position.after(last_event_id)
    if position.state == "end":
        return Response(status_code=204)
    events = _follow(service, owner, id, position, trace)
    return StreamingResponse(events, headers=HEADERS, media_type="text/event-stream")


async def _follow(
    service: Service, owner: str, job_id: str, position: Position, trace: bool
) -> AsyncIterator[bytes]:
    """Yield events, even through a Redis outage, until the job ends or goes, or the API stops."""
    with service.watch(job_id) as watch, suppress(NotFound):
        while not service.stopping:
            with suppress(Unavailable):
                while event := await service.call(_next, service, owner, job_id, position, trace):
                    yield event
                    if position.state == "end" or service.stopping:
                        return
            if not await watch.wait(PING_SECONDS):
                yield KEEPALIVE_COMMENT


def _next(service: Service, owner: str, job_id: str, position: Position, trace: bool) -> bytes:
    """The next event, if there is one yet. A reader hears of the end only after the last row."""
    job = service.store.jobs.get(owner, job_id)
    if not (job.ended and position.state) and (event := position.state_event(job)):
        return event
    with suppress(Damaged):  # A lost trace must not keep a reader from the job's end.
        if trace and len(rows := service.store.traces.read(owner, job_id, position.rows).rows):
            position.rows += len(rows)
            return position.event("trace", {"rows": as_dicts(rows), "progress": show_progress(job)})
    if not job.ended:
        return b""
    if event := position.state_event(job):
        return event
    position.state = "end"
    return position.event("end", show_job(job))
