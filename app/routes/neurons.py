"""The neurons that a job follows through its anneal."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, HTTPException, Query, Response

from app.auth import Owner
from app.errors import documented
from app.query import Cursor, as_cursor
from app.schemas.encoding import to_json
from app.schemas.neurons import NeuronPage
from app.service import CurrentService
from solver.problems.neurons import FOLLOWED, NEURONS, Neurons
from worker.store import Store
from worker.streams import read_rows

ROWS_AT_ONCE = 1000
MAX_VALUES = 250_000  # In a page, which is cut short where there are many neurons.

router = APIRouter(tags=["jobs"])


@router.get("/jobs/{id}/neurons", response_model=NeuronPage, responses=documented(404, 409, 410))
async def get_neurons(
    id: str,
    service: CurrentService,
    owner: Owner,
    cursor: Cursor = None,
    limit: Annotated[
        int,
        Query(
            ge=1,
            description="The maximum number of rows in a page. A page of long rows may hold fewer.",
        ),
    ] = ROWS_AT_ONCE,
) -> Response:
    """Get the neuron values that a job with `neurons=N` has recorded after each sweep.

    A neuron is a number that says how far a variable leans towards a value. You can read the rows
    while the job runs. `next` is null only when the job has ended and no row is left.
    """
    page = await service.call(_read, service.store, owner, id, cursor or 0, limit)
    return Response(page, media_type="application/json")


def _read(store: Store, owner: str, job_id: str, offset: int, limit: int) -> bytes:
    neurons = store.jobs.get(owner, job_id, assignment=False).parameters.get("neurons")
    if not neurons:
        raise HTTPException(409, "The job follows no neurons. Run `inn` or `ann` with `neurons=N`.")
    limit = min(limit, MAX_VALUES // neurons)
    page = store.streams.read(owner, job_id, NEURONS, offset, limit)
    streams = {NEURONS: list(read_rows(page.chunks, offset, offset + limit))}
    # The variables are stored before any row, so reading them second never finds them missing.
    streams[FOLLOWED] = list(read_rows(store.streams.read(owner, job_id, FOLLOWED).chunks))
    found = Neurons.among({name: np.concatenate(rows) for name, rows in streams.items() if rows})
    shown = found.as_json() if found else {"variables": [], "rows": []}
    return to_json(shown | {"next": as_cursor(page.next(offset + len(shown["rows"])))})
