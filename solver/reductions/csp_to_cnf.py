"""A constraint problem as clauses, for `cdcl`. Slot s is the variable s + 1."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise

import numpy as np

from solver.arrays import Values
from solver.layouts.tables import ALLOWED, DIFFERENT, Tables
from solver.problems import Csp, Formula
from solver.run.reduction import Keeps, Reduction


class CspToCnf(Reduction):
    keeps = Keeps.SATISFIABILITY

    def __init__(self, problem: Csp, tables: Tables) -> None:
        self.formula = Formula.of(list(_clauses(problem, tables)))
        self._first_slots = tables.first_slots

    def lift(self, values: Values) -> Values:
        return np.flatnonzero(values[: self._first_slots[-1]]) - self._first_slots[:-1]


def _clauses(problem: Csp, tables: Tables) -> Iterator[Sequence[int]]:
    domains = [range(first, last) for first, last in pairwise((tables.first_slots + 1).tolist())]
    fresh = count(int(tables.first_slots[-1]) + 1)
    for domain in domains:
        yield domain
        yield from _at_most_one(domain, fresh)
    literals, starts = (tables.rows.items + 1).tolist(), tables.rows.starts.tolist()
    for i, constraint in enumerate(problem.tables):
        first, last = tables.first_rows[i : i + 2]
        rows = [literals[start:end] for start, end in pairwise(starts[first : last + 1])]
        if tables.types[i] == DIFFERENT:
            for row in rows:
                yield from _at_most_one(row, fresh)
            if len(rows) == len(constraint.scope):  # Then every value is needed, as in Sudoku.
                yield from rows
        elif tables.types[i] == ALLOWED:
            yield from _one_of(rows, [domains[variable] for variable in constraint.scope], fresh)
        else:
            yield from ([-literal for literal in row] for row in rows)


def _at_most_one(literals: Sequence[int], fresh: Iterator[int]) -> Iterator[Sequence[int]]:
    """Sinz's ladder: a rung is true if any literal up to it is."""
    below = literals[0]
    for literal in literals[1:]:
        rung = next(fresh)
        yield from ((-below, -literal), (-below, rung), (-literal, rung))
        below = rung


def _one_of(
    rows: list[list[int]], domains: list[range], fresh: Iterator[int]
) -> Iterator[Sequence[int]]:
    """Each row has a variable that implies its slots, and each slot needs one of its rows."""
    supports: dict[int, list[int]] = {slot: [] for domain in domains for slot in domain}
    for row in rows:
        selected = next(fresh)
        for slot in row:
            yield -selected, slot
            supports[slot].append(selected)
    yield from ([-slot, *selected] for slot, selected in supports.items())
    if not rows:
        yield ()
