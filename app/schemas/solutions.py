"""What a job lists as it runs: solutions, and the steps towards an optimum."""

from typing import Any, NotRequired

from app.schemas import Next, Shape


class Solutions(Shape):
    solutions: list[list[int] | list[str] | dict[str, Any]]
    """Each solution gives the values of the variables in `over`: signed numbers or names for a
    formula, colours for a graph, or else values by name."""

    costs: NotRequired[list[int | float]]
    """With `samples`, the cost, colours or objective of each solution."""

    occurrences: NotRequired[list[int]]
    """Beside `costs`, how many searches gave each solution."""

    next: Next


class Improvement(Shape):
    seconds: float
    engine: str
    """The engine that found this improvement."""

    best: int | float | None
    """The best cost, number of colours or objective so far. It is null until there is a
    solution."""

    bound: int | float
    """It is proved that no solution is better than this."""


class Improvements(Shape):
    rows: list[Improvement]
    next: Next
