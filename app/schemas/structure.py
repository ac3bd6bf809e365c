"""A model's variables, and the schedules and routes in an answer to it."""

from typing import Annotated, Any

from pydantic import Field

from app.schemas import Shape

Constraint = Annotated[
    str | int, Field(description="The constraint that it belongs to, named as `explain` names it.")
]


class Variable(Shape):
    name: str
    domain: int
    """The position of its domain in `domains`."""


class Variables(Shape):
    variables: list[Variable]
    """Each member of an array is one of these."""

    domains: list[Any]
    """Each is "bool", a list of values, or a `min` and a `max`."""


class Task(Shape):
    name: str | None
    """The variable that gives its start, unless that is fixed."""

    start: int
    end: int
    demand: int


class Schedule(Shape):
    constraint: Constraint
    capacity: int | None
    """It is null for `no_overlap`."""

    tasks: list[Task]
    """Those that are present and take time."""


class Route(Shape):
    constraint: Constraint
    names: list[str | None]
    """For each place, the variable that gives the next."""

    next: list[int]
    """The place after each place, counted from 0."""


class Plan(Shape):
    schedules: list[Schedule]
    """One for each `no_overlap` and `cumulative`."""

    routes: list[Route]
    """One for each `circuit`."""
