"""The parameters that every algorithm takes.

A parameter is a field with its default, bounds and help. The API, its reference, the command line
and the web page all derive from these models.
"""

import secrets
from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    GetPydanticSchema,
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
# Pairs of parameters that one job cannot have together.
SEPARATE = (
    *(("fewest_changes", other) for other in ("solutions", "samples", "forced", "proof")),
    *(("samples", other) for other in ("proof", "forced", "solutions")),
)
LISTS = ("assume", "over", "initial", "drop")  # These can be given again, and their values add up.

Single: TypeAlias = StrictBool | StrictInt | str
# As it was written. By the time a formula's engine reads it, it is a list of literals.
Initial: TypeAlias = Annotated[
    Any, GetPydanticSchema(lambda _, schema_of: schema_of(list[Word] | dict[str, Single] | None))
]


def shown_if_set(default: bool | None, description: str, **bounds: Any) -> Any:
    """Declare a parameter that appears in a job's `parameters` only if the user set it."""
    return Field(default, description=description, exclude_if=lambda v: v is default, **bounds)


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    algorithm: str = Field(
        "auto",
        description="The algorithm to run. `auto` picks and combines the ones that suit the "
        "problem.",
    )
    seed: int = Field(
        default_factory=lambda: secrets.randbits(31),
        ge=0,
        le=MAX_SEED,
        description="The seed for all random choices. If you leave it out, one is drawn at random "
        "and reported, so that you can repeat the run.",
    )
    time_limit: float = Field(
        60,
        gt=0,
        description="How many seconds to search for. When they are up, you get the best answer so "
        "far.",
    )
    gap: float | None = shown_if_set(
        None, "Stop once the objective is within this fraction of the bound, such as 0.01.", ge=0
    )
    patience: float | None = shown_if_set(
        None,
        "Stop once there is a solution, and this many seconds have brought no better one.",
        gt=0,
    )
    threads: int = Field(1, ge=1, le=64, description="How many threads to search on.")
    trace: bool = Field(
        True,
        description="Record how the search progresses, with one row for each sweep. A sweep is "
        "one round of work, such as one update of every variable.",
    )

    assume: list[Word] | dict[str, Single | list[Single]] | None = shown_if_set(
        None,
        "Fix some variables for this job only. For a formula, list numbers or names, with a minus "
        "sign for false: `1 -2` or `a -b`. For a model or a graph, give pairs: `engine=ev "
        "seats=4`. In JSON, a model's variable can have a list of values.",
    )
    initial: Initial = shown_if_set(
        None,
        "The values to start the search from, written as for `assume`. They may leave variables "
        "out, and may break constraints.",
    )
    fewest_changes: bool = shown_if_set(
        False,
        "First change as few values of `initial` as possible, and only then optimise. The result "
        "lists them under `changed`.",
    )
    explain: bool = shown_if_set(
        False,
        "If there is no solution, return a minimal set of constraints and assumptions that "
        "conflict. Otherwise, list the constraints that the answer breaks.",
    )
    solutions: int | None = shown_if_set(
        None,
        "List up to this many solutions. If solutions have costs, the cheapest come first.",
        ge=1,
    )
    samples: int | None = shown_if_set(
        None,
        "List up to this many solutions that are spread widely. If solutions have costs, make this "
        "many independent searches, and list their results with the cheapest first.",
        ge=1,
    )
    forced: bool = shown_if_set(
        False,
        "Find out which variables have the same value in every solution. For a model or a graph, "
        "list the values that each variable can still take.",
    )
    over: list[Word] | None = shown_if_set(
        None, "Limit `solutions`, `samples` and `forced` to these variables, by number or name."
    )
    names: bool = shown_if_set(
        False, "Use the variable names from the file in the answer, instead of numbers."
    )
    proof: bool = shown_if_set(
        False,
        "If a cnf has no solution, also produce a proof of that. The proof is checked before the "
        "answer is given.",
    )

    @field_validator("assume", "over", mode="before")
    @classmethod
    def _read_words(cls, value: object, info: ValidationInfo) -> object:
        return read_words(value, as_object=info.field_name == "assume")

    @field_validator("initial", mode="before")
    @classmethod
    def _read_initial(cls, value: object) -> object:
        if isinstance(value, list) and set(map(type, value)) == {int}:  # There may be millions.
            return value[:-1] if value[-1] == 0 else value
        value = read_words(value, as_object=True)
        if isinstance(value, dict) and list in map(type, value.values()):
            raise ValueError("it should give each variable one value")
        return value

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.fewest_changes and self.initial is None:
            raise ValueError("`fewest_changes` needs values to keep, from `initial` or `after`")
        for one, other in SEPARATE:
            if getattr(self, one) and getattr(self, other):
                raise ValueError(f"`{one}` and `{other}` are for separate jobs. Leave one out")
        if self.over is not None and not self.looks_over:
            raise ValueError("`over` has a meaning only with `solutions`, `samples` or `forced`")
        if self.lists_solutions and (self.gap is not None or self.patience):
            raise ValueError(
                f"`{'patience' if self.patience else 'gap'}` ends the search for one best "
                f"solution, so it does not go with `{'samples' if self.samples else 'solutions'}`"
            )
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
        """Whether the job asks about all solutions, which needs a complete algorithm."""
        return self.forced or self.solutions is not None

    @property
    def lists_solutions(self) -> bool:
        return self.solutions is not None or self.samples is not None

    @property
    def looks_over(self) -> bool:
        return self.forced or self.lists_solutions

    @property
    def asks_oracle(self) -> bool:
        """Whether the job asks something that a solver with the problem loaded can answer."""
        return self.looks_over or self.explain or self.assume is not None

    @property
    def asks_question(self) -> bool:
        return self.asks_oracle or self.names or self.initial is not None

    @property
    def good_enough(self) -> int:
        """A solution that costs no more than this ends the search, even if others cost less."""
        return 0

    def check_fit(self, variables: int) -> None:
        """Raise InputError where these parameters make no sense for a problem of this size."""


class FormulaParameters(Parameters):
    """For the kinds of problem whose variables are true or false."""

    initial: Initial = Field(
        None,
        description="The values to start the search from, written as for `assume`. In a formula, "
        "`1 -2` makes variable 1 true and variable 2 false, and the others start at random.",
    )

    def check_fit(self, variables: int) -> None:
        words = self.initial if isinstance(self.initial, list) else ()
        literals = {each for each in words if isinstance(each, int)}
        for literal in literals:
            if not 0 < abs(literal) <= variables:
                raise InputError(
                    f"`initial` holds {literal}, but variables run from 1 to {variables}."
                )
            if -literal in literals:
                raise InputError(f"`initial` holds both {literal} and {-literal}: keep one.")

    def has_outline(self, variables: int) -> bool:
        """Whether `initial` gives so many values that an anneal should keep them."""
        return 2 * len(self.initial or ()) > variables

    def start(self, variables: int, rng: np.random.Generator) -> UInt8s:
        """A random assignment that agrees with `initial`."""
        values = rng.integers(2, size=variables, dtype=np.uint8)
        literals = np.array(self.initial or (), np.int64)
        values[np.abs(literals) - 1] = literals > 0
        return values


class SaParameters(Parameters):
    sweeps: int | None = Field(
        None,
        ge=1,
        le=10**12,
        description="Make one anneal of this many sweeps. Left out: fit them to `time_limit`.",
    )


class GraphParameters(Parameters):
    """For graph colouring."""

    colors: int | None = Field(
        None,
        ge=1,
        le=2**30,
        description="How many colours may be used. If you leave it out, the search uses as few as "
        "it can.",
    )

    @property
    def good_enough(self) -> int:
        return self.colors or 0
