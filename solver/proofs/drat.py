"""LRAT as DRAT, which has no hints and names a deleted clause by its literals."""

from collections.abc import Iterable, Iterator

import numpy as np

from solver.arrays import Int64s, Number, Records, UInt8s
from solver.check.proofs.live import (
    ABSENT,
    LITERALS,
    LiveClauses,
    add,
    decode,
    load,
    remove,
    span,
    with_room,
)
from solver.check.proofs.steps import DELETION, StepReader
from solver.kernels.jit import inline, kernel
from solver.problems import Formula
from solver.proofs.digits import end_line, put_deletion_mark, put_number

WIDEST_LITERAL = 12


def as_drat(formula: Formula, lrat: Iterable[bytes]) -> Iterator[bytes]:
    """Convert a proof that has been checked, a piece at a time."""
    live = load(formula)
    for steps in StepReader().read_all(lrat):
        live = with_room(live, steps)
        # At worst, these steps add clauses and then delete every clause there is.
        most = live.used[LITERALS] + 2 * len(steps.numbers) + len(steps.table)
        text = np.empty(WIDEST_LITERAL * most, np.uint8)
        yield text[: _write(steps.table, steps.numbers, live, text)].tobytes()


@kernel
def _write(table: Records, numbers: Int64s, live: LiveClauses, text: UInt8s) -> int:
    at = 0
    for step in table:
        if step["id"] != DELETION:
            at = _put_clause(text, at, live, add(live, step, numbers))
            continue
        for i in range(step["hints"], step["end"]):
            row = remove(live, numbers[i])
            if row != ABSENT:
                at = _put_clause(text, put_deletion_mark(text, at), live, row)
    return at


@inline
def _put_clause(text: UInt8s, at: int, live: LiveClauses, row: Number) -> int:
    for place in span(live, row):
        at = put_number(text, at, decode(live.literals[place]))
    return end_line(text, at)
