"""Formulas in conjunctive normal form, plain and weighted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s, UInt32s, Values
from solver.problems.base import BaseProblem, Parts

HARD = -1
MAX_NAME_LENGTH = 1000


@dataclass(frozen=True, eq=False)
class Formula(BaseProblem):
    """Clause m is `literals[starts[m]:starts[m + 1]]`, in DIMACS numbering."""

    kind: ClassVar[Literal["cnf"]] = "cnf"
    answer_field = "assignment"

    variables: int
    literals: Int32s
    starts: UInt32s
    # Variables are in order, and may have no name. No name is a number, or is given twice.
    names: dict[int, str] = field(default_factory=dict, repr=False)
    shown: tuple[int, ...] | None = None  # The variables that the file says matter, in order.

    @classmethod
    def of(cls, clauses: Sequence[Sequence[int]], variables: int = 0) -> Self:
        """Pack clauses that are known to be well formed. Users' clauses go through a reader."""
        literals = np.fromiter(chain.from_iterable(clauses), np.int32)
        starts = np.cumsum([0, *map(len, clauses)], dtype=np.uint32)
        return cls(max(variables, int(np.abs(literals).max(initial=0))), literals, starts)

    @classmethod
    def of_units(cls, literals: Int32s) -> Self:
        starts = np.arange(len(literals) + 1, dtype=np.uint32)
        return cls(int(np.abs(literals).max(initial=0)), literals, starts)

    @property
    def clauses(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        return (self.literals[start:end].tolist() for start, end in pairwise(self.starts))

    def only(self, chosen: NDArray[np.bool_]) -> "Formula":
        """The clauses that are marked."""
        if chosen.all():
            return self
        lengths = np.diff(self.starts)
        starts = np.cumulative_sum(lengths[chosen], dtype=np.uint32, include_initial=True)
        return Formula(self.variables, self.literals[np.repeat(chosen, lengths)], starts)

    def followed_by(self, other: "Formula") -> "Formula":
        literals = np.append(self.literals, other.literals)
        starts = np.append(self.starts, self.starts[-1] + other.starts[1:])
        return Formula(max(self.variables, other.variables), literals, starts)

    def guarded(self, chosen: NDArray[np.bool_], guards: Int32s) -> "Formula":
        """Each marked clause gets a variable of `guards`, and need hold only if that is true."""
        literals = np.insert(self.literals, self.starts[1:][chosen].astype(np.int64), -guards)
        starts = self.starts + np.cumulative_sum(chosen, dtype=np.uint32, include_initial=True)
        return Formula(int(guards.max(initial=self.variables)), literals, starts)

    def variable_names(self) -> dict[int, str]:
        return self.names

    def answer(self, values: Values) -> Int32s:
        return as_literals(values)

    def to_parts(self) -> Parts:
        arrays = [np.asarray(self.literals, "<i4"), np.asarray(self.starts, "<u4")]
        fields: dict[str, Any] = {"variables": int(self.variables)}
        if self.names:
            fields |= {"named": list(self.names), "names": list(self.names.values())}
        if self.shown is not None:
            fields["shown"] = self.shown
        return fields, arrays

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        literals, starts = arrays
        names = dict(zip(fields.get("named", ()), fields.get("names", ()), strict=True))
        shown = tuple(fields["shown"]) if "shown" in fields else None
        return cls(fields["variables"], literals, starts, names, shown)


@dataclass(frozen=True, eq=False)
class WeightedFormula(BaseProblem):
    """A MaxSAT problem: breaking clause m costs `weights[m]`, unless that is HARD."""

    kind: ClassVar[Literal["wcnf"]] = "wcnf"
    answer_field = "assignment"
    cost_field = "cost"

    formula: Formula
    weights: Int64s

    @property
    def variables(self) -> int:
        return self.formula.variables

    @property
    def clauses(self) -> int:
        return self.formula.clauses

    @property
    def names(self) -> dict[int, str]:
        return self.formula.names

    @property
    def shown(self) -> tuple[int, ...] | None:
        return self.formula.shown

    def only(self, chosen: NDArray[np.bool_]) -> "WeightedFormula":
        return WeightedFormula(self.formula.only(chosen), self.weights[chosen])

    def variable_names(self) -> dict[int, str]:
        return self.names

    def answer(self, values: Values) -> Int32s:
        return as_literals(values)

    def to_parts(self) -> Parts:
        fields, arrays = self.formula.to_parts()
        return fields, [*arrays, np.asarray(self.weights, "<i8")]

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        return cls(Formula.from_parts(fields, arrays[:2]), arrays[2])


def as_literals(values: Values) -> Int32s:
    variables = np.arange(1, len(values) + 1, dtype=np.int32)
    return np.where(values, variables, -variables)
