"""A flat model as the text of CP-SAT's `CpModelProto`.

Column c is CP-SAT's variable c, and after the columns comes a variable for each soft row, which
is true if the row may be broken. As in CP-SAT, `~c` is the negation of c.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Int64s, Values
from solver.layouts.flat import (
    CHOICE,
    CLASHES,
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
        self._soft_rows = np.flatnonzero(flat.weights > 0)
        self.variables = len(flat.operations) + len(self._soft_rows)
        self.offset = int(flat.constants[-1])  # What the cost is beyond CP-SAT's objective.
        # Where only a variable's indicators are used, CP-SAT is spared its index.
        self._unused = np.flatnonzero(
            (flat.indicators != NONE) & (flat.uses.lengths[: flat.variables] == 0)
        )

    def definitions(self) -> Iterator[str]:
        """The variables, and the constraints that tie each column to the earlier ones."""
        flat, highs = self.flat, self.flat.highs.copy()
        highs[self._unused] = 0
        highs[flat.operations == CLASHES] = 1
        for low, high in zip(flat.lows.tolist(), highs.tolist(), strict=True):
            yield f"variables{{domain:[{low},{high}]}}"
        yield booleans(len(self._soft_rows))
        for each in np.flatnonzero(flat.indicators != NONE).tolist():
            first, size = flat.indicators.item(each), flat.sizes.item(each)
            indicators = list(range(first, first + size))
            yield _constraint("exactly_one", f"literals:{indicators}")
            if highs[each]:
                yield linear([each, *indicators[1:]], [-1, *range(1, size)], [0, 0])
        for column in np.flatnonzero(flat.operations > INDICATOR).tolist():
            yield from self._operation(column)

    def hard_rows(self) -> Iterator[str]:
        return map(self.row, np.flatnonzero(self.flat.weights == HARD).tolist())

    def soft_rows(self, exactly: bool = False) -> Iterator[str]:
        """With `exactly`, a row that holds cannot be paid for, so each solution has one form."""
        for excuse, row in enumerate(self._soft_rows.tolist(), len(self.flat.operations)):
            yield self.row(row, [~excuse])
            if exactly:
                yield self._outside(row, [excuse])

    def row(self, each: int, only_if: Sequence[int] = ()) -> str:
        limits = [self.flat.mins.item(each), self.flat.maxes.item(each)]
        return linear(*self._terms(each), limits, only_if)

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
        if operation == WITHIN and (gate := self._as_or(column, sums[0])):
            output, inputs = gate
            yield _constraint("bool_or", f"literals:{inputs}", [output])
            yield _constraint("bool_and", f"literals:{[~each for each in inputs]}", [~output])
        elif operation == WITHIN:
            yield self.row(sums[0], [column])
            yield self._outside(sums[0], [~column])
        elif operation == CHOICE:
            (condition,), (sign,) = self._terms(sums[0])
            holds = condition if sign > 0 else ~condition
            for branch, literal in (sums[1], holds), (sums[2], ~holds):
                columns, coefficients = self._terms(branch)
                gap = -flat.constants.item(branch)
                yield linear([*columns, column], [*coefficients, -1], [gap, gap], [literal])
        else:
            operands = "".join(self._expression(each) for each in sums)
            if operation == CLASHES:  # Only a hard row uses it, so one direction is enough.
                yield _constraint("all_diff", operands, [~column])
            else:
                kind = {PRODUCT: "int_prod", MAXIMUM: "lin_max"}[operation]
                yield _constraint(kind, f"target{{vars:{column} coeffs:1}}{operands}")

    def _as_or(self, column: int, each: int) -> tuple[int, list[int]] | None:
        """A literal of the column and the literals that it is the `or` of, if it is such a gate."""
        flat, (columns, signs) = self.flat, self._terms(each)
        if flat.maxes[each] < UNLIMITED or not set(signs) <= {1, -1}:
            return None
        if flat.lows[columns].any() or (flat.highs[columns] > 1).any():
            return None
        literals = [x if sign > 0 else ~x for x, sign in zip(columns, signs, strict=True)]
        needed = flat.mins.item(each) + signs.count(-1)
        if needed == len(literals):
            return ~column, [~literal for literal in literals]
        return (column, literals) if needed == 1 else None

    def _expression(self, each: int) -> str:
        columns, coefficients = self._terms(each)
        return f"exprs{{vars:{columns} coeffs:{coefficients} offset:{self.flat.constants[each]}}}"

    def _terms(self, each: int) -> tuple[list[int], list[int]]:
        terms = self.flat.terms
        places = slice(terms.starts.item(each), terms.starts.item(each + 1))
        return terms.items[places].tolist(), self.flat.coefficients[places].tolist()

    def _outside(self, each: int, only_if: Sequence[int]) -> str:
        least, most = self.flat.mins.item(each), self.flat.maxes.item(each)
        domain = [-UNLIMITED, least - 1] if least > -UNLIMITED else []
        domain += [most + 1, UNLIMITED] if most < UNLIMITED else []
        return linear(*self._terms(each), domain, only_if)

    def _cost_terms(self) -> tuple[list[int], list[int]]:
        columns, coefficients = self._terms(self.flat.objective)
        excuses = range(len(self.flat.operations), self.variables)
        return [*columns, *excuses], coefficients + self.flat.weights[self._soft_rows].tolist()


def surely_fits(flat: Flat) -> bool:
    """CP-SAT wants each sum, and the sizes of all its domains together, to be within 64 bits."""
    sizes = np.maximum(flat.highs, 0).sum(dtype=float) - np.minimum(flat.lows, 0).sum(dtype=float)
    return bool(max(2 * flat.reach(), sizes) < UNLIMITED)


def booleans(many: int) -> str:
    return "variables{domain:[0,1]}" * many


def any_of(literals: list[int]) -> str:
    return _constraint("bool_or", f"literals:{literals}")


def linear(
    columns: list[int], coefficients: list[int], domain: list[int], only_if: Sequence[int] = ()
) -> str:
    """`domain` holds the two ends of each interval that the sum may lie in."""
    return _constraint("linear", f"vars:{columns} coeffs:{coefficients} domain:{domain}", only_if)


def _constraint(kind: str, body: str, only_if: Sequence[int] = ()) -> str:
    condition = f"enforcement_literal:{list(only_if)} " if only_if else ""
    return f"constraints{{{condition}{kind}{{{body}}}}}"
