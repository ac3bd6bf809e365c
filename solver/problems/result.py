"""The answer to a problem. Every figure in it comes from the checker, not from an engine."""

from dataclasses import dataclass, field
from typing import Any, Literal, NotRequired, TypeAlias

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypedDict

from solver.arrays import Int32s, Records
from solver.problems.domains import Value
from solver.problems.neurons import Neurons
from solver.problems.proof import Proof
from solver.problems.score import Score
from solver.problems.trace import ROW

Status: TypeAlias = Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM", "UNKNOWN"]
Stop: TypeAlias = Literal["solved", "exhausted", "time_limit", "gap", "patience", "cancelled"]


class Conflict(TypedDict):
    """Assumptions and hard constraints that cannot all hold."""

    assumptions: list[int | str] | dict[str, Value | list[Value]]  # As they were written.
    constraints: NotRequired[list[int | str]]
    # True if it is proved that removing any one member ends the conflict.
    minimal: NotRequired[bool]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    status: Status
    engine: str
    stop: Stop | None  # None in a snapshot of a run that is still going.
    seconds: float
    sweeps: int
    seed: int
    proved_by: str | None = None  # The engine on whose word OPTIMUM or UNSATISFIABLE rests.
    unsatisfied: int | None = None  # Broken clauses (hard ones in MaxSAT), edges or constraints.
    assignment: Int32s | None = None  # A signed literal for each variable of a formula.
    cost: int | float | None = None  # The weight of the broken soft clauses.
    colors: int | None = None
    values: list[int] | dict[str, Value] | None = None  # Colours from 1, or values by name.
    objective: int | float | None = None  # A model's `minimize` or `maximize`, an energy or a cut.
    bound: int | float | None = None  # The best proved limit on the cost, colours or objective.
    score: Score | None = field(default=None, repr=False)  # Orders results: lower is better.
    conflict: Conflict | None = None
    broken: list[int | str] | None = None  # The constraints that the assignment breaks.
    changed: list[int | str] | None = None  # The variables that differ from `initial`.
    count: int | None = None  # How many solutions were listed.
    solutions: list[Any] | None = field(default=None, repr=False)  # Filled by `solver.solve`.
    # With `samples` that have costs, `solver.solve` fills these too.
    costs: list[int | float] | None = field(default=None, repr=False)
    occurrences: list[int] | None = field(default=None, repr=False)
    forced: list[int] | list[str] | None = None
    possible: dict[str, list[Value]] | None = None
    complete: bool | None = None  # True if it is proved that those lists are complete.
    proof: Proof | None = None
    warnings: tuple[str, ...] = ()
    streams: dict[str, NDArray[Any]] = field(default_factory=dict, repr=False)  # Rows, by name.
    trace: Records = field(default_factory=lambda: np.empty(0, ROW), repr=False)

    @property
    def neurons(self) -> Neurons | None:
        """The neuron values that were recorded because of `neurons=N`."""
        return Neurons.among(self.streams)
