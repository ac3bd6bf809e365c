"""CaDiCaL's proof, rewritten as LRAT text for the formula as it was read.

LRAT numbers the formula's clauses from 1, and added clauses after them. CaDiCaL has one counter for
both, and python-sat cannot tell it how many clauses are coming. So a clause that it derives while
it is being loaded, by dropping a false or repeated literal, takes a number from among the
formula's, and shifts the rest. Here such early clauses move behind the formula's.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Int32s, Int64s, Number, Records, UInt8s
from solver.check.proofs.steps import DELETION, StepReader
from solver.kernels.jit import inline, kernel
from solver.proofs.digits import WIDEST, end_line, put_deletion_mark, put_number

# `early` counts the early clauses, and `mapped` is CaDiCaL's id after the last of them.
COUNTS = np.dtype(
    [(name, np.int64) for name in ("clauses", "variables", "early", "mapped", "latest")]
)


class Rewriter:
    def __init__(self, clauses: int, variables: int, originals: Int32s) -> None:
        """CaDiCaL's variable v is `originals[v - 1]`. Those that it adds follow `variables`."""
        self._reader = StepReader()
        self._counts = np.array([(clauses, variables, 0, 1, clauses)], COUNTS)
        self._originals = originals
        self._ids = np.empty(0, np.int64)
        self._text = np.empty(0, np.uint8)

    def rewrite(self, piece: bytes) -> Iterator[bytes]:
        for table, numbers, _ in self._reader.read(piece):
            counts = self._counts[0]
            max_ids = counts["clauses"] + counts["early"] + len(table) + 1
            if len(self._ids) < max_ids:
                mapped, self._ids = self._ids[: counts["mapped"]], np.empty(2 * max_ids, np.int64)
                self._ids[: len(mapped)] = mapped
            max_bytes = WIDEST * (len(numbers) + 2 * len(table))
            if len(self._text) < max_bytes:
                self._text = np.empty(2 * max_bytes, np.uint8)
            size = _write(table, numbers, self._counts, self._ids, self._originals, self._text)
            yield self._text[:size].tobytes()


@kernel
def _write(
    table: Records, numbers: Int64s, state: Records, ids: Int64s, originals: Int32s, text: UInt8s
) -> int:
    counts, at = state[0], 0
    for step in table:
        if step["id"] == DELETION:
            at = put_deletion_mark(text, put_number(text, at, counts["latest"]))
        else:
            if counts["mapped"] <= step["id"] <= counts["clauses"] + counts["early"]:
                _move_behind(counts, ids, step["id"])
            counts["latest"] = _new_id(counts, ids, step["id"])
            at = put_number(text, at, counts["latest"])
            for i in range(step["literals"], step["hints"]):
                variable = abs(numbers[i])
                if variable <= len(originals):
                    variable = originals[variable - 1]
                else:
                    variable += counts["variables"] - len(originals)
                at = put_number(text, at, np.sign(numbers[i]) * variable)
            at = put_number(text, at, 0)
        for i in range(step["hints"], step["end"]):
            at = put_number(text, at, np.sign(numbers[i]) * _new_id(counts, ids, abs(numbers[i])))
        at = end_line(text, at)
    return at


@inline
def _move_behind(counts: Number, ids: Int64s, id: Number) -> None:
    for skipped in range(counts["mapped"], id):
        ids[skipped] = skipped - counts["early"]
    counts["early"] += 1
    ids[id], counts["mapped"] = counts["clauses"] + counts["early"], id + 1


@inline
def _new_id(counts: Number, ids: Int64s, id: Number) -> Number:
    if id < counts["mapped"]:
        return ids[id]
    return id - counts["early"] if id <= counts["clauses"] + counts["early"] else id
