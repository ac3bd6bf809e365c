"""A model in flat form: linear sums over columns, which are whole numbers.

Column i is variable i's index into its domain, so an assignment is the first columns. Every later
column follows from earlier ones: it is the indicator of one value of a variable, or an operation
on some sums. A row is a sum with limits, and a constraint is broken when any of its rows is.
The operations are those of the nodes, but that an excess is written as a maximum.

The sums come in this order: the operands of the columns, then the rows, then the objective. The
cost of an assignment is the objective plus the weights of the broken soft rows.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s, Int32s, Int64s, Number, UInt8s, UInt32s, Values
from solver.check import models
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import Lists
from solver.problems.nodes import CHOICE, MAXIMUM, NONE, PRODUCT, QUOTIENT, REMAINDER, WITHIN, Dag
from solver.problems.score import Score


class Flat(NamedTuple):
    # For each variable.
    sizes: Int64s
    indicators: Int32s  # The first of its indicators, which lie side by side, or NONE.
    # For each column.
    operations: UInt8s
    lows: Int64s
    highs: Int64s
    variable_of: Int32s  # NONE for an operation.
    operands: UInt32s  # Where its sums start. The last entry is the first row.
    uses: Lists  # The sums that it is in.
    use_coefficients: Int64s
    # For each sum.
    terms: Lists
    coefficients: Int64s
    constants: Int64s  # Only a sum without limits has one.
    mins: Int64s
    maxes: Int64s
    owners: Int32s  # An operand's column, or the place of a row's constraint.
    weights: Int64s  # HARD or a weight for a row, and 0 for any other sum.
    dag: Dag
    computed: Int64s  # The node of each column that is an operation.

    @property
    def variables(self) -> int:
        return len(self.sizes)

    @property
    def rows(self) -> range:
        return range(int(self.operands[-1]), self.objective)

    @property
    def objective(self) -> int:
        return len(self.weights) - 1

    @property
    def size(self) -> int:
        """What the time of a pass over the model goes by."""
        return len(self.coefficients) + len(self.weights) + len(self.operations)

    @property
    def minimised(self) -> bool:
        return bool(self.terms.lengths[-1] or (self.weights > 0).any())

    def reach(self) -> float:
        """The largest that a sum could be, if no column depended on another."""
        sizes = np.maximum(-self.lows, self.highs)[self.terms.items].astype(float)
        reaches = np.bincount(self.terms.owners(), sizes * np.abs(self.coefficients))
        return float(reaches.max(initial=0))

    def prices(self) -> Int64s:
        """Each column's coefficient in the objective."""
        prices, first = np.zeros(len(self.lows), np.int64), self.terms.starts[-2]
        prices[self.terms.items[first:]] = self.coefficients[first:]
        return prices

    def units(self) -> Float64s:
        """One over the mean size of each sum's coefficients. Soft weights join the objective's."""
        sizes = np.bincount(self.terms.owners(), np.abs(self.coefficients), len(self.weights))
        lengths, soft = self.terms.lengths, self.weights[self.weights > 0]
        sizes = sizes.astype(float)
        sizes[-1] += soft.sum()
        lengths[-1] += len(soft)
        units: Float64s = np.maximum(lengths, 1) / np.maximum(sizes, 1)
        return units

    def operands_of(self, column: int) -> range:
        return range(self.operands.item(column), self.operands.item(column + 1))

    def terms_of(self, each: int) -> tuple[list[int], list[int]]:
        """The columns of a sum, and their coefficients."""
        places = slice(self.terms.starts.item(each), self.terms.starts.item(each + 1))
        return self.terms.items[places].tolist(), self.coefficients[places].tolist()

    def span(self, each: int) -> tuple[int, int]:
        """The least and the most of a sum's terms, if no column depended on another."""
        pairs = zip(*self.terms_of(each), strict=True)
        ends = [(times * self.lows.item(x), times * self.highs.item(x)) for x, times in pairs]
        return sum(map(min, ends)), sum(map(max, ends))

    def evaluate(self, values: Values) -> tuple[Int64s, Int64s]:
        """The value of every column and of every sum under an assignment."""
        columns = np.zeros(len(self.operations), np.int64)
        columns[: self.variables] = values
        columns[(self.indicators + values)[self.indicators != NONE]] = 1
        columns[len(columns) - len(self.computed) :] = models.evaluate(self.dag, values)[
            self.computed
        ]
        # The running total may wrap around. Each difference is still exact.
        running = np.cumulative_sum(
            self.coefficients * columns[self.terms.items], include_initial=True
        )
        return columns, np.diff(running[self.terms.starts]) + self.constants

    def score(self, values: Values) -> Score:
        return models.score(self.dag, values)


@inline
def excess(flat: Flat, each: Number, total: Number) -> int:
    """How far a total is outside the limits of a sum."""
    amount: int = max(flat.mins[each] - total, total - flat.maxes[each], 0)
    return amount


@subroutine
def operate(flat: Flat, column: int, totals: Int64s) -> int:
    """The value of an operation, from the totals of its sums."""
    operation = flat.operations[column]
    first, end = signed(flat.operands[column]), signed(flat.operands[column + 1])
    value: int = totals[first]
    if operation == WITHIN:
        value = int(excess(flat, first, value) == 0)
    elif operation == CHOICE:
        value = totals[first + 1] if value else totals[first + 2]
    elif operation == PRODUCT:
        value *= totals[first + 1]
    elif operation == MAXIMUM:
        for each in range(first, end):
            value = max(value, totals[each])
    elif operation == QUOTIENT:
        value //= totals[first + 1]
    elif operation == REMAINDER:
        value %= totals[first + 1]
    else:
        raise ValueError("a flat model has an operation that was to be decomposed")
    return value
