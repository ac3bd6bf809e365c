"""Narrow a listing down by name. Redis cannot, since it holds the names compressed."""

import time
from collections.abc import Callable
from typing import TypeVar

from worker.model import Batch, Job

Named = TypeVar("Named", Job, Batch)
AT_ONCE = 500
SECONDS = 2  # A longer search gives a short page, whose cursor leads on.


def find_named(
    page: Callable[..., tuple[list[Named], int | None]],
    name: str | None,
    limit: int,
    cursor: int | None,
) -> tuple[list[Named], int | None]:
    """Like `page`, but with only the entries that have `name` in theirs, in either case."""
    if not name:
        return page(limit=limit, cursor=cursor)
    part, size, deadline = name.casefold(), AT_ONCE, time.monotonic() + SECONDS
    found: list[Named] = []
    while True:
        entries, following = page(limit=size, cursor=cursor)
        places = [i for i, each in enumerate(entries) if part in (each.name or "").casefold()]
        if len(places) > (room := limit - len(found)):
            size = places[room]  # Read fewer, for a cursor to the first that does not fit.
            continue
        found += [entries[i] for i in places]
        cursor = following
        if cursor is None or len(found) == limit or time.monotonic() > deadline:
            return found, cursor
