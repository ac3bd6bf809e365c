"""Jobs: submit, read, list, cancel and delete."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.intake.submissions import queue_job
from app.query import (
    Cursor,
    IdempotencyKey,
    NamePart,
    PageSize,
    Wait,
    WithAssignment,
    as_cursor,
    check_wait,
)
from app.replies import json_reply, location
from app.schemas.jobs import Job, Jobs, show_job
from app.search import find_named
from app.service import CANCEL_SECONDS, CurrentService
from worker.model import State

router = APIRouter(tags=["jobs"])


@router.post(
    "/jobs",
    status_code=202,
    responses=openapi.queued(Job) | documented(404, 413, 415, 429),
    openapi_extra=openapi.JOB_REQUEST,
)
async def submit_job(
    request: Request, service: CurrentService, owner: Owner, key: IdempotencyKey = None
) -> Response:
    """Queue a job that solves one problem.

    Send the problem as the raw body, as the form field `file` or as JSON, or name a stored one with
    `problem_id` or `after`. `add`, `drop` and `data` make a changed copy of it. Parameters can go
    in the query, in form fields or at the top level of the JSON.
    """
    job, options = await service.readers.take_in(request, owner, partial(queue_job, key=key))
    read = partial(service.store.jobs.get, owner, job.id, options.assignment)
    job = await service.after_accepting(job, read, options.wait)
    status = 200 if job.ended and options.wait else 202
    return json_reply(show_job(job, options.assignment), status, location(request, job.id))


@router.get("/jobs", response_model=Jobs, responses=documented(404))
async def list_jobs(
    service: CurrentService,
    owner: Owner,
    state: Annotated[State | None, Query(description="List only the jobs in this state.")] = None,
    batch: Annotated[
        str | None, Query(description="List only the jobs of the batch with this id.")
    ] = None,
    batched: Annotated[
        bool, Query(description="Set to false to leave out the jobs that belong to a batch.")
    ] = True,
    name: NamePart = None,
    limit: PageSize = 100,
    cursor: Cursor = None,
) -> Response:
    """List your jobs, newest first, without their assignments."""
    page = partial(service.store.jobs.page, owner, state=state, batch=batch, unbatched=not batched)
    jobs, following = await service.call(lambda: find_named(page, name, limit, cursor))
    return json_reply(Jobs(jobs=[show_job(job) for job in jobs], next=as_cursor(following)))


@router.get("/jobs/{id}", response_model=Job, responses=documented(404))
async def get_job(
    id: str,
    service: CurrentService,
    owner: Owner,
    wait: Wait = 0,
    assignment: WithAssignment = True,
) -> Response:
    """Get the job. Once it has ended, this includes its result."""
    check_wait(wait, service.settings)
    read = partial(service.store.jobs.get, owner, id, assignment)
    return json_reply(show_job(await service.when_ended(id, read, wait), assignment))


@router.post("/jobs/{id}/cancel", response_model=Job, responses=documented(404))
async def cancel_job(
    id: str, service: CurrentService, owner: Owner, assignment: WithAssignment = True
) -> Response:
    """Stop the job, and keep its best assignment so far. A job that has ended is left as it is."""
    job = await service.call(service.store.jobs.cancel, owner, id)
    read = partial(service.store.jobs.get, owner, id, assignment)
    job = await service.after_accepting(job, read, CANCEL_SECONDS)
    return json_reply(show_job(job, assignment))


@router.delete("/jobs/{id}", status_code=204, responses=documented(404))
async def delete_job(id: str, service: CurrentService, owner: Owner) -> None:
    """Stop the job, and remove it with all that it stored."""
    await service.call(service.store.jobs.delete, owner, id)
