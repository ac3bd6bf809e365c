"""Choose the thread that reads an upload. Few read large ones, which bounds their memory."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from app.intake.body import Body, LargerThanItLooks
from app.service import Service

T = TypeVar("T")


async def take_in(service: Service, body: Body, read: Callable[[Body], T]) -> T:
    """A small body can unpack to a large problem, or name one. Then it starts again as large."""
    if not body.is_large:
        with suppress(LargerThanItLooks):
            return await service.call(read, body._replace(must_be_small=True))
    return await service.call_slow(read, body)
