"""A job's solutions, in pages or whole."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, Literal

import numpy as np
from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.query import Cursor, as_cursor
from app.recent import find_vocabulary
from app.replies import download, to_csv
from app.schemas.encoding import to_json
from app.schemas.solutions import Solutions
from app.service import CurrentService
from solver.questions.solutions import STREAM, split_rows
from worker.store import Store
from worker.store.streams import Page
from worker.streams import read_rows

SOLUTIONS_AT_ONCE = 1000
MAX_VALUES = 2_000_000  # In a page, which is cut short where solutions are long.
VALUES_PER_PIECE = 100_000  # Of a CSV.
TALLY_HEADINGS = ["cost", "occurrences"]

router = APIRouter(tags=["jobs"])


class Listing:
    """The stored solutions of one job, with the vocabulary that puts them in the user's terms."""

    def __init__(self, store: Store, owner: str, job_id: str) -> None:
        job = store.jobs.get(owner, job_id, assignment=False)
        if {"solutions", "samples"}.isdisjoint(job.parameters):
            advice = "Submit it with `solutions=N` or `samples=N`."
            raise HTTPException(409, f"The job lists no solutions. {advice}")
        self._store, self._owner, self._id = store, owner, job_id
        self._vocabulary = find_vocabulary(store, owner, job.problem.id)
        self._over = self._vocabulary.over(job.parameters.get("over"))

    def page(self, offset: int, limit: int, names: bool) -> bytes:
        listed, following = self._read(offset, limit, names)
        return to_json({**listed, "next": as_cursor(following)})

    def pages(self, names: bool) -> Iterator[dict[str, Any]]:
        """Yield every solution that has been stored so far, a page at a time."""
        offset: int | None = 0
        while offset is not None:
            listed, offset = self._read(offset, SOLUTIONS_AT_ONCE, names)
            if not len(solutions := listed["solutions"]):
                return
            yield (
                listed | {"solutions": solutions.tolist()}
                if isinstance(solutions, np.ndarray)
                else listed
            )

    def table(self, offset: int) -> Iterator[str]:
        page = self._store.streams.read(self._owner, self._id, STREAM, offset)
        headings = list(map(self._vocabulary.heading, self._over.tolist()))
        step = max(1, VALUES_PER_PIECE // max(len(self._over), 1))
        parts = _final_rows(page, offset)
        first = next(parts, None)
        is_tally = first is not None and first.dtype.names
        yield to_csv([headings + TALLY_HEADINGS if is_tally else headings])
        for rows in () if first is None else chain([first], parts):
            for start in range(0, len(rows), step):
                packed, tallies = split_rows(rows[start : start + step])
                cells = self._vocabulary.cells(self._unpack(packed), self._over)
                yield to_csv(
                    [*row, *more] for row, *more in zip(cells, *tallies.values(), strict=True)
                )

    def _read(self, offset: int, limit: int, names: bool) -> tuple[dict[str, Any], int | None]:
        limit = max(1, min(limit, MAX_VALUES // max(len(self._over), 1)))
        page = self._store.streams.read(self._owner, self._id, STREAM, offset, limit)
        if not (parts := list(_final_rows(page, offset, offset + limit))):
            return {"solutions": []}, page.next(offset)
        packed, tallies = split_rows(np.concatenate(parts))
        solutions = self._vocabulary.spell(self._unpack(packed), self._over, names)
        return {"solutions": solutions, **tallies}, page.next(offset + len(packed))

    def _unpack(self, rows: Any) -> Any:
        return self._vocabulary.unpack(rows, self._over)


def _final_rows(page: Page, offset: int, end: int | None = None) -> Iterator[Any]:
    """A tally is held back until its job has ended, since another attempt would replace it."""
    parts = read_rows(page.chunks, offset, end)
    return (rows for rows in parts if len(rows) and (page.ended or not rows.dtype.names))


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
    """List the solutions of a job with `solutions=N` or `samples=N`.

    You can read them while it runs, except for samples that have costs, which come at its end.
    Solutions that you have already received never change. `next` is null only when the job has
    ended and no solution is left.
    """
    listing = await service.call(Listing, service.store, owner, id)
    if format == "csv":
        headers = download(f"{id}-solutions.csv")
        return StreamingResponse(listing.table(cursor or 0), headers=headers, media_type="text/csv")
    page = await service.call(listing.page, cursor or 0, limit, names)
    return Response(page, media_type="application/json")
