"""Traces."""

from typing import Annotated, Any

from pydantic import WithJsonSchema
from typing_extensions import TypedDict

from app.schemas import Next
from solver.problems.trace import COLUMNS, ROW

TYPES = {"S": "string", "i": ["integer", "null"], "f": ["number", "null"]}

Row = Annotated[
    dict[str, Any],
    WithJsonSchema(
        {
            "type": "object",
            "description": "The state of the search after one sweep, which is one round of work. "
            "A value that is infinite or does not apply is null.",
            "properties": {name: {"type": TYPES[ROW[name].kind]} for name in COLUMNS},
            "required": list(COLUMNS),
        }
    ),
]


class Trace(TypedDict):
    rows: list[Row]
    next: Next
