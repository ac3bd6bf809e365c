"""The algorithms and their parameters, as the engines declare them."""

from fastapi import APIRouter

from app.schemas.algorithms import Algorithms, show_algorithms
from solver.algorithms import ENGINES

router = APIRouter(tags=["algorithms"])


@router.get("/algorithms", response_model_exclude_unset=True)
async def list_algorithms() -> Algorithms:
    """List the algorithms, with their parameters, defaults and bounds."""
    return show_algorithms(ENGINES)
