"""Graphs to colour."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Values
from solver.problems.base import BaseProblem, Parts


@dataclass(frozen=True, eq=False)
class Graph(BaseProblem):
    """`variables` vertices, counted from 0. Each edge is one row (low, high); rows are sorted."""

    kind: ClassVar[Literal["graph"]] = "graph"
    answer_field = "values"
    cost_field = "colors"

    variables: int
    edges: Int32s

    @classmethod
    def of(cls, vertices: int, ends: Values) -> Self:
        """From a row for each edge, in any order and with repeats."""
        one, other = ends.astype(np.int64).T
        # Sorting whole rows would hold the GIL for seconds, and so hold up the clock.
        keys = np.sort(np.minimum(one, other) * vertices + np.maximum(one, other))
        edges = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(vertices, 1))
        return cls(vertices, np.column_stack(edges).astype(np.int32))

    @property
    def clauses(self) -> int:
        return len(self.edges)

    def answer(self, values: Values) -> list[int]:
        """Colours from 1, with no gaps."""
        colours: list[int] = (np.unique(values, return_inverse=True)[1] + 1).tolist()
        return colours

    def to_parts(self) -> Parts:
        return {"variables": int(self.variables)}, [np.asarray(self.edges, "<i4")]

    @classmethod
    def from_parts(cls, fields: dict[str, Any], arrays: list[NDArray[Any]]) -> Self:
        return cls(fields["variables"], *arrays)
