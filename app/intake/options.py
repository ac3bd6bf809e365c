"""The parameters that belong to a request itself, as opposed to those of its algorithm."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from app.errors import invalid
from app.query import Wait, WithAssignment
from solver.errors import InputError, excerpt
from solver.problems import Kind
from solver.problems.parameters import LISTS
from worker.model import Priority

MAX_NAME_LENGTH = 1000


class ReadingOptions(BaseModel):
    model_config = ConfigDict(frozen=True)

    kind: Kind | None = Field(
        None,
        description="The kind of problem: cnf (a formula), wcnf (a weighted formula), graph (a "
        "graph to colour), csp (a model with constraints), or qubo, ising or maxcut (quadratic "
        "problems). It is needed only if the content is ambiguous, as a file of triples is.",
    )
    strict: bool = Field(False, description="Refuse the input if reading it gives any warning.")
    lenient: bool = Field(
        False,
        description="Where the input has two readings with different answers, take the likelier "
        "and give a warning, instead of refusing it.",
    )

    @classmethod
    def split(cls, given: Mapping[str, Any]) -> tuple[Self, dict[str, Any]]:
        """Return these options, and the remaining parameters."""
        own = {name: value for name, value in given.items() if name in cls.model_fields}
        try:
            options = cls.model_validate(own)
        except ValidationError as error:
            raise invalid(error.errors()) from None
        return options, {name: value for name, value in given.items() if name not in own}


class QueueingOptions(ReadingOptions):
    wait: Wait = 0
    name: str | None = Field(
        None,
        max_length=MAX_NAME_LENGTH,
        description="A label for the job. The default is the file's name.",
    )
    priority: Priority = Field(
        "normal", description="The job's priority among the queued jobs of the same API key."
    )
    shards: int = Field(
        1,
        ge=1,
        description="How many worker slots search at once, each with its own seed. The job ends "
        "as soon as one of them solves the problem.",
    )
    webhook: str | None = Field(
        None,
        max_length=2000,
        description="A URL to which the job is posted when it ends. Its host must be in "
        "INNSAT_WEBHOOK_HOSTS.",
    )
    assignment: WithAssignment = True

    @field_validator("wait", "shards", mode="before")
    @classmethod
    def _refuse_booleans(cls, value: object) -> object:
        if isinstance(value, bool):
            raise ValueError("it should be a number")
        return value


class ProblemOptions(ReadingOptions):
    problem_id: str | None = Field(
        None,
        max_length=200,
        description="The id of a stored problem to use, instead of an upload.",
    )


class JobOptions(ProblemOptions, QueueingOptions):
    after: str | None = Field(
        None,
        max_length=200,
        description="The id of a job that has ended. Its answer is used as `initial`, and its "
        "problem is solved unless you give another.",
    )


class BatchOptions(QueueingOptions):
    name: str | None = Field(None, max_length=MAX_NAME_LENGTH, description="A label for the batch.")


def gather(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """One value for each name, from query, form and JSON alike. A null counts as left out."""
    given: dict[str, Any] = {}
    for name, value in pairs:
        if value is None:
            continue
        if name not in given or _as_text(given[name]) == _as_text(value):
            given[name] = value
        elif name in LISTS and isinstance(given[name], str) and isinstance(value, str):
            given[name] += f" {value}"  # HTTP libraries send a list by repeating its name.
        else:
            raise InputError(
                f"The parameter {excerpt(name)} is given as both {excerpt(given[name])} and "
                f"{excerpt(value)}. Give it once."
            )
    return given


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else str(value).lower()
