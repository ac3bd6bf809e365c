"""Encode a flat model's columns and rows as clauses, and decode the solutions."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Int64s, Values
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems.nodes import (
    CHOICE,
    INDICATOR,
    MAXIMUM,
    NONE,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    UNLIMITED,
    WITHIN,
)
from solver.reductions.clausal import totals
from solver.reductions.clausal.circuit import DEFINITION, TRUE, Circuit
from solver.reductions.clausal.totals import Total
from solver.run.search import SLICE, Search

PER_LITERAL = 1_000  # Ticks.


class Encoder:
    def __init__(self, flat: Flat) -> None:
        self.flat, self.circuit = flat, Circuit()
        self.columns: dict[int, Total] = {}
        self._digits: list[tuple[int, int, int]] = []  # A variable, a literal and its weight.

    def encode(self) -> Search:
        """Write the columns' definitions and the hard rows."""
        paid = 0
        for _ in self._steps():
            if (ticks := PER_LITERAL * self.circuit.size - paid) > SLICE:
                paid += ticks
                yield ticks
        yield PER_LITERAL * self.circuit.size - paid

    def soft_clauses(self) -> tuple[list[tuple[list[int], int]], int]:
        """Clauses with weights, and what the cost is beyond the weights of the broken ones."""
        flat, circuit = self.flat, self.circuit
        objective = self.total(flat.objective)
        if sum(objective.weights.values()) > UNLIMITED:  # The weights must add up within 64 bits.
            objective = totals.in_binary(circuit, objective, 0, UNLIMITED // 2 - 1)
        weights, offset = objective
        soft = [([-literal], weight) for literal, weight in weights.items()]
        for row in np.flatnonzero(flat.weights > 0).tolist():
            # A sum cannot be both too low and too high, so each limit can have the whole weight.
            sides = [totals.as_clause(circuit, *side) for side in self._sides(row)]
            clauses = sides if flat.mins[row] <= flat.maxes[row] else [[]]
            soft += [(each, flat.weights.item(row)) for each in clauses if TRUE not in each]
        return soft, offset

    def equals(self, variable: int, index: int) -> int:
        """A literal for one value of a variable. It may add clauses to the circuit."""
        if (first := self.flat.indicators.item(variable)) != NONE:
            return next(iter(self.columns[first + index].weights))
        bits = self.columns[variable].weights.items()
        return self.circuit.all_of(bit if index & weight else -bit for bit, weight in bits)

    def digits(self) -> Int64s:
        """Rows of a variable, a literal, and what that literal adds to the variable's index."""
        return np.array(self._digits, np.int64).reshape(-1, 3)

    def total(self, each: int) -> Total:
        columns, constant, terms = self.columns, self.flat.constants.item(each), []
        for column, coefficient in zip(*self.flat.terms_of(each), strict=True):
            weights, offset = columns[column]
            constant += coefficient * offset
            terms += [(literal, coefficient * weight) for literal, weight in weights.items()]
        return Total.of(terms, constant)

    def _steps(self) -> Iterator[None]:
        flat = self.flat
        for variable in range(flat.variables):
            self._variable(variable)
            yield
        for column in np.flatnonzero(flat.operations > INDICATOR).tolist():
            self.columns[column] = self._operation(column)
            yield
        for row in np.flatnonzero(flat.weights == HARD).tolist():
            for total, least in self._sides(row):
                totals.require(self.circuit, total, least, flat.owners.item(row))
            yield

    def _variable(self, variable: int) -> None:
        circuit, first = self.circuit, self.flat.indicators.item(variable)
        size = self.flat.sizes.item(variable)
        if first == NONE:
            bits = circuit.fresh((size - 1).bit_length())
            index = Total({bit: 1 << place for place, bit in enumerate(bits)})
            if size & (size - 1):
                totals.require(circuit, index.negated(), 1 - size, DEFINITION)
        else:
            indicators = circuit.fresh(size)
            circuit.add(indicators)
            circuit.at_most_one(indicators)
            self.columns.update(enumerate((Total({each: 1}) for each in indicators), first))
            index = Total({each: place for place, each in enumerate(indicators) if place})
        self.columns[variable] = index
        self._digits += [(variable, *term) for term in index.weights.items()]

    def _operation(self, column: int) -> Total:
        flat, circuit = self.flat, self.circuit
        operation, sums = flat.operations[column], flat.operands_of(column)
        if operation == WITHIN:
            return Total.of([(self._within(sums[0]), 1)])
        first, *rest = operands = [self.total(each) for each in sums]
        if operation == CHOICE:
            first = totals.choice(circuit, totals.at_least(circuit, first, 1), *rest)
        elif operation == PRODUCT:
            first = totals.product(circuit, *map(self._shortened, operands))
        elif operation == MAXIMUM:
            for other in rest:
                greater = totals.at_least(circuit, other.minus(first), 1)
                first = self._shortened(totals.choice(circuit, greater, other, first))
        elif operation in (QUOTIENT, REMAINDER):
            quotient, remainder = totals.divide(circuit, *map(self._shortened, operands))
            first = quotient if operation == QUOTIENT else remainder
        else:
            raise ValueError(f"the operation {operation} has no encoding as clauses")
        return totals.in_binary(circuit, first, flat.lows.item(column), flat.highs.item(column))

    def _shortened(self, total: Total) -> Total:
        high = total.constant + sum(total.weights.values())
        return totals.in_binary(self.circuit, total, total.constant, high)

    def _within(self, each: int) -> int:
        sides = self._sides(each)
        return self.circuit.all_of(totals.at_least(self.circuit, *side) for side in sides)

    def _sides(self, each: int) -> Iterator[tuple[Total, int]]:
        """Each limit of a sum, as a total and the least that it may be."""
        total, least, most = self.total(each), self.flat.mins[each], self.flat.maxes[each]
        if least > -UNLIMITED:
            yield total, int(least)
        if most < UNLIMITED:
            yield total.negated(), -int(most)


def decode(digits: Int64s, variables: int, models: Values) -> Int64s:
    """The assignment that each row of a matrix of models stands for."""
    running = np.zeros((len(models), len(digits) + 1), np.int64)
    np.cumsum(digits[:, 2] * models[:, digits[:, 1] - 1], axis=1, out=running[:, 1:])
    return np.diff(running[:, np.searchsorted(digits[:, 0], np.arange(variables + 1))])
