"""Problems that are stored once, for many jobs."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.intake.submissions import store_problem
from app.query import Cursor, PageSize, as_cursor
from app.replies import json_reply, location
from app.schemas.problems import Names, Problems, StoredProblem, show_names, show_stored_problem
from app.service import CurrentService
from solver.formats import write

router = APIRouter(tags=["problems"])


@router.post(
    "/problems",
    status_code=201,
    response_model=StoredProblem,
    responses={201: {"headers": openapi.LOCATION}} | documented(404, 413, 415, 429),
    openapi_extra=openapi.PROBLEM_REQUEST,
)
async def create_problem(request: Request, service: CurrentService, owner: Owner) -> Response:
    """Store a problem, so that jobs can refer to it by `problem_id`.

    Files that spell the same problem in different ways get the same id. With `problem_id` and
    `add`, `drop` or `data`, a changed copy of a stored problem is stored.
    """
    problem = await service.readers.take_in(request, owner, store_problem)
    return json_reply(show_stored_problem(problem), 201, location(request, problem.id))


@router.get("/problems", response_model=Problems)
async def list_problems(
    service: CurrentService, owner: Owner, limit: PageSize = 100, cursor: Cursor = None
) -> Response:
    """List your problems, newest first. This includes those that were sent with a job."""
    page = service.store.problems.page
    problems, following = await service.call(page, owner, limit=limit, cursor=cursor)
    shown = [show_stored_problem(problem) for problem in problems]
    return json_reply(Problems(problems=shown, next=as_cursor(following)))


@router.delete("/problems/{id}", status_code=204, responses=documented(404))
async def delete_problem(id: str, service: CurrentService, owner: Owner) -> None:
    """Remove the problem. If a job still refers to it, it stays until that job is removed."""
    await service.call(service.store.problems.delete, owner, id)


@router.get("/problems/{id}", response_model=StoredProblem, responses=documented(404))
async def get_problem(id: str, service: CurrentService, owner: Owner) -> Response:
    """Get the problem's kind, size and warnings."""
    problem = await service.call(service.store.problems.get, owner, id)
    return json_reply(show_stored_problem(problem))


@router.get(
    "/problems/{id}/dimacs",
    responses=openapi.text("text/plain", "p cnf 2 2\n1 -2 0\n2 0\n") | documented(404, 410),
)
async def get_dimacs(
    id: str,
    service: CurrentService,
    owner: Owner,
    names: Annotated[
        bool,
        Query(
            description="Begin a formula with comments that give its variables' names and its `c "
            "p show` list."
        ),
    ] = False,
) -> Response:
    """Download the problem as it was read, in DIMACS. A csp keeps the format it was sent in."""
    problem = await service.call(service.store.problems.browse, owner, id)
    return StreamingResponse(write.dimacs(problem, names), media_type=write.media_type(problem))


@router.get("/problems/{id}/names", response_model=Names, responses=documented(404, 410))
async def get_names(id: str, service: CurrentService, owner: Owner) -> Response:
    """Get the names that the problem gives its variables."""
    problem = await service.call(service.store.problems.browse, owner, id)
    return json_reply(show_names(problem))
