"""The constraints of a pseudo-Boolean file, held in arrays because there can be millions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from solver.arrays import Int32s, Int64s
from solver.problems.constraints import Linear, Rule
from solver.problems.expressions import Between, Call, Expression, Sum, Variable
from solver.problems.formula import HARD, Formula

NO_MIN, NO_MAX = -(2**63), 2**63 - 1


@dataclass(frozen=True, eq=False)
class Sums(Sequence[Linear | Rule]):
    """Row r says `mins[r] <= sum <= maxes[r]` of the terms from `starts[r]` to `starts[r + 1]`.

    A term is a coefficient times a column, and a column may come twice in a row. The first
    columns are the variables, which are Boolean. Column `products.variables + p` is the product
    of the literals in `products`' clause p. Read as a sequence, a row with a product is a `Rule`.
    """

    starts: Int64s
    columns: Int32s
    coefficients: Int64s
    mins: Int64s
    maxes: Int64s
    weights: Int64s  # HARD, or what breaking the row costs.
    products: Formula
    # A limit on the weight of the broken rows. It is one more constraint, after the last row.
    max_cost: int | None = None

    def __len__(self) -> int:
        return len(self.weights) + (self.max_cost is not None)

    def __iter__(self) -> Iterator[Linear | Rule]:
        return map(self.__getitem__, range(len(self)))

    @overload
    def __getitem__(self, place: int) -> Linear | Rule: ...
    @overload
    def __getitem__(self, place: slice) -> list[Linear | Rule]: ...
    def __getitem__(self, place: int | slice) -> Linear | Rule | list[Linear | Rule]:
        row = range(len(self))[place]
        if isinstance(row, range):
            return [self[each] for each in row]
        if row == len(self.weights):
            return self._cost_limit()
        terms = slice(*self.starts[row : row + 2].tolist())
        columns = tuple(self.columns[terms].tolist())
        coefficients = tuple(self.coefficients[terms].tolist())
        least, most, cost = self.mins.item(row), self.maxes.item(row), self.weights.item(row)
        limits = None if least == NO_MIN else least, None if most == NO_MAX else most
        weight = None if cost == HARD else cost
        if max(columns, default=-1) < self.products.variables:
            return Linear(columns, coefficients, *limits, weight=weight)
        total = Sum(tuple(map(self.column, columns)), coefficients)
        return Rule(Between(total, *limits), weight=weight)

    def column(self, column: int) -> Expression:
        product = column - self.products.variables
        if product < 0:
            return Variable(column)
        start, end = self.products.starts[product : product + 2]
        return Call("and", tuple(map(_factor, self.products.literals[start:end].tolist())))

    def _cost_limit(self) -> Rule:
        soft = np.flatnonzero(self.weights != HARD).tolist()
        broken = tuple(Call("not", (self[row].expression,)) for row in soft)
        return Rule(Between(Sum(broken, tuple(self.weights[soft].tolist())), None, self.max_cost))


def _factor(literal: int) -> Expression:
    variable = Variable(abs(literal) - 1)
    return variable if literal > 0 else Call("not", (variable,))
