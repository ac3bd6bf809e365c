"""What a job lists as it runs: solutions, and the steps towards an optimum."""

from typing import Annotated, Any, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next


class Solutions(TypedDict):
    solutions: Annotated[
        list[list[int] | list[str] | dict[str, Any]],
        Field(
            description="Each solution gives the values of the variables in `over`: signed "
            "numbers or names for a formula, colours for a graph, or else values by name."
        ),
    ]
    costs: NotRequired[
        Annotated[
            list[int | float],
            Field(description="With `samples`, the cost, colours or objective of each solution."),
        ]
    ]
    occurrences: NotRequired[
        Annotated[
            list[int], Field(description="Beside `costs`, how many searches gave each solution.")
        ]
    ]
    next: Next


class Improvement(TypedDict):
    seconds: float
    engine: Annotated[str, Field(description="The engine that found this improvement.")]
    best: Annotated[
        int | float | None,
        Field(
            description="The best cost, number of colours or objective so far. It is null until "
            "there is a solution."
        ),
    ]
    bound: Annotated[
        int | float, Field(description="It is proved that no solution is better than this.")
    ]


class Improvements(TypedDict):
    rows: list[Improvement]
    next: Next
