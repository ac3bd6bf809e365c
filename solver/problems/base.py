"""What every kind of problem says about itself, so that other code need not name the kinds."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Literal, Self, TypeAlias

from numpy.typing import NDArray

from solver.arrays import Values

# A problem as it is stored: fields for a line of JSON, and little-endian arrays.
Parts: TypeAlias = tuple[dict[str, Any], list[NDArray[Any]]]


class BaseProblem(ABC):
    # The fields of a result that hold the assignment, and the figure that is being minimised.
    answer_field: ClassVar[Literal["assignment", "values"]]
    cost_field: ClassVar[Literal["cost", "colors"] | None] = None

    @property
    def minimised(self) -> bool:
        """Whether one solution can be better than another."""
        return self.cost_field is not None

    def variable_names(self) -> dict[int, str]:
        """The names that the user gave, by the variable's number from 1."""
        return {}

    def label(self, place: int) -> str | int:
        """What an answer calls the constraint at this place."""
        return place + 1

    def objective_of(self, cost: int) -> int | float:
        """An engine's cost, or a bound on it, as the figure that the user asked to optimise."""
        return cost

    @abstractmethod
    def answer(self, values: Values) -> Any:
        """An assignment in the user's own terms, for the result's `answer_field`."""

    @abstractmethod
    def to_parts(self) -> Parts: ...

    @classmethod
    @abstractmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self: ...
