"""Replies in JSON and CSV, written so that a large one never holds up other requests."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from fastapi import Request
from fastapi.responses import Response, StreamingResponse

from app.schemas.encoding import to_json
from solver.arrays import Sliced

# orjson holds the GIL, for about a millisecond on this many numbers.
ITEMS_PER_PIECE = 100_000
# What a spreadsheet takes for the start of a formula (OWASP, "CSV injection").
FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r", "\n")


def json_reply(
    document: Mapping[str, Any], status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    """A document that holds a long array is written in pieces, off the event loop."""
    if _is_long(document):
        return StreamingResponse(_pieces(document), status, headers, "application/json")
    return Response(to_json(document), status, headers, "application/json")


def _is_long(value: object) -> bool:
    if isinstance(value, dict):
        return any(map(_is_long, value.values()))
    return isinstance(value, list | np.ndarray | Sliced) and len(value) > ITEMS_PER_PIECE


def _pieces(value: Any) -> Iterator[bytes]:
    if not _is_long(value):
        yield to_json(value)
    elif isinstance(value, dict):
        for position, (name, item) in enumerate(value.items()):
            yield (b"," if position else b"{") + to_json(name) + b":"
            yield from _pieces(item)
        yield b"}"
    else:
        for start in range(0, len(value), ITEMS_PER_PIECE):
            yield (b"," if start else b"[") + to_json(value[start : start + ITEMS_PER_PIECE])[1:-1]
        yield b"]"


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    """Lines of CSV that a spreadsheet shows as they are. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> object:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_MARKS)
    return f"'{cell}" if is_formula else cell


def download(filename: str) -> dict[str, str]:
    """The header that names a reply when it is saved. The name is ours, never a user's."""
    return {"Content-Disposition": f'attachment; filename="{filename}"'}


def location(request: Request, created_id: str) -> dict[str, str]:
    """The header that points to what a POST has made."""
    return {"Location": f"{request.scope['path']}/{created_id}"}
