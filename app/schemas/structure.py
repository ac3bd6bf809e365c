"""A model's variables, and the schedules and routes in an answer to it."""

from typing import Annotated, Any

from pydantic import Field
from typing_extensions import TypedDict

Constraint = Annotated[
    str | int, Field(description="The constraint that it belongs to, named as `explain` names it.")
]


class Variable(TypedDict):
    name: str
    domain: Annotated[int, Field(description="The position of its domain in `domains`.")]


class Variables(TypedDict):
    variables: Annotated[
        list[Variable], Field(description="Each member of an array is one of these.")
    ]
    domains: Annotated[
        list[Any], Field(description='Each is "bool", a list of values, or a `min` and a `max`.')
    ]


class Task(TypedDict):
    name: Annotated[
        str | None, Field(description="The variable that gives its start, unless that is fixed.")
    ]
    start: int
    end: int
    demand: int


class Schedule(TypedDict):
    constraint: Constraint
    capacity: Annotated[int | None, Field(description="It is null for `no_overlap`.")]
    tasks: Annotated[list[Task], Field(description="Those that are present and take time.")]


class Route(TypedDict):
    constraint: Constraint
    names: Annotated[
        list[str | None], Field(description="For each place, the variable that gives the next.")
    ]
    next: Annotated[list[int], Field(description="The place after each place, counted from 0.")]


class Plan(TypedDict):
    schedules: Annotated[
        list[Schedule], Field(description="One for each `no_overlap` and `cumulative`.")
    ]
    routes: Annotated[list[Route], Field(description="One for each `circuit`.")]
