"""Probes for whatever runs the service. They need no key."""

from typing import Literal

from fastapi import APIRouter
from typing_extensions import TypedDict

from app.errors import documented
from app.service import CurrentService
from worker.errors import Unavailable

router = APIRouter(tags=["operations"])


class Health(TypedDict):
    status: Literal["ok"]


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_alive() -> Health:
    """Check that this API process is alive."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
async def check_ready(service: CurrentService) -> Health:
    """Check that the job store can be reached and that a worker is ready."""
    if not await service.call(service.store.statistics.workers):
        raise Unavailable("No worker is ready. Wait for one to start, or run `innsat worker`.")
    return Health(status="ok")
