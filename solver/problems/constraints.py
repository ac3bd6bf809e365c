"""The constraints of a model, and its objective. A variable is its position in the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

from solver.problems.domains import Domain, Value
from solver.problems.expressions import Between, Expression, Sum, Variable, bounds


@dataclass(frozen=True)
class Constraint:
    """A table or an `all_different`. `tuples` holds values as written."""

    type: Literal["all_different", "allowed", "forbidden"]
    scope: tuple[int, ...]
    tuples: tuple[tuple[Value, ...], ...] = ()
    name: str | None = None
    weight: int | None = None  # What breaking it costs. None makes it hard.


@dataclass(frozen=True)
class Linear:
    """`min <= sum <= max` over numeric variables, where None is no limit."""

    scope: tuple[int, ...]
    coefficients: tuple[int, ...]
    min: int | None
    max: int | None
    name: str | None = None
    weight: int | None = None

    @property
    def expression(self) -> Between:
        terms = tuple(map(Variable, self.scope))
        return Between(Sum(terms, self.coefficients), self.min, self.max)


@dataclass(frozen=True)
class Rule:
    """A condition that must hold. `text` is how the user wrote it, if they did."""

    expression: Expression
    text: str = ""
    name: str | None = None
    weight: int | None = None


AnyConstraint: TypeAlias = Constraint | Linear | Rule


@dataclass(frozen=True)
class Objective:
    """What to minimise or maximise. `sign * expression` is never below `floor`."""

    expression: Expression
    maximize: bool
    floor: int
    text: str = ""

    @classmethod
    def of(
        cls, expression: Expression, maximize: bool, domains: Sequence[Domain], text: str = ""
    ) -> Self:
        least, most = bounds(expression, domains)
        return cls(expression, maximize, -most if maximize else least, text)

    @property
    def sign(self) -> int:
        return -1 if self.maximize else 1
