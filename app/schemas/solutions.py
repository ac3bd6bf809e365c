"""What a job lists as it runs: solutions, and the steps towards an optimum."""

from typing import Annotated, Any

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next


class Solutions(TypedDict):
    solutions: Annotated[
        list[list[int] | list[str] | dict[str, Any]],
        Field(
            description="Each covers `over`: the literals of a formula, the colours of a graph's "
            "vertices, or a model's values by name."
        ),
    ]
    next: Next


class Improvement(TypedDict):
    seconds: float
    engine: Annotated[str, Field(description="The engine that made this step.")]
    best: Annotated[
        int | None,
        Field(description="The best cost, colours or objective. Null until there is a solution."),
    ]
    bound: Annotated[int, Field(description="It is proved that no solution is better than this.")]


class Improvements(TypedDict):
    rows: list[Improvement]
    next: Next
