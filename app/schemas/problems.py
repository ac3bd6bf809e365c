"""Stored problems."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next
from solver.problems import Kind
from solver.problems.base import BaseProblem
from worker.model import ProblemSummary

Warnings = Annotated[
    tuple[str, ...],
    Field(
        description="Warnings, such as what had to be repaired or guessed in reading the problem."
    ),
]


class Problem(TypedDict):
    id: Annotated[str, Field(description="A hash of the problem as it was read.")]
    kind: Kind
    variables: Annotated[
        int, Field(description="The number of variables or, for a graph, of vertices.")
    ]
    clauses: Annotated[
        int,
        Field(
            description="The number of clauses. For a graph it counts edges, and for a csp "
            "constraints."
        ),
    ]


class StoredProblem(Problem):
    warnings: Warnings


class Problems(TypedDict):
    problems: list[StoredProblem]
    next: Next


class Names(TypedDict):
    names: Annotated[
        dict[str, int],
        Field(description="Maps each name to its variable's number, counted from 1."),
    ]


def show_names(problem: BaseProblem) -> Names:
    return Names(names={name: number for number, name in problem.variable_names().items()})


def show_problem(problem: ProblemSummary) -> Problem:
    return Problem(
        id=problem.id, kind=problem.kind, variables=problem.variables, clauses=problem.clauses
    )


def show_stored_problem(problem: ProblemSummary) -> StoredProblem:
    return StoredProblem(**show_problem(problem), warnings=problem.warnings)
