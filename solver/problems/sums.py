"""A pseudo-Boolean file as it was written, held in arrays because it can have millions of terms."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s
from solver.problems.formula import Formula

NO_MIN, NO_MAX = -(2**63), 2**63 - 1


class Sums(NamedTuple):
    """Row r says `mins[r] <= sum <= maxes[r]` of the terms from `starts[r]` to `starts[r + 1]`.

    A term is a coefficient times a column, and a column may come twice in a row. The first
    columns are the variables, which are Boolean. Column `products.variables + p` is the product
    of the literals in `products`' clause p. The terms past the last row are the objective's.
    """

    starts: Int64s
    columns: Int32s
    coefficients: Int64s
    mins: Int64s
    maxes: Int64s
    weights: Int64s  # HARD, or what breaking the row costs.
    products: Formula
    max_cost: int | None  # A limit on the weight of the broken rows, as one more constraint.
    sign: int  # 1 to minimise the objective, -1 to maximise it, and 0 if there is none.
    constant: int  # Of the objective.

    def to_parts(self) -> tuple[list[int | None], list[NDArray[Any]]]:
        arrays = [np.asarray(each, each.dtype.newbyteorder("<")) for each in self[:6]]
        return list(self[7:]), arrays + self.products.to_parts()[1]

    @classmethod
    def from_parts(cls, variables: int, fields: list[Any], arrays: list[NDArray[Any]]) -> Self:
        return cls._make([*arrays[:6], Formula(variables, arrays[6], arrays[7]), *fields])
