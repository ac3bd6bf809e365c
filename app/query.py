"""Parameters that several routes share, and the refusal of those that a route doesn't take."""

from typing import Annotated

from fastapi import Header, Query, Request
from pydantic import Field

from app.errors import unknown_parameter
from solver.errors import InputError
from worker.settings import Settings

# These constrain a field of a model and a parameter of a route alike.
Wait = Annotated[
    float,
    Field(
        ge=0,
        allow_inf_nan=False,
        description="How many seconds to wait for the job or batch to end, up to INNSAT_MAX_WAIT. "
        "The reply is sent as soon as it ends.",
    ),
]
WithAssignment = Annotated[
    bool,
    Field(
        description="Set to false to leave the variables' values (`assignment` and `values`) out "
        "of the result."
    ),
]

Cursor = Annotated[
    int | None,
    Query(
        ge=0, lt=2**53, description="Where to continue: the value of `next` in the previous page."
    ),
]
PageSize = Annotated[
    int, Query(ge=1, le=1000, description="The maximum number of entries in a page.")
]
NamePart = Annotated[
    str | None,
    Query(
        max_length=1000,
        description="List only those whose name holds this text, in upper or lower case. A page "
        "of a long search can be short, or empty, and still have a `next`.",
    ),
]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Any unique text. It makes retries safe, because the same request with the "
        "same key is queued only once.",
    ),
]


def check_wait(seconds: float, settings: Settings) -> None:
    if seconds > settings.max_wait:
        raise InputError(
            f"`wait` can be at most {settings.max_wait:g} seconds: wait, then ask again."
        )


def as_cursor(position: int | None) -> str | None:
    """Make a cursor a string, so that clients neither do sums with it nor take 0 for the end."""
    return None if position is None else str(position)


async def refuse_unknown(request: Request) -> None:
    """Refuse unknown query parameters, since a misspelt one would otherwise be ignored."""
    route = request.scope["route"]
    if "parameters" in (route.openapi_extra or ()):
        return  # It takes them from the body as well, and checks them together.
    taken = [parameter.alias for parameter in route.dependant.query_params]
    for name in request.query_params:
        if name not in taken:
            raise unknown_parameter(name, taken)
