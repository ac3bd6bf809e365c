"""Models: variables with finite domains, hard and soft constraints, and perhaps an objective."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

from numpy.typing import NDArray

from solver.arrays import Values
from solver.problems import csp_parts
from solver.problems.base import BaseProblem, Parts
from solver.problems.constraints import AnyConstraint, Constraint, Objective
from solver.problems.domains import Domain, Value
from solver.problems.formula import HARD
from solver.problems.sums import Sums

__all__ = ["Constraint", "Csp", "Value"]

MAX_LISTED = 100_000  # The values of all ranges together, for engines that list each value.


@dataclass(frozen=True, eq=False)
class Csp(BaseProblem):
    """The variable `names[i]` takes one of the values in `domains[i]`.

    The engines minimise a cost that is never negative: the weights of the broken soft constraints,
    plus `objective.sign` times the objective's value, less `objective.floor`.
    """

    kind: ClassVar[Literal["csp"]] = "csp"
    answer_field = "values"

    names: tuple[str, ...]
    domains: tuple[Domain, ...]
    constraints: Sequence[AnyConstraint]
    objective: Objective | None = None

    @property
    def variables(self) -> int:
        return len(self.names)

    @property
    def clauses(self) -> int:
        return len(self.constraints)

    @cached_property
    def minimised(self) -> bool:
        if self.objective:
            return True
        if isinstance(self.constraints, Sums):
            return bool((self.constraints.weights != HARD).any())
        return any(each.weight is not None for each in self.constraints)

    @cached_property
    def tabular(self) -> bool:
        """Whether it is only hard tables and `all_different`, over values that can be listed."""
        return (
            not self.minimised
            and all(isinstance(each, Constraint) for each in self.constraints)
            and sum(len(each) for each in self.domains if isinstance(each, range)) <= MAX_LISTED
        )

    @property
    def tables(self) -> list[Constraint]:
        """The tables and `all_different`s, which are all the constraints of a tabular model."""
        return [each for each in self.constraints if isinstance(each, Constraint)]

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: variable for variable, name in enumerate(self.names)}

    def variable_names(self) -> dict[int, str]:
        return dict(enumerate(self.names, 1))

    def label(self, place: int) -> str | int:
        """What an answer calls a constraint: its name, or else its place from 0."""
        name = None if isinstance(self.constraints, Sums) else self.constraints[place].name
        return place if name is None else name

    def fixed(self, indices: Mapping[int, int]) -> Self:
        """A copy in which each of these variables has only the value at that index of its domain.

        Costs stay as they are. In the copy's assignments, a fixed variable's index is 0.
        """
        domains = list(self.domains)
        for variable, index in indices.items():
            domains[variable] = (domains[variable][index],)
        return replace(self, domains=tuple(domains))

    def objective_of(self, cost: int) -> int:
        return self.objective.sign * (cost + self.objective.floor) if self.objective else cost

    def answer(self, values: Values) -> dict[str, Value]:
        named = zip(self.names, self.domains, values.tolist(), strict=True)
        return {name: domain[i] for name, domain, i in named}

    def to_parts(self) -> Parts:
        return csp_parts.pack(self.names, self.domains, self.constraints, self.objective)

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        return cls(*csp_parts.unpack(fields, arrays))
