"""How a job's best value and its bound have moved."""

from fastapi import APIRouter, Response

from app.auth import Owner
from app.errors import documented
from app.query import Cursor, as_cursor
from app.replies import json_reply
from app.schemas.solutions import Improvement, Improvements
from app.service import CurrentService
from worker.store import Store
from worker.streams import read_rows

router = APIRouter(tags=["jobs"])


@router.get("/jobs/{id}/improvements", response_model=Improvements, responses=documented(404, 410))
async def get_improvements(
    id: str, service: CurrentService, owner: Owner, cursor: Cursor = None
) -> Response:
    """List each better solution and each better bound that an optimisation has found.

    You can read the list while the job runs. It starts again if the job is restarted.
    """
    return json_reply(await service.call(_read, service.store, owner, id, cursor or 0))


def _read(store: Store, owner: str, job_id: str, offset: int) -> Improvements:
    page = store.streams.read(owner, job_id, "improvements", offset)
    rows = [
        Improvement(
            seconds=seconds, engine=engine.decode(), best=best if solved else None, bound=bound
        )
        for chunk in read_rows(page.chunks, offset)
        for engine, seconds, solved, best, bound in chunk.tolist()
    ]
    return Improvements(rows=rows, next=as_cursor(page.next(offset + len(rows))))
