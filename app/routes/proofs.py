"""The proof behind a job's UNSATISFIABLE."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from app import openapi
from app.auth import Owner
from app.errors import documented
from app.replies import download
from app.service import CurrentService
from solver.problems import Formula
from solver.problems.proof import ProofFormat
from solver.proofs.drat import as_drat
from solver.solving import premises
from worker.model import Job
from worker.proofs import ATTACHMENT
from worker.store import Store

router = APIRouter(tags=["jobs"])


@router.get(
    "/jobs/{id}/proof",
    response_class=StreamingResponse,
    responses=openapi.text("text/plain", "3 0 1 2 0\n") | documented(404, 409, 410),
)
async def get_proof(
    id: str,
    service: CurrentService,
    owner: Owner,
    format: Annotated[
        ProofFormat,
        Query(
            description="The proof's format. `drat` has none of the hints of `lrat`, so it is "
            "slower to check."
        ),
    ] = "lrat",
) -> Response:
    """Download the proof that there is no solution, for a job that had `proof=true`.

    The proof has already been checked. It refers to the clauses of `/v1/problems/{id}/dimacs`,
    followed by a clause of one literal for each assumption.
    """
    call = service.call_slow if format == "drat" else service.call
    size, pieces = await call(_open, service.store, owner, id, format)
    headers = download(f"{id}.{format}") | ({"Content-Length": str(size)} if size else {})
    return StreamingResponse(pieces, headers=headers, media_type="text/plain")


def _open(
    store: Store, owner: str, job_id: str, format: ProofFormat
) -> tuple[int | None, Iterator[bytes]]:
    job = store.jobs.get(owner, job_id, assignment=False)
    stored = store.attachments.open(owner, job_id, ATTACHMENT)
    if not (job.result and job.result.proof and stored):
        raise HTTPException(409, f"The job has no proof. {_why_not(job)}")
    pieces = stored.pieces
    if format == "drat":
        formula = store.problems.load(owner, job.problem.id)
        assert isinstance(formula, Formula)
        pieces = as_drat(premises(formula, job.parameters.get("assume")), pieces)
    first = list(islice(pieces, 1))  # So that a lost blob is an error, and not a cut-off reply.
    return stored.size if format == "lrat" else None, chain(first, pieces)


def _why_not(job: Job) -> str:
    if not job.parameters.get("proof"):
        return "Submit it with `proof=true`."
    if not job.ended:
        return f"It is {job.state}: wait for it to end."
    if not job.result:
        return f"It is {job.state}."
    if job.result.status != "UNSATISFIABLE":
        return f"Its status is {job.result.status}, and only UNSATISFIABLE has one."
    return "Its warnings say why."
