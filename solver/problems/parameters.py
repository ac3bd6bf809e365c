"""The parameters that every algorithm takes.

A parameter is declared once, as a field with its default, bounds and help. The API, its
reference, the command line and the web page all derive from these models.
"""

import secrets
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from solver.arrays import UInt8s
from solver.errors import InputError
from solver.problems.words import Word, read_words

MAX_SEED = 2**63 - 1


def question(description: str, **bounds: Any) -> Any:
    """A parameter that a job's `parameters` show only where it was asked for."""
    return Field(description=description, exclude_if=lambda v: v is None or v is False, **bounds)


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    algorithm: str = Field("auto", description="The algorithm to run.")
    seed: int = Field(
        default_factory=lambda: secrets.randbits(31),
        ge=0,
        le=MAX_SEED,
        description="Fixes every random choice. Drawn, and reported, when left out.",
    )
    time_limit: float = Field(60, gt=0, description="Seconds of solving before giving up.")
    threads: int = Field(1, ge=1, le=64, description="Threads to search on.")
    trace: bool = Field(True, description="Record a row for each sweep.")

    assume: Annotated[
        list[Word] | dict[str, StrictBool | StrictInt | str] | None,
        question(
            "Values that hold for this job only: literals or names such as `1 -2` or `a -b`, "
            "or pairs such as `engine=ev seats=4` for a model or a graph."
        ),
    ] = None
    explain: Annotated[
        bool,
        question("Say why: a minimal conflict, or else the constraints that the answer breaks."),
    ] = False
    solutions: Annotated[
        int | None, question("List up to this many solutions, the cheapest first.", ge=1)
    ] = None
    forced: Annotated[bool, question("Find the values that all solutions share.")] = False
    over: Annotated[
        list[Word] | None,
        question("The variables, by number or name, that `solutions` and `forced` look at."),
    ] = None
    names: Annotated[bool, question("Answer in the names that the file gives its variables.")] = (
        False
    )
    proof: Annotated[bool, question("For a cnf: back UNSATISFIABLE with a checked proof.")] = False

    @field_validator("assume", "over", mode="before")
    @classmethod
    def _read_words(cls, value: object, info: ValidationInfo) -> object:
        return read_words(value, as_object=info.field_name == "assume")

    @model_validator(mode="after")
    def _check_over(self) -> Self:
        if self.over is not None and not self.lists_values:
            raise ValueError("`over` has a meaning only with `solutions` or `forced`")
        return self

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_booleans_as_numbers(cls, value: object, info: ValidationInfo) -> object:
        if (
            isinstance(value, bool)
            and cls.model_fields[info.field_name or ""].annotation is not bool
        ):
            raise ValueError("it cannot be true or false")
        return value

    @property
    def lists_values(self) -> bool:
        """Whether it asks about all solutions, which takes a complete algorithm."""
        return self.forced or self.solutions is not None

    @property
    def asks_oracle(self) -> bool:
        """Whether it asks something that a solver which has the problem loaded can answer."""
        return self.lists_values or self.explain or self.assume is not None

    @property
    def asks_question(self) -> bool:
        return self.asks_oracle or self.names

    @property
    def good_enough(self) -> int:
        """A solution that costs no more than this ends the search, even if others cost less."""
        return 0

    def check_fit(self, variables: int) -> None:
        """Raise InputError where these parameters make no sense for a problem of this size."""


class FormulaParameters(Parameters):
    """For the kinds of problem whose variables are true or false."""

    initial: list[StrictInt] | None = Field(
        None,
        description="Literals to start from, such as `1 -2 3`. Other variables start at random.",
    )

    @field_validator("initial", mode="before")
    @classmethod
    def _read_literals(cls, value: object) -> object:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if isinstance(value, str):
            words = value.strip("[] ").replace(",", " ").split()
            try:
                value = [int(word) for word in words if word != "v"]
            except ValueError:
                raise ValueError("it should be integers, such as 1 -2 3") from None
        if isinstance(value, list) and value[-1:] == [0] and type(value[-1]) is int:
            return value[:-1]  # As a `v` line ends.
        return value

    def check_fit(self, variables: int) -> None:
        literals = set(self.initial or ())
        for literal in literals:
            if not 0 < abs(literal) <= variables:
                raise InputError(
                    f"`initial` holds {literal}, but variables run from 1 to {variables}."
                )
            if -literal in literals:
                raise InputError(f"`initial` holds both {literal} and {-literal}: keep one.")

    def start(self, variables: int, rng: np.random.Generator) -> UInt8s:
        """A random assignment that agrees with `initial`."""
        values = rng.integers(2, size=variables, dtype=np.uint8)
        literals = np.array(self.initial or (), np.int64)
        values[np.abs(literals) - 1] = literals > 0
        return values


class GraphParameters(Parameters):
    """For graph colouring."""

    colors: int | None = Field(
        None,
        ge=1,
        le=2**30,
        description="Ask for a colouring with this many colours. Left out: the fewest found.",
    )

    @property
    def good_enough(self) -> int:
        return self.colors or 0
