"""A flat model as the text of CP-SAT's `CpModelProto`.

Column c is CP-SAT's variable c. After the columns come an *excuse* for each soft row, which is true
if the row may be broken, and then the variables that keep CP-SAT 9.15 from going wrong:

- Its presolve loses solutions of a sum whose domain has a hole. So a comparison with two limits has
  a *side*, which says whether it fails by being too low.
- It overflows where one term's coefficient times another's bound passes 64 bits. Such a sum gets a
  variable for its *total*.

`options` turns off the steps that go wrong on the model's numbers.

As in CP-SAT, `~c` is the negation of c.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.exact.cpsat import text
from solver.engines.exact.cpsat.globals import Globals
from solver.engines.exact.cpsat.text import booleans, linear
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED

KINDS = {
    op.PRODUCT: "int_prod",
    op.MAXIMUM: "lin_max",
    op.QUOTIENT: "int_div",
    op.REMAINDER: "int_mod",
}
WIDE = 2**31


class Proto:
    def __init__(self, flat: Flat) -> None:
        self.flat = flat
        self._soft_rows = np.flatnonzero(flat.weights > 0)
        two_sided = (flat.mins > -UNLIMITED) & (flat.maxes < UNLIMITED)
        self._sided = np.flatnonzero(two_sided[: flat.operands[-1]])
        self._totalled = _at_risk(flat)
        first_side = len(flat.operations) + len(self._soft_rows)
        self._sides = {each: at for at, each in enumerate(self._sided.tolist(), first_side)}
        first_total = first_side + len(self._sided)
        self._totals = {each: at for at, each in enumerate(self._totalled.tolist(), first_total)}
        self.variables = first_total + len(self._totalled)
        self.offset = int(flat.constants[-1])  # What the cost is beyond CP-SAT's objective.
        low, high = flat.span(flat.objective)
        # By how much a double can be off that is worked out from the objective's terms.
        dearest = max(-low, high) + int(flat.weights[self._soft_rows].sum())
        self.rounding = dearest >> 48
        self._reach, self._dearest = flat.reach(), dearest
        # Presolve loses solutions of conditional sums of wide columns.
        widest = np.maximum(-flat.lows, flat.highs).max(initial=0)
        self.may_presolve = bool(widest < WIDE and not self._totals)
        # Where only a variable's indicators are used, CP-SAT is spared its index.
        self._unused = np.flatnonzero(
            (flat.indicators != NONE) & (flat.uses.lengths[: flat.variables] == 0)
        )
        self._globals = Globals(flat)

    def options(self, keeps_all: bool) -> dict[str, Any]:
        """A search that `keeps_all` solutions must not lose even those that are no better."""
        flat, options = self.flat, dict[str, Any]()
        if not self.may_presolve or (keeps_all and self._reach >= WIDE):
            options["cp_model_presolve"] = False
        # This step can drop a row's condition, and wraps around where coefficients add up to 2^31.
        has_conditions = len(self._soft_rows) or (flat.operations > op.INDICATOR).any()
        if keeps_all or has_conditions or max(self._reach, self._dearest) >= WIDE >> 11:
            options["presolve_inclusion_work_limit"] = 0
        return options

    def definitions(self) -> Iterator[str]:
        """The variables, and the constraints that tie each column to the earlier ones."""
        flat, highs = self.flat, self.flat.highs.copy()
        highs[self._unused] = 0
        yield from map(text.integer, flat.lows.tolist(), highs.tolist())
        yield booleans(len(self._soft_rows) + len(self._sided))
        yield from (text.integer(*flat.span(each)) for each in self._totals)
        yield from self._globals.intervals()
        for each, total in self._totals.items():
            columns, coefficients = flat.terms_of(each)
            yield linear([*columns, total], [*coefficients, -1], [0, 0])
        for each in np.flatnonzero(flat.indicators != NONE).tolist():
            first, size = flat.indicators.item(each), flat.sizes.item(each)
            indicators = list(range(first, first + size))
            yield text.constraint("exactly_one", f"literals:{indicators}")
            if highs[each]:
                yield linear([each, *indicators[1:]], [-1, *range(1, size)], [0, 0])
        for column in np.flatnonzero(flat.operations > op.INDICATOR).tolist():
            yield from self._operation(column)

    def hard_rows(self) -> Iterator[str]:
        return map(self.row, np.flatnonzero(self.flat.weights == HARD).tolist())

    def soft_rows(self) -> Iterator[str]:
        for excuse, row in enumerate(self._soft_rows.tolist(), len(self.flat.operations)):
            yield self.row(row, [~excuse])

    def strict_excuses(self) -> Iterator[str]:
        """A row that holds cannot be paid for, so that a solution has fewer forms."""
        for excuse, row in enumerate(self._soft_rows.tolist(), len(self.flat.operations)):
            if len(outside := self._outside(row)) == 1:
                yield linear(*self._terms(row), outside[0], [excuse])

    def row(self, each: int, only_if: Sequence[int] = ()) -> str:
        limits = [self.flat.mins.item(each), self.flat.maxes.item(each)]
        return self._globals.required(each, only_if) or linear(*self._terms(each), limits, only_if)

    def objective(self) -> str:
        columns, coefficients = self._cost_terms()
        return f"objective{{vars:{columns} coeffs:{coefficients}}}" if columns else ""

    def costing(self, least: int, most: int) -> str:
        return linear(*self._cost_terms(), [least - self.offset, most - self.offset])

    def solution_of(self, values: Values) -> Int64s:
        flat, soft = self.flat, self._soft_rows
        columns, totals = flat.evaluate(values)
        columns[self._unused] = 0
        broken = (totals[soft] < flat.mins[soft]) | (totals[soft] > flat.maxes[soft])
        too_low = totals[self._sided] < flat.mins[self._sided]
        return np.concatenate([columns, broken, too_low, (totals - flat.constants)[self._totalled]])

    def hint(self, values: Values) -> str:
        solution = self.solution_of(values).tolist()
        return f"solution_hint{{vars:{list(range(len(solution)))} values:{solution}}}"

    def values_of(self, solution: Int64s) -> Int64s:
        flat = self.flat
        values = solution[: flat.variables].copy()
        on = np.flatnonzero((flat.operations == op.INDICATOR) & (solution[: len(flat.lows)] == 1))
        values[flat.variable_of[on]] = on - flat.indicators[flat.variable_of[on]]
        return values

    def _operation(self, column: int) -> Iterator[str]:
        flat = self.flat
        operation, sums = flat.operations[column], flat.operands_of(column)
        if operation == op.WITHIN:
            yield from self._comparison(column, sums[0])
        elif operation == op.CHOICE:
            holds = text.literal(flat, sums[0])
            yield self._equal(column, sums[1], [holds]) + self._equal(column, sums[2], [~holds])
        elif operation == op.MAXIMUM and len(sums) == 1:
            yield self._equal(column, sums[0], [])
        elif operation in KINDS:
            operands = "".join(self._expression(each) for each in sums)
            yield text.constraint(KINDS[operation], f"target{{vars:{column} coeffs:1}}{operands}")
        else:
            yield self._globals.definition(column)

    def _comparison(self, column: int, each: int) -> Iterator[str]:
        if gate := self._as_or(column, each):
            output, inputs = gate
            yield text.constraint("bool_or", f"literals:{inputs}", [output])
            yield text.constraint("bool_and", f"literals:{[~x for x in inputs]}", [~output])
            return
        yield self.row(each, [column])
        terms, outside = self._terms(each), self._outside(each)
        if (side := self._sides.get(each)) is None:
            yield linear(*terms, outside[0], [~column])
        else:
            yield linear(*terms, outside[0], [side]) + linear(*terms, outside[1], [~column, ~side])

    def _as_or(self, column: int, each: int) -> tuple[int, list[int]] | None:
        """A literal of the column and the literals that it is the `or` of, if it is such a gate."""
        flat, (columns, signs) = self.flat, self._terms(each)
        if flat.maxes[each] < UNLIMITED or each in self._totals or not set(signs) <= {1, -1}:
            return None
        if flat.lows[columns].any() or (flat.highs[columns] > 1).any():
            return None
        literals = [x if sign > 0 else ~x for x, sign in zip(columns, signs, strict=True)]
        needed = flat.mins.item(each) + signs.count(-1)
        if needed == len(literals):
            return ~column, [~literal for literal in literals]
        return (column, literals) if needed == 1 else None

    def _equal(self, column: int, each: int, only_if: list[int]) -> str:
        (columns, coefficients), gap = self._terms(each), -self.flat.constants.item(each)
        return linear([*columns, column], [*coefficients, -1], [gap, gap], only_if)

    def _expression(self, each: int) -> str:
        return text.expression("exprs", *self._terms(each), self.flat.constants.item(each))

    def _terms(self, each: int) -> tuple[list[int], list[int]]:
        return ([self._totals[each]], [1]) if each in self._totals else self.flat.terms_of(each)

    def _outside(self, each: int) -> list[list[int]]:
        least, most = self.flat.mins.item(each), self.flat.maxes.item(each)
        below, above = [[-UNLIMITED, least - 1]], [[most + 1, UNLIMITED]]
        return below * (least > -UNLIMITED) + above * (most < UNLIMITED)

    def _cost_terms(self) -> tuple[list[int], list[int]]:
        (columns, coefficients), first = self._terms(self.flat.objective), len(self.flat.operations)
        excuses = range(first, first + len(self._soft_rows))
        return [*columns, *excuses], coefficients + self.flat.weights[self._soft_rows].tolist()


def _at_risk(flat: Flat) -> Int64s:
    sums = np.flatnonzero(flat.terms.lengths > 1)
    sizes = np.maximum(-flat.lows, flat.highs)[flat.terms.items]
    if not len(sums) or float(sizes.max()) * np.abs(flat.coefficients).max() < UNLIMITED / 4:
        return sums[:0]
    filled = np.flatnonzero(flat.terms.lengths)
    starts = flat.terms.starts[filled].astype(np.int64)
    largest = [np.maximum.reduceat(each, starts) for each in (sizes, np.abs(flat.coefficients))]
    return np.intersect1d(sums, filled[1.0 * largest[0] * largest[1] >= UNLIMITED / 4])


def surely_fits(flat: Flat) -> bool:
    """CP-SAT wants each sum, and the sizes of all its domains together, to be within 64 bits."""
    sizes = np.maximum(flat.highs, 0).sum(dtype=float) - np.minimum(flat.lows, 0).sum(dtype=float)
    totals = sum(high - low for low, high in map(flat.span, _at_risk(flat).tolist()))
    return bool(max(2 * flat.reach(), sizes + totals) < UNLIMITED)
