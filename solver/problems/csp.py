"""Constraint problems over finite domains."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias

from numpy.typing import NDArray

from solver.arrays import Values
from solver.problems.base import BaseProblem, Parts

Value: TypeAlias = int | str


@dataclass(frozen=True)
class Constraint:
    """`scope` holds positions in the problem's `names`; `tuples` holds values as written."""

    type: Literal["all_different", "allowed", "forbidden"]
    scope: tuple[int, ...]
    tuples: tuple[tuple[Value, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class Csp(BaseProblem):
    """The variable `names[i]` takes one of the values in `domains[i]`."""

    kind: ClassVar[Literal["csp"]] = "csp"
    answer_field = "values"

    names: tuple[str, ...]
    domains: tuple[tuple[Value, ...], ...]
    constraints: tuple[Constraint, ...]

    @property
    def variables(self) -> int:
        return len(self.names)

    @property
    def clauses(self) -> int:
        return len(self.constraints)

    def answer(self, values: Values) -> dict[str, Value]:
        named = zip(self.names, self.domains, values, strict=True)
        return {name: domain[i] for name, domain, i in named}

    def to_parts(self) -> Parts:
        rules = [(each.type, each.scope, each.tuples) for each in self.constraints]
        return {"names": self.names, "domains": self.domains, "constraints": rules}, []

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        constraints = tuple(
            Constraint(type_, tuple(scope), tuple(map(tuple, tuples)))
            for type_, scope, tuples in fields["constraints"]
        )
        return cls(tuple(fields["names"]), tuple(map(tuple, fields["domains"])), constraints)
