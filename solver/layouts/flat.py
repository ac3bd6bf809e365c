"""A model in flat form: linear sums over columns, which are whole numbers.

Column i is variable i's index into its domain, so an assignment is the first columns. Every later
column follows from earlier ones: it is the indicator of one value of a variable, or an operation
on some sums. A row is a sum with limits, and a constraint is broken when any of its rows is.

The sums come in this order: the operands of the columns, then the rows, then the objective. The
cost of an assignment is the objective plus the weights of the broken soft rows.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s, Int32s, Int64s, Number, UInt8s, UInt32s, Values
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.kernels.lists import Lists, span
from solver.problems import HARD
from solver.problems.score import Score

# What a column is. WITHIN is 1 when its sum is within its limits, and CHOICE is its second sum if
# its first is 1, or else its third. CLASHES counts the sums that equal an earlier one, and its
# only use is a hard row that wants it to be 0.
VARIABLE, INDICATOR, WITHIN, CHOICE, PRODUCT, MAXIMUM, CLASHES = range(7)
NONE = -1
UNLIMITED = 2**62  # A limit that cannot bind, with either sign. No sum comes near it.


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

    def evaluate(self, values: Values) -> tuple[Int64s, Int64s]:
        """The value of every column and of every sum under an assignment."""
        columns = np.zeros(len(self.operations), np.int64)
        columns[: self.variables] = values
        totals = np.empty(len(self.weights), np.int64)
        _evaluate(self, columns, totals)
        return columns, totals

    def score(self, values: Values) -> Score:
        _, totals = self.evaluate(values)
        broken = np.flatnonzero((totals < self.mins) | (totals > self.maxes))
        weights = self.weights[broken]
        unsatisfied = len(np.unique(self.owners[broken[weights == HARD]]))
        return Score(unsatisfied, int(totals[-1] + weights[weights > 0].sum()))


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
    else:
        value = 0
        for each in range(first, end):
            for other in range(first, each):
                if totals[each] == totals[other]:
                    value += 1
                    break
    return value


@kernel
def _evaluate(flat: Flat, columns: Int64s, totals: Int64s) -> None:
    for variable, first in enumerate(flat.indicators):
        if first != NONE:
            columns[first + columns[variable]] = 1
    for each in range(len(totals)):
        total = flat.constants[each]
        for at in span(flat.terms.starts, each):
            total += flat.coefficients[at] * columns[flat.terms.items[at]]
        totals[each] = total
        if each < flat.operands[-1]:
            column = signed(flat.owners[each])
            if each + 1 == flat.operands[column + 1]:
                columns[column] = operate(flat, column, totals)
