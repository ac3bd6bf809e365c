"""What is in a model, for a client that shows it without reading its rules."""

from typing import cast

from fastapi import APIRouter, HTTPException, Response

from app.auth import Owner
from app.errors import documented
from app.plans import plan_of
from app.replies import json_reply
from app.schemas.structure import Plan, Variable, Variables
from app.service import CurrentService, Service
from solver.problems import Csp
from solver.problems.domains import as_json

router = APIRouter()


@router.get(
    "/problems/{id}/variables",
    tags=["problems"],
    response_model=Variables,
    responses=documented(404, 409, 410),
)
async def get_variables(id: str, service: CurrentService, owner: Owner) -> Response:
    """Get a model's variables, with the values that each can take."""
    model = await _model(service, owner, id)
    return await service.call(lambda: json_reply(_variables_of(model)))


@router.get(
    "/jobs/{id}/plan", tags=["jobs"], response_model=Plan, responses=documented(404, 409, 410, 413)
)
async def get_plan(id: str, service: CurrentService, owner: Owner) -> Response:
    """Get the schedules and routes in the answer to a model, or in its best answer so far."""
    job = await service.call(service.store.jobs.get, owner, id, assignment=True)
    model = await _model(service, owner, job.problem.id)
    if not (job.result and isinstance(job.result.values, dict)):
        raise HTTPException(409, f"The job is {job.state}, and has no values to make a plan of.")
    return json_reply(await service.call_slow(plan_of, model, job.result.values))


async def _model(service: Service, owner: str, problem_id: str) -> Csp:
    problems = service.store.problems
    if (kind := (await service.call(problems.get, owner, problem_id)).kind) != "csp":
        raise HTTPException(409, f"This is for a model, and the problem's kind is {kind}.")
    return cast(Csp, await service.call_slow(problems.load, owner, problem_id))


def _variables_of(model: Csp) -> Variables:
    distinct, places = model.distinct_domains()
    named = zip(model.names, places.tolist(), strict=True)
    return Variables(
        variables=[Variable(name=name, domain=place) for name, place in named],
        domains=list(map(as_json, distinct)),
    )
