"""Problems that are stored once, for many jobs."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.intake.body import receive
from app.intake.submissions import store_problem
from app.replies import json_reply, location
from app.schemas.problems import Names, StoredProblem, show_names, show_stored_problem
from app.service import CurrentService
from solver.formats import write

router = APIRouter(tags=["problems"])


@router.post(
    "/problems",
    status_code=201,
    response_model=StoredProblem,
    responses={201: {"headers": openapi.LOCATION}} | documented(413, 415),
    openapi_extra=openapi.PROBLEM_REQUEST,
)
async def create_problem(request: Request, service: CurrentService, owner: Owner) -> Response:
    """Store a problem, to be named by `problem_id`. Two spellings of one problem share an id."""
    async with receive(request, service.settings) as body:
        call = service.call_slow if body.is_large else service.call
        problem = await call(store_problem, service.store, owner, body)
    return json_reply(show_stored_problem(problem), 201, location(request, problem.id))


@router.get("/problems/{id}", response_model=StoredProblem, responses=documented(404))
async def get_problem(id: str, service: CurrentService, owner: Owner) -> Response:
    """The problem's summary."""
    problem = await service.call(service.store.problems.get, owner, id)
    return json_reply(show_stored_problem(problem))


@router.get(
    "/problems/{id}/dimacs",
    responses=openapi.text("text/plain", "p cnf 2 2\n1 -2 0\n2 0\n") | documented(404),
)
async def get_dimacs(id: str, service: CurrentService, owner: Owner) -> Response:
    """The problem as it was read, in clean DIMACS. A csp is in JSON or OPB, as it came."""
    problem = await service.call(service.store.problems.load, owner, id)
    return StreamingResponse(write.dimacs(problem), media_type=write.media_type(problem))


@router.get("/problems/{id}/names", response_model=Names, responses=documented(404))
async def get_names(id: str, service: CurrentService, owner: Owner) -> Response:
    """The names that the problem gives its variables."""
    problem = await service.call(service.store.problems.load, owner, id)
    return json_reply(show_names(problem))
