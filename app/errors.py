"""The one form of every error: problem details, as in RFC 9457."""

import errno
from collections.abc import Iterable, Mapping
from http import HTTPMethod, HTTPStatus
from typing import Annotated, Any, NotRequired

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match, Mount
from typing_extensions import TypedDict

from app.schemas.encoding import to_json
from solver.errors import InputError, TooLarge, excerpt, no_parameter
from worker.errors import Damaged, IdempotencyConflict, NotFound, QuotaExceeded, Unavailable

MEDIA_TYPE = "application/problem+json"

STATUS_OF: dict[type[Exception], int] = {
    NotFound: 404,
    Damaged: 410,
    TooLarge: 413,
    InputError: 422,
    IdempotencyConflict: 422,
    QuotaExceeded: 429,
    Unavailable: 503,
}
HEADERS_OF = {
    401: {"WWW-Authenticate": "Bearer"},
    413: {"Connection": "close"},  # Or the rest of the upload would be read, however long.
    429: {"Retry-After": "1"},
    503: {"Retry-After": "1"},
}
MEANING_OF = {
    401: "The API key is missing or wrong.",
    403: "No API keys are set, and the request's `Origin` or `Host` belongs to another site.",
    404: "Nothing has this id, or it belongs to another API key.",
    409: "The job does not have what you asked for, or does not have it yet.",
    410: "The stored data is missing or damaged.",
    413: "The input exceeds one of the service's limits.",
    415: "The `Content-Encoding` is not supported.",
    422: "The input or a parameter is invalid.",
    429: "Too many jobs are unfinished, or too many bytes are stored.",
    503: "The job store cannot be reached, or it is full.",
}


class Error(TypedDict):
    """Problem details, as in RFC 9457."""

    type: Annotated[str, Field(examples=["about:blank"])]
    title: Annotated[str, Field(examples=["Unprocessable Entity"])]
    status: Annotated[int, Field(examples=[422])]
    detail: Annotated[str, Field(description="What went wrong, and what to change.")]
    line: NotRequired[Annotated[int, Field(description="The line of the file that has the error.")]]
    pointer: NotRequired[
        Annotated[
            str, Field(description="The JSON Pointer of the part of a model that has the error.")
        ]
    ]
    column: NotRequired[
        Annotated[
            int, Field(description="The position of the error within a rule, counted from 1.")
        ]
    ]


def error_reply(
    status: int,
    detail: str,
    cause: Exception | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    detail = detail.encode(errors="backslashreplace").decode()  # It may quote broken text.
    error = Error(type="about:blank", title=HTTPStatus(status).phrase, status=status, detail=detail)
    if isinstance(cause, InputError):
        if cause.line:
            error["line"] = cause.line
        if cause.pointer:
            error["pointer"] = cause.pointer.encode(errors="backslashreplace").decode()
        if cause.column:
            error["column"] = cause.column
    headers = {**HEADERS_OF.get(status, {}), **(headers or {})}
    return Response(to_json(error), status, headers, MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Describe these error statuses, for a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Error"}}}
    retry = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
    return {
        status: {"description": MEANING_OF[status], "content": content}
        | ({"headers": retry} if "Retry-After" in HEADERS_OF.get(status, ()) else {})
        for status in statuses
    }


def invalid(faults: Iterable[Mapping[str, Any]]) -> InputError:
    """Turn Pydantic's validation errors into one InputError in plain sentences."""
    sentences = []
    for fault in faults:
        reason = fault["msg"].removeprefix("Value error, ")
        reason = reason.replace("Input should", "it should").replace("String should", "it should")
        sentences.append(f"`{fault['loc'][-1]}` cannot be {excerpt(fault['input'])}: {reason}.")
    return InputError(" ".join(sentences))


def unknown_parameter(name: str, taken: Iterable[str]) -> InputError:
    return InputError(no_parameter("This route", name, taken))


def install(app: FastAPI) -> None:
    foreseen = *STATUS_OF, RequestValidationError, HTTPException, ClientDisconnect, MemoryError
    for kind in *foreseen, Exception:  # The last is also logged.
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    match error:
        case HTTPException(status_code=404 | 405):
            return _no_route(request)
        case HTTPException():
            return error_reply(error.status_code, error.detail, headers=error.headers)
        case RequestValidationError():
            return error_reply(422, invalid(error.errors()).detail)
        case ClientDisconnect():
            return error_reply(400, "The upload was cut off. Send it again.")
        case MemoryError():
            return error_reply(413, "The server has too little memory for this. Send less.")
        case OSError(errno=errno.ENOSPC):
            return error_reply(503, "The server has no disk space for the upload. Try again later.")
    for kind, status in STATUS_OF.items():
        if isinstance(error, kind):
            return error_reply(status, str(error), error)
    return error_reply(
        500, "The service had an internal error. Its log has the cause: please report it."
    )


def _no_route(request: Request) -> Response:
    """Answer with 404 or 405. The router's own 405 would list only some of the allowed methods."""
    path = excerpt(request.scope["path"], 100)
    allowed = ", ".join(method for method in HTTPMethod if _is_routed(request, method))
    if allowed and request.method not in allowed:
        return error_reply(405, f"{path} takes only {allowed}.", headers={"Allow": allowed})
    return error_reply(404, f"There is nothing at {path}. The routes are listed at /docs.")


def _is_routed(request: Request, method: str) -> bool:
    scope = {"type": "http", "path": request.scope["path"], "method": method, "headers": []}
    routes = (route for route in request.app.routes if not isinstance(route, Mount))
    return any(route.matches(scope)[0] is Match.FULL for route in routes)
