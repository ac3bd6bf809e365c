"""Reduced-cost fixing: the linear relaxation tells which variables a cheap solution can move.

The relaxation's prices for the rows are floats, and may be inexact. But any prices at all give a
true bound, so they are rounded, and everything that follows from them is in exact integers.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Float64s, Int64s
from solver.engines.exact.cpsat.text import linear
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems.nodes import UNLIMITED, VARIABLE

SCALE = 2**20  # Prices are whole numbers of this part of a unit of cost.
NEGLIGIBLE = SCALE // 100  # A smaller penalty may be nothing but the rounding of the prices.
# With more rows, the relaxation is slow to solve, and it rules out few variables.
MAX_ROWS, MIN_VARIABLES_PER_ROW, MAX_SIZE = 3_000, 2, 1_000_000


def suits(flat: Flat) -> bool:
    """Whether the model is nothing but hard sums and an objective, with many variables to a sum."""
    return bool(
        flat.minimised
        and len(flat.rows) <= min(MAX_ROWS, flat.variables / MIN_VARIABLES_PER_ROW)
        and flat.size <= MAX_SIZE
        and (flat.operations == VARIABLE).all()
        and (flat.weights[:-1] == HARD).all()
    )


class ReducedCosts(NamedTuple):
    """A solution costs `floor`, plus at least `penalties[i]` if variable i is not at `ends[i]`."""

    floor: int  # Like the penalties, it is multiplied by SCALE.
    penalties: NDArray[np.object_]
    ends: Int64s
    max_cost: int  # Of any assignment.

    @classmethod
    def of(cls, flat: Flat, row_prices: Float64s) -> Self:
        scaled = np.nan_to_num(row_prices * SCALE, posinf=0, neginf=0)
        prices = np.array([round(price) for price in scaled.tolist()], object)
        limits = np.where(prices > 0, flat.mins[:-1], flat.maxes[:-1])
        prices[np.abs(limits) == UNLIMITED] = 0
        shares = np.append(-prices, SCALE)[flat.terms.owners()] * flat.coefficients.astype(object)
        reduced = np.zeros(flat.variables, object)
        np.add.at(reduced, flat.terms.items, shares)
        ends = np.where(reduced >= 0, flat.lows, flat.highs)
        floor = SCALE * flat.constants.item(-1) + sum(prices * limits.astype(object))
        floor += sum(reduced * ends.astype(object))
        costs = flat.prices().astype(object)
        max_cost = flat.constants.item(-1) + sum(np.maximum(costs * flat.lows, costs * flat.highs))
        return cls(floor, np.abs(reduced), ends, max_cost)

    def least_cost(self, penalty: int = 0) -> int:
        """Of a solution that moves a variable with this penalty.

        Where there is no such solution, the prices can give a bound that is past 64 bits.
        """
        return min(-(-(self.floor + penalty) // SCALE), self.max_cost)

    def too_dear(self, cost: int) -> Int64s:
        """The variables that are at their ends in every solution that costs no more than this."""
        return np.flatnonzero(self.penalties > cost * SCALE - self.floor)

    def holding(self, variables: Int64s) -> str:
        """A constraint for CP-SAT that keeps these variables at their ends."""
        signs = np.where(self.ends[variables] > 0, -1, 1)
        total = -sum(self.ends[variables].tolist())
        return linear(variables.tolist(), signs.tolist(), [total, total])
