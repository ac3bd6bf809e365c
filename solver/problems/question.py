"""What is asked about a problem, with the user's words turned into variables and values."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s


class Choices(NamedTuple):
    """Pairs of a variable, from 0, and a value, as its index in the variable's domain."""

    variables: Int64s
    values: Int64s

    @classmethod
    def of(cls, pairs: list[tuple[int, int]]) -> Self:
        return cls(*np.array(pairs, np.int64).reshape(-1, 2).T)

    @property
    def size(self) -> int:
        return len(self.variables)

    def literals(self) -> Int32s:
        """Choices of a formula's variables, in DIMACS numbering."""
        numbers = self.variables.astype(np.int32) + 1
        return np.where(self.values, numbers, -numbers)

    def at(self, places: Any) -> Self:
        """The pairs at these places."""
        places = np.asarray(places, np.int64)
        return type(self)(self.variables[places], self.values[places])

    def overruled(self, others: "Choices") -> Self:
        """These pairs and the others, which count where both have a variable."""
        variables, values = np.concatenate([others, self], axis=1)
        return type(self)(variables, values).at(np.unique(variables, return_index=True)[1])


class Rotation(NamedTuple):
    """A step from one witness of a conflict to the next, which breaks only `member`."""

    member: int
    changes: dict[int, int]  # The new value of each variable that has one.


@dataclass(frozen=True)
class Question:
    assumed: Choices
    written: list[Any]  # Each assumption as the user wrote it.
    over: Int64s  # The variables that `solutions` and `forced` look at, each once.
    colours: int | None = None  # How many a graph may use.
    initial: Choices | None = None  # Each variable at most once, and in order.
    # The values that assumptions list. In `assumed`, each list is a variable after the model's own.
    lists: tuple[Choices, ...] = ()
