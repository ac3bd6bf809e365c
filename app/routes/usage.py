"""What a key has in the service, and how much it may have."""

from fastapi import APIRouter

from app.auth import Owner
from app.schemas.usage import Usage, show_usage
from app.service import CurrentService

router = APIRouter(tags=["usage"])


@router.get("/usage")
async def get_usage(service: CurrentService, owner: Owner) -> Usage:
    """Get your API key's stored bytes, its queued and running jobs, and its limits."""
    usage = await service.call(service.store.statistics.usage, owner)
    return show_usage(usage, owner, service.settings)
