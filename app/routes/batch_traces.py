"""Every trace of a batch, in one table."""

from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.replies import download, to_csv
from app.routes.traces import rows_from
from app.service import CurrentService
from solver.problems.trace import COLUMNS
from worker.errors import Damaged, NotFound
from worker.store import Store

HEADING = ("job", "name", "algorithm", *COLUMNS, "error")
Label = tuple[str, str | None, str]  # The first three columns.

router = APIRouter(tags=["batches"])


@router.get(
    "/batches/{id}/traces",
    response_class=Response,
    responses=openapi.text("text/csv", ",".join(HEADING)) | documented(404),
)
async def get_batch_traces(
    id: str,
    service: CurrentService,
    owner: Owner,
    format: Annotated[Literal["csv"], Query(description="`csv` is the only format.")] = "csv",
) -> Response:
    """Download the traces of all the batch's jobs as one table, one job after another.

    If a stored trace is lost, one row says so in `error`, and the other traces follow.
    """
    batch = await service.call(service.store.batches.get, owner, id)
    labels = await service.call(_labels, service.store, owner, id)
    headers = download(f"{batch.id}-traces.csv")
    return StreamingResponse(_lines(service.store, owner, labels), 200, headers, "text/csv")


def _labels(store: Store, owner: str, batch_id: str) -> list[Label]:
    jobs = store.batches.jobs(owner, batch_id)
    return [(job.id, job.name, job.parameters["algorithm"]) for job in jobs]


def _lines(store: Store, owner: str, labels: list[Label]) -> Iterator[str]:
    yield to_csv([HEADING])
    for label in labels:
        job_id = label[0]
        try:
            for rows in rows_from(store.traces.read(owner, job_id), store, owner, job_id):
                yield to_csv((*label, *row.values(), None) for row in rows)
        except NotFound:  # It was deleted while the download went on.
            pass
        except Damaged as error:
            yield to_csv([(*label, *[None] * len(COLUMNS), str(error))])
