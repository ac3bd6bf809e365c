"""A flat model as the text of CP-SAT's `CpModelProto`.

Column c is CP-SAT's variable c, and after the columns comes a variable for each soft row, which
is true if the row may be broken. As in CP-SAT, `~c` is the negation of c.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solver.arrays import Int64s, Values
from solver.layouts.flat import (
    CHOICE,
    DISTINCT,
    INDICATOR,
    MAXIMUM,
    NONE,
    PRODUCT,
    UNLIMITED,
    WITHIN,
    Flat,
)
from solver.problems import HARD


class Proto:
    def __init__(self, flat: Flat) -> None:
        self.flat = flat
        self.soft_rows = np.flatnonzero(flat.weights > 0)
        self.variables = len(flat.operations) + len(self.soft_rows)
        # Where only a variable's indicators are used, CP-SAT is spared its index.
        self._unused = np.flatnonzero(
            (flat.indicators != NONE) & (flat.uses.lengths[: flat.variables] == 0)
        )

    def definitions(self) -> Iterator[str]:
        """The variables, and the constraints that tie each column to the earlier ones."""
        flat, highs = self.flat, self.flat.highs.copy()
        highs[self._unused] = 0
        for low, high in zip(flat.lows.tolist(), highs.tolist(), strict=True):
            yield variable(low, high)
        yield variable(0, 1) * len(self.soft_rows)
        for each in np.flatnonzero(flat.indicators != NONE).tolist():
            first, size = flat.indicators.item(each), flat.sizes.item(each)
            indicators = list(range(first, first + size))
            yield _constraint("exactly_one", f"literals:{indicators}")
            if highs[each]:
                yield linear([each, *indicators[1:]], [-1, *range(1, size)], [0, 0])
        for column in np.flatnonzero(flat.operations > INDICATOR).tolist():
            yield from self._operation(column)

    def hard_rows(self, guards: Mapping[int, int] | None = None) -> Iterator[str]:
        """With `guards`, a constraint's rows apply only if the literal at its place holds."""
        flat = self.flat
        for row in np.flatnonzero(flat.weights == HARD).tolist():
            guard = [guards[flat.owners.item(row)]] if guards else []
            yield linear(*self._terms(row), self._limits(row), guard)

    def objective(self) -> Iterator[str]:
        """CP-SAT's objective is the cost less the constant of the flat objective."""
        flat = self.flat
        columns, coefficients = self._terms(flat.objective)
        for excuse, row in enumerate(self.soft_rows.tolist(), len(flat.operations)):
            yield linear(*self._terms(row), self._limits(row), [~excuse])
            columns.append(excuse)
            coefficients.append(flat.weights.item(row))
        if columns:
            yield f"objective{{vars:{columns} coeffs:{coefficients}}}"

    def solution_of(self, values: Values) -> Int64s:
        flat, soft = self.flat, self.soft_rows
        columns, totals = flat.evaluate(values)
        columns[self._unused] = 0
        broken = (totals[soft] < flat.mins[soft]) | (totals[soft] > flat.maxes[soft])
        return np.concatenate([columns, broken])

    def hint(self, values: Values) -> str:
        solution = self.solution_of(values).tolist()
        return f"solution_hint{{vars:{list(range(len(solution)))} values:{solution}}}"

    def values_of(self, solution: Int64s) -> Int64s:
        flat = self.flat
        values = solution[: flat.variables].copy()
        on = np.flatnonzero((flat.operations == INDICATOR) & (solution[: len(flat.lows)] == 1))
        values[flat.variable_of[on]] = on - flat.indicators[flat.variable_of[on]]
        return values

    def _operation(self, column: int) -> Iterator[str]:
        flat = self.flat
        operation, sums = flat.operations[column], range(*flat.operands[column : column + 2])
        if operation == WITHIN:
            terms, (least, most) = self._terms(sums[0]), self._limits(sums[0])
            outside = [-UNLIMITED, least - 1] if least > -UNLIMITED else []
            outside += [most + 1, UNLIMITED] if most < UNLIMITED else []
            yield linear(*terms, [least, most], [column])
            yield linear(*terms, outside, [~column])
        elif operation == CHOICE:
            (condition,), (sign,) = self._terms(sums[0])
            holds = condition if sign > 0 else ~condition
            for branch, literal in (sums[1], holds), (sums[2], ~holds):
                columns, coefficients = self._terms(branch)
                gap = -flat.constants.item(branch)
                yield linear([*columns, column], [*coefficients, -1], [gap, gap], [literal])
        else:
            operands = "".join(self._expression(each) for each in sums)
            if operation == DISTINCT:  # Only a hard row uses it, so one direction is enough.
                yield _constraint("all_diff", operands, [column])
            else:
                kind = {PRODUCT: "int_prod", MAXIMUM: "lin_max"}[operation]
                yield _constraint(kind, f"target{{vars:{column} coeffs:1}}{operands}")

    def _expression(self, each: int) -> str:
        columns, coefficients = self._terms(each)
        return f"exprs{{vars:{columns} coeffs:{coefficients} offset:{self.flat.constants[each]}}}"

    def _terms(self, each: int) -> tuple[list[int], list[int]]:
        terms = self.flat.terms
        places = slice(terms.starts.item(each), terms.starts.item(each + 1))
        return terms.items[places].tolist(), self.flat.coefficients[places].tolist()

    def _limits(self, each: int) -> list[int]:
        return [self.flat.mins.item(each), self.flat.maxes.item(each)]


def variable(low: int, high: int) -> str:
    return f"variables{{domain:[{low},{high}]}}"


def linear(
    columns: list[int], coefficients: list[int], domain: list[int], only_if: Sequence[int] = ()
) -> str:
    """`domain` holds the two ends of each interval that the sum may lie in."""
    return _constraint("linear", f"vars:{columns} coeffs:{coefficients} domain:{domain}", only_if)


def _constraint(kind: str, body: str, only_if: Sequence[int] = ()) -> str:
    condition = f"enforcement_literal:{list(only_if)} " if only_if else ""
    return f"constraints{{{condition}{kind}{{{body}}}}}"
