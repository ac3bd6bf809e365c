"""A job's trace, in pages or whole."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.query import Cursor, as_cursor
from app.replies import download, json_reply, to_csv
from app.schemas.traces import Trace
from app.service import CurrentService
from solver.problems.trace import COLUMNS, as_dicts
from worker.store import Store
from worker.store.traces import TracePage

ROWS_AT_ONCE = 1000
MAX_ROWS = 10_000

router = APIRouter(tags=["jobs"])


@router.get(
    "/jobs/{id}/trace",
    response_model=Trace,
    responses=openapi.text("text/csv", ",".join(COLUMNS)) | documented(404, 410),
)
async def get_trace(
    id: str,
    service: CurrentService,
    owner: Owner,
    cursor: Cursor = None,
    limit: Annotated[
        int, Query(ge=1, description=f"The maximum number of rows in a page, up to {MAX_ROWS}.")
    ] = ROWS_AT_ONCE,
    format: Annotated[
        Literal["json", "csv"], Query(description="`csv` returns all the rows so far as one table.")
    ] = "json",
) -> Response:
    """Get the job's trace, which shows the state of the search after each round of work.

    You can read it while the job runs, and rows that you have already received never change. `next`
    is null only when the job has ended and no row is left.
    """
    page = await service.call(
        service.store.traces.read, owner, id, cursor or 0, min(limit, MAX_ROWS)
    )
    if format == "csv":
        lines = _csv_from(page, service.store, owner, id)
        return StreamingResponse(lines, headers=download(f"{id}-trace.csv"), media_type="text/csv")
    rows = await service.call(as_dicts, page.rows)
    return json_reply(Trace(rows=rows, next=as_cursor(page.next)))


def _csv_from(page: TracePage, store: Store, owner: str, job_id: str) -> Iterator[str]:
    yield to_csv([COLUMNS])
    for rows in rows_from(page, store, owner, job_id):
        yield to_csv(row.values() for row in rows)


def rows_from(
    page: TracePage, store: Store, owner: str, job_id: str
) -> Iterator[list[dict[str, Any]]]:
    """Yield this page's rows, and then those of every later page that exists so far."""
    while len(page.rows):
        yield as_dicts(page.rows)
        if page.next is None:
            return
        page = store.traces.read(owner, job_id, page.next, ROWS_AT_ONCE)
