"""Collect the columns and rows of a flat model. An operation that comes twice is one column."""

from array import array
from collections.abc import Hashable, Sequence
from math import gcd

import numpy as np

from solver.kernels.lists import Lists, starts_of
from solver.layouts.flat import INDICATOR, NONE, UNLIMITED, VARIABLE, WITHIN, Flat
from solver.problems import HARD
from solver.problems.expressions import Span
from solver.reductions.flattening.forms import FALSE, TRUE, Form, Literal, Row, as_form

ALWAYS, NEVER = Row(Form({}), None, None), Row(Form({}), 1, None)


class _Sums:
    def __init__(self) -> None:
        self.columns, self.coefficients = array("I"), array("q")
        self.facts = array("q")  # For each sum: length, constant, min, max, owner and weight.

    def add(self, row: Row, owner: int, weight: int = 0) -> None:
        (terms, constant), least, most = row
        self.columns.extend(terms)
        self.coefficients.extend(terms.values())
        least, most = -UNLIMITED if least is None else least, UNLIMITED if most is None else most
        self.facts.extend((len(terms), constant, least, most, owner, weight))


class Builder:
    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.operations = [VARIABLE] * len(sizes)
        self.lows, self.highs = [0] * len(sizes), [size - 1 for size in sizes]
        self.variable_of = list(range(len(sizes)))
        self.indicators = [NONE] * len(sizes)
        self._arities = [0] * len(sizes)
        self._operands, self._rows = _Sums(), _Sums()
        self._known: dict[Hashable, int] = {}

    def indicator(self, variable: int, index: int) -> Literal:
        """Whether a variable has the value at this index of its domain."""
        size = self.sizes[variable]
        if size <= 2:
            return TRUE if size == 1 else variable if index else ~variable
        if self.indicators[variable] == NONE:
            self.indicators[variable] = len(self.operations)
            self._add_columns(size, INDICATOR, (0, 1), variable, 0)
        return self.indicators[variable] + index

    def operation(self, operation: int, operands: Sequence[Row], span: Span) -> int:
        key = operation, *((frozenset(f.terms.items()), f.constant, *ends) for f, *ends in operands)
        if key not in self._known:
            self._known[key] = len(self.operations)
            self._add_columns(1, operation, span, NONE, len(operands))
            for operand in operands:
                self._operands.add(operand, self._known[key])
        return self._known[key]

    def holds(self, row: Row) -> Literal:
        row = self._simplified(row)
        literal = self._as_literal(row)
        return self.operation(WITHIN, [row], (0, 1)) if literal is None else literal

    def require(self, row: Row, owner: int) -> None:
        if (row := self._simplified(row)) is not ALWAYS:
            self._rows.add(row, owner, HARD)

    def prefer(self, row: Row, owner: int, weight: int) -> Form:
        """Add a soft row, or else return what it adds to the objective if that is linear."""
        row = self._simplified(row)
        if (literal := self._as_literal(row)) is not None:
            return as_form(~literal).times(weight)
        self._rows.add(row, owner, weight)
        return Form({})

    def span(self, form: Form) -> Span:
        """The least and the most that a form can be, given that a variable has only one value."""
        least = most = form.constant
        indicated: dict[int, list[int]] = {}
        operations, lows, highs = self.operations, self.lows, self.highs
        for column, coefficient in form.terms.items():
            if operations[column] == INDICATOR:
                indicated.setdefault(self.variable_of[column], []).append(coefficient)
            elif coefficient > 0:
                least += coefficient * lows[column]
                most += coefficient * highs[column]
            else:
                least += coefficient * highs[column]
                most += coefficient * lows[column]
        for variable, coefficients in indicated.items():
            if len(coefficients) < self.sizes[variable]:
                coefficients.append(0)
            least += min(coefficients)
            most += max(coefficients)
        return least, most

    def finish(self, objective: Form) -> Flat:
        self._rows.add(Row(objective, None, None), NONE)
        first, second = self._operands, self._rows
        facts = np.array(first.facts + second.facts, np.int64).reshape(-1, 6)
        lengths, constants, mins, maxes, owners, weights = facts.T.copy()
        terms = Lists(np.array(first.columns + second.columns, np.uint32), starts_of(lengths))
        coefficients = np.array(first.coefficients + second.coefficients, np.int64)
        places = np.arange(len(coefficients), dtype=np.uint32)
        by_column = Lists.grouped(terms.items, places, len(self.operations))
        return Flat(
            sizes=np.array(self.sizes, np.int64),
            indicators=np.array(self.indicators, np.int32),
            operations=np.array(self.operations, np.uint8),
            lows=np.array(self.lows, np.int64),
            highs=np.array(self.highs, np.int64),
            variable_of=np.array(self.variable_of, np.int32),
            operands=starts_of(self._arities),
            uses=Lists(terms.owners()[by_column.items], by_column.starts),
            use_coefficients=coefficients[by_column.items],
            terms=terms,
            coefficients=coefficients,
            constants=constants,
            mins=mins,
            maxes=maxes,
            owners=owners.astype(np.int32),
            weights=weights,
        )

    def _add_columns(self, many: int, operation: int, span: Span, variable: int, sums: int) -> None:
        self.operations += [operation] * many
        self.lows += [span[0]] * many
        self.highs += [span[1]] * many
        self.variable_of += [variable] * many
        self._arities += [sums] * many

    def _simplified(self, row: Row) -> Row:
        """The row with no constant, no common factor and no limit that cannot bind."""
        (terms, constant), least, most = row
        low, high = self.span(row.form)
        least = None if least is None or least <= low else least
        most = None if most is None or most >= high else most
        if least is None and most is None:
            return ALWAYS
        if (low if least is None else least) > (high if most is None else most):
            return NEVER
        if (factor := gcd(*terms.values())) > 1:
            terms = {column: coefficient // factor for column, coefficient in terms.items()}
        least = None if least is None else -((constant - least) // factor)
        most = None if most is None else (most - constant) // factor
        if least is not None and most is not None and least > most:
            return NEVER
        return Row(Form(terms), least, most)

    def _as_literal(self, row: Row) -> Literal | None:
        """What a simplified row comes to, if it is a constant or one column of 0 or 1."""
        if not row.form.terms:
            return TRUE if row is ALWAYS else FALSE
        if len(row.form.terms) == 1:
            ((column, coefficient),) = row.form.terms.items()
            if (self.lows[column], self.highs[column]) == (0, 1):
                return column if (coefficient > 0) == (row.min is not None) else ~column
        return None
