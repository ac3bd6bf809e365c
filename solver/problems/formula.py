"""Formulas in conjunctive normal form, plain and weighted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s, UInt32s, Values
from solver.problems.base import BaseProblem, Parts

HARD = -1


@dataclass(frozen=True, eq=False)
class Formula(BaseProblem):
    """Clause m is `literals[starts[m]:starts[m + 1]]`, in DIMACS numbering."""

    kind: ClassVar[Literal["cnf"]] = "cnf"
    answer_field = "assignment"

    variables: int
    literals: Int32s
    starts: UInt32s

    @classmethod
    def of(cls, clauses: Sequence[Sequence[int]], variables: int = 0) -> Self:
        """Pack clauses that are known to be well formed. Users' clauses go through a reader."""
        literals = np.fromiter(chain.from_iterable(clauses), np.int32)
        starts = np.cumsum([0, *map(len, clauses)], dtype=np.uint32)
        return cls(max(variables, int(np.abs(literals).max(initial=0))), literals, starts)

    @property
    def clauses(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        return (self.literals[start:end].tolist() for start, end in pairwise(self.starts))

    def answer(self, values: Values) -> Int32s:
        return as_literals(values)

    def to_parts(self) -> Parts:
        arrays = [np.asarray(self.literals, "<i4"), np.asarray(self.starts, "<u4")]
        return {"variables": int(self.variables)}, arrays

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        return cls(fields["variables"], *arrays)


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
