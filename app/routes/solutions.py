"""A job's solutions, in pages or whole."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.query import Cursor, as_cursor
from app.replies import download, to_csv, to_json
from app.schemas.solutions import Solutions
from app.service import CurrentService
from app.vocabularies import find_vocabulary
from solver.arrays import Values
from solver.questions.solutions import STREAM
from worker.store import Store
from worker.streams import read_rows

SOLUTIONS_AT_ONCE = 1000
MAX_VALUES = 2_000_000  # In a page, which is cut short where solutions are long.
VALUES_PER_PIECE = 100_000  # Of a CSV.

router = APIRouter(tags=["jobs"])


class Listing:
    """The stored solutions of one job, with the vocabulary that puts them in the user's terms."""

    def __init__(self, store: Store, owner: str, job_id: str) -> None:
        job = store.jobs.get(owner, job_id, assignment=False)
        if "solutions" not in job.parameters:
            raise HTTPException(409, "The job lists no solutions. Submit it with `solutions=N`.")
        self._store, self._owner, self._id = store, owner, job_id
        self._vocabulary = find_vocabulary(store, owner, job.problem.id)
        self._over = self._vocabulary.over(job.parameters.get("over"))

    def page(self, offset: int, limit: int, names: bool) -> bytes:
        solutions, following = self._read(offset, limit, names)
        return to_json(Solutions(solutions=solutions, next=as_cursor(following)))

    def pages(self, names: bool) -> Iterator[list[Any]]:
        """Yield every solution that has been stored so far, a page at a time."""
        offset: int | None = 0
        while offset is not None:
            solutions, offset = self._read(offset, SOLUTIONS_AT_ONCE, names)
            if not len(solutions):
                return
            yield solutions.tolist() if isinstance(solutions, np.ndarray) else solutions

    def table(self, offset: int) -> Iterator[str]:
        yield to_csv([map(self._vocabulary.heading, self._over.tolist())])
        page = self._store.streams.read(self._owner, self._id, STREAM, offset)
        step = max(1, VALUES_PER_PIECE // max(len(self._over), 1))
        for rows in read_rows(page.chunks, offset):
            for first in range(0, len(rows), step):
                values = self._unpack(rows[first : first + step])
                yield to_csv(self._vocabulary.cells(values, self._over))

    def _read(self, offset: int, limit: int, names: bool) -> tuple[Any, int | None]:
        limit = max(1, min(limit, MAX_VALUES // max(len(self._over), 1)))
        page = self._store.streams.read(self._owner, self._id, STREAM, offset, limit)
        parts = [self._unpack(rows) for rows in read_rows(page.chunks, offset, offset + limit)]
        values = np.concatenate(parts) if parts else np.zeros((0, len(self._over)), np.int64)
        solutions = self._vocabulary.spell(values, self._over, names) if len(values) else []
        return solutions, page.next(offset + len(values))

    def _unpack(self, rows: Any) -> Values:
        return self._vocabulary.unpack(rows, self._over)


@router.get(
    "/jobs/{id}/solutions",
    response_model=Solutions,
    responses=openapi.text("text/csv", "1,2,3\r\n1,0,1\r\n") | documented(404, 409, 410),
)
async def get_solutions(
    id: str,
    service: CurrentService,
    owner: Owner,
    cursor: Cursor = None,
    limit: Annotated[
        int,
        Query(
            ge=1,
            lt=2**53,
            description="The maximum number of solutions in a page. A page of long ones may hold "
            "fewer.",
        ),
    ] = SOLUTIONS_AT_ONCE,
    names: Annotated[
        bool, Query(description="Show a formula's variables by name, not by number.")
    ] = False,
    format: Annotated[
        Literal["json", "csv"],
        Query(description="`csv` returns all the solutions found so far as one table."),
    ] = "json",
) -> Response:
    """List the solutions of a job with `solutions=N`. You can read them while it runs.

    Solutions that you have already received never change. `next` is null only when the job has
    ended and no solution is left.
    """
    listing = await service.call(Listing, service.store, owner, id)
    if format == "csv":
        headers = download(f"{id}-solutions.csv")
        return StreamingResponse(listing.table(cursor or 0), headers=headers, media_type="text/csv")
    page = await service.call(listing.page, cursor or 0, limit, names)
    return Response(page, media_type="application/json")
