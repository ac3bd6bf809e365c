"""The global operations as CP-SAT's own constraints.

The column of such a constraint may be 0 although it holds. Lowering has kept it whole only where
that can gain nothing.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.engines.exact.cpsat import text
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE


class Globals:
    def __init__(self, flat: Flat) -> None:
        self._flat = flat
        self._tasks: dict[int, int] = {}  # For the first sum of each, the number of its interval.
        self._rows: dict[int, int] = {}  # The hard rows that only require a constraint's column.
        self._plain: set[int] = set()  # The columns that are in no other sum.
        for column in np.flatnonzero(flat.operations > op.ELEMENT).tolist():
            if flat.operations[column] in (op.NO_OVERLAP, op.CUMULATIVE):
                for task in self._tasks_of(column):
                    self._tasks[task] = len(self._tasks)
            uses = flat.uses.items[slice(*flat.uses.starts[column : column + 2])]
            if ((flat.weights[uses] == HARD) & (flat.terms.lengths[uses] == 1)).all():
                self._plain.add(column)
                self._rows.update(dict.fromkeys(uses.tolist(), column))

    def intervals(self) -> Iterator[str]:
        """These must be the model's first constraints, since others name them by their numbers."""
        flat, fields = self._flat, {"start": op.START, "size": op.LENGTH, "end": op.END}
        for task in self._tasks:
            body = "".join(self._expression(field, task + at) for field, at in fields.items())
            if flat.terms_of(task + op.PRESENT)[0]:
                yield text.constraint("interval", body, [text.literal(flat, task + op.PRESENT)])
            else:
                yield text.constraint("interval", body)

    def definition(self, column: int) -> str:
        if self._flat.operations[column] == op.ELEMENT:
            index, *items = self._flat.operands_of(column)
            body = self._expression("linear_index", index) + self._expressions("exprs", items)
            return text.constraint("element", f"{body}linear_target{{vars:{column} coeffs:1}}")
        if column in self._plain:
            return text.any_of([column])
        return self._constraint(column, [column])

    def required(self, row: int, only_if: Sequence[int]) -> str | None:
        """The constraint that a row stands for, if it stands for one."""
        return self._constraint(self._rows[row], only_if) if row in self._rows else None

    def _constraint(self, column: int, only_if: Sequence[int]) -> str:
        flat, sums = self._flat, self._flat.operands_of(column)
        match operation := flat.operations[column]:
            case op.ALL_DIFFERENT:
                return text.constraint("all_diff", self._expressions("exprs", sums), only_if)
            case op.ALLOWED:
                rows = sums.start + flat.mins.item(sums.start)
                body = self._expressions("exprs", range(sums.start, rows))
                body += f"values:{flat.constants[rows : sums.stop].tolist()}"
                return text.constraint("table", body, only_if)
            case op.NO_OVERLAP | op.CUMULATIVE:
                tasks = self._tasks_of(column)
                body = f"intervals:{[self._tasks[each] for each in tasks]}"
                if operation == op.NO_OVERLAP:
                    return text.constraint("no_overlap", body, only_if)
                body += self._expressions("demands", [each + op.DEMAND for each in tasks])
                return text.constraint(
                    "cumulative", body + self._expression("capacity", sums[-1]), only_if
                )
            case op.CIRCUIT:
                return self._circuit(column, only_if)
        raise ValueError(f"CP-SAT has no constraint for the operation {operation}")

    def _circuit(self, column: int, only_if: Sequence[int]) -> str:
        """An arc that is sure to be taken has the constraint's own column as its literal."""
        sums, arcs, barred = self._flat.operands_of(column), [], []
        for tail, each in enumerate(sums):
            for head, literal in self._values(each, column):
                if 0 <= head < len(sums) and (head != tail or len(sums) == 1):
                    arcs.append((tail, head, literal))
                else:
                    barred.append(~literal)
        tails, heads, literals = ([arc[part] for arc in arcs] for part in range(3))
        if min(len(set(tails)), len(set(heads))) < len(sums):
            return text.constraint("bool_or", "", only_if)
        circuit = text.constraint(
            "circuit", f"tails:{tails} heads:{heads} literals:{literals}", only_if
        )
        return circuit + text.constraint("bool_and", f"literals:{barred}", only_if)

    def _values(self, each: int, true: int) -> Iterator[tuple[int, int]]:
        """Each value of a sum that is a table of one variable, with its literal."""
        flat, (columns, coefficients) = self._flat, self._flat.terms_of(each)
        offset, steps = flat.constants.item(each), dict(zip(columns, coefficients, strict=True))
        if not columns:
            return iter([(offset, true)])
        variable = flat.variable_of.item(columns[0])
        first, slope = flat.indicators.item(variable), steps.get(variable, 0)
        literals = (
            [~variable, variable] if first == NONE else range(first, first + flat.sizes[variable])
        )
        extra = (0 if first == NONE else steps.get(literal, 0) for literal in literals)
        return ((offset + slope * index + next(extra), x) for index, x in enumerate(literals))

    def _tasks_of(self, column: int) -> list[int]:
        """The first sum of each task that may be present."""
        flat, sums = self._flat, self._flat.operands_of(column)
        firsts = range(sums.start, sums.stop - 1, op.TASK)
        return [
            x for x in firsts if flat.terms_of(x + op.PRESENT)[0] or flat.constants[x + op.PRESENT]
        ]

    def _expressions(self, field: str, sums: Sequence[int]) -> str:
        return "".join(self._expression(field, each) for each in sums)

    def _expression(self, field: str, each: int) -> str:
        return text.expression(field, *self._flat.terms_of(each), self._flat.constants.item(each))
