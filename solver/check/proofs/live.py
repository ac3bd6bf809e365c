"""The clauses that a proof has not deleted, found by their ids.

Clauses are appended, and a deleted one is only unlinked from the hash table. When the arrays are
full, the live clauses move to new ones of twice their size, so memory follows the live clauses.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Number, Records, UInt32s
from solver.check.proofs.steps import DELETION, Steps
from solver.kernels.jit import inline, kernel
from solver.problems import Formula

# A deleted clause has the id 0. `next` is the following row in the same bucket of the hash table.
CLAUSE = np.dtype([("id", "i8"), ("start", "i8"), ("length", "i4"), ("next", "i4")], align=True)
ABSENT = -1
ROWS, LITERALS = range(2)


class LiveClauses(NamedTuple):
    rows: Records
    literals: UInt32s  # As `encode` gives them.
    buckets: Int32s  # The first row of each, and a power of two of them.
    used: Int64s  # How many ROWS and LITERALS are taken.


def load(formula: Formula) -> LiveClauses:
    """The formula's clauses, numbered from 1."""
    literals = np.abs(formula.literals).view(np.uint32)
    literals <<= 1
    literals |= formula.literals < 0
    return _pack(np.arange(1, formula.clauses + 1), np.diff(formula.starts), literals, 0, 0)


def with_room(live: LiveClauses, steps: Steps) -> LiveClauses:
    """The same clauses, in arrays that can take all that these steps add."""
    added = steps.table["id"] != DELETION
    more_rows = int(added.sum())
    more_literals = int((steps.table["hints"] - steps.table["literals"]).sum())
    rows, literals = live.rows[: live.used[ROWS]], live.literals[: live.used[LITERALS]]
    if len(rows) + more_rows <= len(live.rows) and (
        len(literals) + more_literals <= len(live.literals)
    ):
        return live
    kept = rows["id"] != 0
    literals = literals[np.repeat(kept, rows["length"])]
    return _pack(rows["id"][kept], rows["length"][kept], literals, more_rows, more_literals)


def _pack(
    ids: Int64s, lengths: Int32s | UInt32s, literals: UInt32s, more_rows: int, more_literals: int
) -> LiveClauses:
    capacity = 2 * (len(ids) + more_rows)
    live = LiveClauses(
        np.empty(capacity, CLAUSE),
        np.empty(2 * (len(literals) + more_literals), np.uint32),
        np.full(1 << capacity.bit_length(), ABSENT, np.int32),
        np.array([len(ids), len(literals)], np.int64),
    )
    rows = live.rows[: len(ids)]
    rows["id"], rows["length"] = ids, lengths
    rows["start"] = np.cumsum(lengths, dtype=np.int64) - lengths
    live.literals[: len(literals)] = literals
    _link_all(live)
    return live


@inline
def encode(literal: Number) -> Number:
    """Twice the variable, plus 1 if it is negated, so that `code ^ 1` is the opposite literal."""
    return 2 * abs(literal) + (literal < 0)


@inline
def decode(code: Number) -> Number:
    return np.int64(code >> 1) * (1 - 2 * np.int64(code & 1))


@inline
def _bucket(live: LiveClauses, id: Number) -> Number:
    # Neighbouring ids stay neighbours, for the cache, and ids with a stride are still spread.
    return np.uint64((id + (id >> 10) * 0x9E3779B1 + (id >> 32)) & (len(live.buckets) - 1))


@inline
def _link(live: LiveClauses, row: Number) -> None:
    bucket = _bucket(live, live.rows[row]["id"])
    live.rows[row]["next"] = live.buckets[bucket]
    live.buckets[bucket] = row


@kernel
def _link_all(live: LiveClauses) -> None:
    for row in range(live.used[ROWS]):
        _link(live, row)


@inline
def find(live: LiveClauses, id: Number) -> Number:
    """The clause's row, or ABSENT."""
    row = live.buckets[_bucket(live, id)]
    while row >= 0 and live.rows[row]["id"] != id:
        row = live.rows[row]["next"]
    return row


@inline
def span(live: LiveClauses, row: Number) -> range:
    """Where the clause's literals are."""
    clause = live.rows[row]
    return range(np.uint64(clause["start"]), np.uint64(clause["start"] + clause["length"]))


@inline
def add(live: LiveClauses, step: Number, numbers: Int64s) -> Number:
    """Add a step's clause, and return its row."""
    row, start = live.used[ROWS], live.used[LITERALS]
    clause, length = live.rows[row], step["hints"] - step["literals"]
    clause["id"], clause["start"], clause["length"] = step["id"], start, length
    for i in range(length):
        live.literals[start + i] = encode(numbers[step["literals"] + i])
    live.used[ROWS], live.used[LITERALS] = row + 1, start + length
    _link(live, row)
    return row


@inline
def remove(live: LiveClauses, id: Number) -> Number:
    """Delete a clause, and return its row, which can still be read, or ABSENT."""
    row = find(live, id)
    if row != ABSENT:
        bucket, after = _bucket(live, id), live.rows[row]["next"]
        before = live.buckets[bucket]
        if before == row:
            live.buckets[bucket] = after
        else:
            while live.rows[before]["next"] != row:
                before = live.rows[before]["next"]
            live.rows[before]["next"] = after
        live.rows[row]["id"] = 0
    return row
