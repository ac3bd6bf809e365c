"""A job's final assignment, or its best so far."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.replies import json_reply
from app.routes.solutions import Listing
from app.schemas.results import Result, show_result
from app.service import CurrentService
from solver.formats import write

router = APIRouter(tags=["jobs"])


@router.get(
    "/jobs/{id}/assignment",
    response_model=Result,
    responses=openapi.text("text/plain", "s SATISFIABLE\nv 1 2 -3 0\n") | documented(404, 409),
)
async def get_assignment(
    id: str,
    service: CurrentService,
    owner: Owner,
    format: Annotated[
        Literal["json", "dimacs"],
        Query(
            description="`dimacs` returns the plain text that SAT solvers usually print: an `s` "
            "line with the status, an `o` line with any cost, and `v` lines with the values."
        ),
    ] = "json",
) -> Response:
    """Get the job's final result or, while it runs, the best answer so far."""
    job = await service.call(service.store.jobs.get, owner, id, assignment=True)
    if not job.result:
        advice = "Submit it again." if job.ended else "Ask again shortly, or wait for the job."
        why = f"{job.error} {advice}" if job.error else advice
        raise HTTPException(409, f"The job is {job.state}, and has no assignment. {why}")
    if format == "json":
        return json_reply(show_result(job.result, job.problem.kind, assignment=True))
    kind, problem = job.problem.kind, None
    pages: Iterable[dict[str, Any]] = ()
    if write.needs_problem(kind):
        problem = await service.call_slow(service.store.problems.load, owner, job.problem.id)
    if job.result.count:
        listing = await service.call(Listing, service.store, owner, id)
        pages = listing.pages(job.parameters.get("names", False))
    lines = write.answer(kind, job.result, job.warnings + job.result.warnings, problem, pages)
    return StreamingResponse(lines, media_type="text/plain")
