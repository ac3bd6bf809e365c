"""Quadratic problems: a QUBO, an Ising model or a cut, each as a list of entries.

The *energy* of an assignment is the sum of the entries' terms, worked out exactly and then rounded
to a double. Its cost is the number of steps from the floor up to that energy, where a step leads
to the next double that an energy could be. So costs order assignments just as energies do, and
with whole numbers the cost is simply the energy less the floor.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.arrays import Float64s, Int32s, Values
from solver.problems.base import BaseProblem, Parts
from solver.problems.question import Choices

DIGITS = 53  # The binary digits of a double.
LEAST_EXPONENT = -1074


@dataclass(frozen=True, eq=False)
class Quadratic(BaseProblem):
    """Entry m ties the variables `pairs[m]`, counted from 0. One that is named twice stands alone.

    A variable's index is 0 or 1, and `states` has what those stand for.
    """

    kind: ClassVar[Literal["qubo", "ising", "maxcut"]]
    answer_field = "values"
    states: ClassVar[tuple[int, int]] = (0, 1)
    sense: ClassVar[int] = 1  # The objective is the energy times this.

    labels: Sequence[int | str]  # A range, wherever they are one.
    pairs: Int32s
    coefficients: Float64s
    offset: float = 0.0
    # Variables that count as having these values, whatever an engine gives them. Never stored.
    clamped: Choices = field(default=Choices.of([]), repr=False)

    @classmethod
    def of(
        cls, variables: int, pairs: ArrayLike, coefficients: ArrayLike, offset: float = 0
    ) -> Self:
        """From entries that are known to be well formed. Users' entries go through a reader."""
        ends = np.asarray(pairs, np.int32).reshape(-1, 2)
        return cls(range(variables), ends, np.asarray(coefficients, np.float64), float(offset))

    @property
    def variables(self) -> int:
        return len(self.labels)

    @property
    def clauses(self) -> int:
        return len(self.coefficients)

    @property
    def minimised(self) -> bool:
        return True

    @cached_property
    def names(self) -> list[str]:
        return list(map(str, self.labels))

    def variable_names(self) -> dict[int, str]:
        return dict(enumerate(self.names, 1))

    def answer(self, values: Values) -> dict[str, int]:
        states = np.take(self.states, values).tolist()
        return dict(zip(self.names, states, strict=True))

    @cached_property
    def magnitude(self) -> float:
        """About the most by which an energy can differ from 0."""
        with np.errstate(over="ignore"):
            return float(np.abs(self.coefficients).sum()) + abs(self.offset)

    @cached_property
    def grain(self) -> int:
        """Every energy is a multiple of 2 to this power, which is 0 for whole numbers."""
        numbers = np.append(self.coefficients, self.offset)
        fractions, exponents = np.frexp(numbers[numbers != np.rint(numbers)])
        digits = np.ldexp(fractions, DIGITS).astype(np.int64)
        lowest_digits = np.frexp(digits & -digits)[1] - 1
        return int((exponents - DIGITS + lowest_digits).min(initial=0))

    @property
    def is_whole(self) -> bool:
        """Whether every energy is a whole number that a double holds exactly."""
        return self.grain == 0 and self.magnitude < 2**DIGITS

    @cached_property
    def floor(self) -> float:
        """The energy if every term could be at its lowest."""
        sums = [layer.sum() for layer in layers(self._lowest_terms())]
        return math.fsum([*sums, self.sense * self.offset])

    def cost_of(self, energy: float) -> int:
        return self._step_of(energy) - self._floor_step

    def objective_of(self, cost: int) -> int | float:
        step = self._floor_step + cost
        shift = max((abs(step) >> DIGITS - 1) - 1, 0)
        size = math.ldexp(abs(step) - (shift << DIGITS - 1), shift + self.grain)
        objective = size if self.sense * step >= 0 else -size
        return int(objective) if self.is_whole else objective

    def to_parts(self) -> Parts:
        labels = self.labels
        fields: dict[str, Any] = {"variables": self.variables, "offset": self.offset}
        fields |= {"first": labels.start} if isinstance(labels, range) else {"labels": labels}
        return fields, [np.asarray(self.pairs, "<i4"), np.asarray(self.coefficients, "<f8")]

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        first = fields.get("first", 0)
        labels = fields.get("labels", range(first, first + fields["variables"]))
        return cls(labels, arrays[0], arrays[1], fields["offset"])

    @abstractmethod
    def _lowest_terms(self) -> Float64s: ...

    @cached_property
    def _floor_step(self) -> int:
        return self._step_of(self.floor)

    def _step_of(self, energy: float) -> int:
        """Grains are counted one by one up to 2^53, and past that as sparsely as doubles lie."""
        grains = int(Fraction(abs(energy)) * 2**-self.grain)
        shift = max(grains.bit_length() - DIGITS, 0)
        steps = (shift << DIGITS - 1) + (grains >> shift)
        return steps if energy >= 0 else -steps


class Qubo(Quadratic):
    """An entry's term is its coefficient if its variables are 1, and otherwise 0."""

    kind = "qubo"

    def _lowest_terms(self) -> Float64s:
        return np.minimum(self.coefficients, 0)


class Ising(Quadratic):
    """An entry's term is its coefficient times its spins, or times its only spin."""

    kind = "ising"
    states = (-1, 1)

    def _lowest_terms(self) -> Float64s:
        return -np.abs(self.coefficients)


class MaxCut(Quadratic):
    """An entry is an edge, and its weight counts if its ends are on different sides."""

    kind = "maxcut"
    sense = -1

    def _lowest_terms(self) -> Float64s:
        return np.minimum(-self.coefficients, 0)


def layers(numbers: Float64s) -> Iterator[Float64s]:
    """Arrays that add up to `numbers`. Any sum of one layer's items, with any signs, is exact."""
    spare = len(numbers).bit_length()
    while largest := float(np.abs(numbers).max(initial=0)):
        exponent = max(math.frexp(largest)[1] + spare - DIGITS, LEAST_EXPONENT)
        layer = np.ldexp(np.trunc(np.ldexp(numbers, -exponent)), exponent)
        yield layer
        numbers = numbers - layer
