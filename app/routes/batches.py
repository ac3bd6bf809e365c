"""Batches: many files, each run with one or several algorithms."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.intake.batches import queue_batch
from app.query import Cursor, IdempotencyKey, NamePart, PageSize, Wait, as_cursor, check_wait
from app.replies import download, json_reply, location, to_csv
from app.schemas.batches import Batch, Batches, show_batch, show_batch_summary, tabulate
from app.search import find_named
from app.service import CANCEL_SECONDS, CurrentService

router = APIRouter(tags=["batches"])


@router.post(
    "/batches",
    status_code=202,
    responses=openapi.queued(Batch) | documented(413, 415, 429),
    openapi_extra=openapi.BATCH_REQUEST,
)
async def submit_batch(
    request: Request, service: CurrentService, owner: Owner, key: IdempotencyKey = None
) -> Response:
    """Queue a job for each file. Send a zip or tar, or repeat the form field `file`.

    With several algorithms, as in `algorithm=inn,ann,gsat`, every file is run with every algorithm.
    `seed` and an algorithm's own parameters may be lists too, and every combination is run.
    A file that cannot be read is listed in `refused`, and the others still run.
    """
    queue = partial(queue_batch, key=key)
    batch, options = await service.readers.take_in(request, owner, queue, large=True)
    read = partial(service.store.batches.get, owner, batch.id)
    batch = await service.after_accepting(batch, read, options.wait)
    status = 200 if batch.ended and options.wait else 202
    return json_reply(show_batch(batch), status, location(request, batch.id))


@router.get("/batches", response_model=Batches)
async def list_batches(
    service: CurrentService,
    owner: Owner,
    name: NamePart = None,
    limit: PageSize = 100,
    cursor: Cursor = None,
) -> Response:
    """List your batches, newest first."""
    page = partial(service.store.batches.page, owner)
    batches, following = await service.call(lambda: find_named(page, name, limit, cursor))
    summaries = [show_batch_summary(batch) for batch in batches]
    return json_reply(Batches(batches=summaries, next=as_cursor(following)))


@router.get(
    "/batches/{id}",
    response_model=Batch,
    responses=openapi.text("text/csv", to_csv(tabulate([]))) | documented(404),
)
async def get_batch(
    id: str,
    service: CurrentService,
    owner: Owner,
    wait: Wait = 0,
    format: Annotated[
        Literal["json", "csv"], Query(description="`csv` returns a table with a row for each job.")
    ] = "json",
) -> Response:
    """Get the batch's progress and statistics, in total and for each algorithm."""
    check_wait(wait, service.settings)
    batch = await service.when_ended(id, partial(service.store.batches.get, owner, id), wait)
    if format == "json":
        return json_reply(show_batch(batch))
    jobs = await service.call(service.store.batches.jobs, owner, id)
    table = await service.call(to_csv, tabulate(jobs))
    return Response(table, headers=download(f"{batch.id}.csv"), media_type="text/csv")


@router.post("/batches/{id}/cancel", response_model=Batch, responses=documented(404))
async def cancel_batch(id: str, service: CurrentService, owner: Owner) -> Response:
    """Cancel every job of the batch that has not ended."""
    batch = await service.call(service.store.batches.cancel, owner, id)
    read = partial(service.store.batches.get, owner, id)
    return json_reply(show_batch(await service.after_accepting(batch, read, CANCEL_SECONDS)))


@router.delete("/batches/{id}", status_code=204, responses=documented(404))
async def delete_batch(id: str, service: CurrentService, owner: Owner) -> None:
    """Stop the batch's jobs, and remove them and the batch."""
    await service.call(service.store.batches.delete, owner, id)
