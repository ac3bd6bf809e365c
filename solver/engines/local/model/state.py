"""An assignment of a flat model with the totals of its sums. A change can be kept or undone."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s, UInt32s, UInt64s
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, signed, subroutine
from solver.model.flat import Flat
from solver.problems.nodes import NONE

FREE, HARD_ROW, SOFT_ROW = range(3)  # What a sum is.
# A sum is missed by its distance from its limits, up to `cap`. Each unit of that costs `price`,
# and adds `weight` to the penalty. When its total changes, the column `owner` is worked out anew.
SUM = np.dtype(
    [(name, "i8") for name in ("total", "least", "most", "cap", "price")]
    + [("weight", "f8"), ("owner", "i8"), ("kind", "i4"), ("is_listed", "i4")]
)
USE = np.dtype([("sum", "u8"), ("coefficient", "i8")])
OLD = np.dtype([("place", "u8"), ("value", "i8")])
TALLY = np.dtype(
    [("penalty", "f8")]  # How much the change so far has added to it.
    + [(name, "i8") for name in ("cost", "kept_cost", "sums", "columns", "taken", "queued")]
    + [(name, "i8") for name in ("visits", "is_void", "best", "best_cost", "improvements")]
)
# How a variable gets its value: by a move, from its rows, or from a route or a schedule.
DECIDED, FOLLOWS_LOW, FOLLOWS_HIGH, ROUTED, SCHEDULED = range(5)


class State(NamedTuple):
    flat: Flat
    roles: UInt8s
    partners: Int32s  # For a follower, the one that shares its row, or NONE.
    use_starts: UInt32s
    uses: Records
    columns: Int64s
    sums: Records
    broken: IndexSet  # Hard rows.
    unmet: IndexSet  # Soft rows.
    queue: Int32s  # A ring of the columns to work out. Its length is a power of 2.
    is_queued: UInt8s  # The entry after the last column's says that some probe has changed.
    old_sums: Records
    old_columns: Records
    scratch: Records
    tally: Records
    random: UInt64s


@inline
def below(s: State, count: int) -> int:
    return signed(random.below(s.random, count))


@inline
def miss(row: Records, total: int) -> int:
    return signed(min(max(row["least"] - total, total - row["most"], 0), row["cap"]))


@inline
def enqueue(s: State, column: int) -> None:
    if not s.is_queued[column]:
        s.is_queued[column], tally = True, s.tally[0]
        if column < len(s.columns):
            s.queue[tally["queued"] & len(s.queue) - 1] = column
            tally["queued"] += 1


@subroutine
def set_column(s: State, column: int, value: int) -> None:
    """A change that is too large to be undone is void, and must not be kept."""
    place, tally, sums, uses, old_sums = np.uint64(column), s.tally[0], s.sums, s.uses, s.old_sums
    change = value - s.columns[place]
    first, end = np.uint64(s.use_starts[place]), np.uint64(s.use_starts[place + np.uint64(1)])
    noted = np.uint64(tally["sums"])
    if not change:
        return
    if signed(noted + end - first) > len(old_sums) or tally["columns"] == len(s.old_columns):
        tally["is_void"] = True
        return
    old = s.old_columns[tally["columns"]]
    old["place"], old["value"], s.columns[place] = place, s.columns[place], value
    penalty, cost = 0.0, 0
    for at in range(first, end):
        row = sums[uses[at]["sum"]]
        before = old_sums[noted]["value"] = row["total"]
        after = row["total"] = before + uses[at]["coefficient"] * change
        old_sums[noted]["place"] = uses[at]["sum"]
        noted += np.uint64(1)
        more = miss(row, after) - miss(row, before)
        penalty += row["weight"] * more
        cost += row["price"] * more
        if row["owner"] != NONE:
            enqueue(s, row["owner"])
    tally["columns"] += 1
    tally["sums"] = noted
    tally["penalty"] += penalty
    tally["cost"] += cost


@subroutine
def set_variable(s: State, variable: int, index: int) -> None:
    first, old = signed(s.flat.indicators[variable]), s.columns[variable]
    if first != NONE and old != index:
        set_column(s, first + old, 0)
        set_column(s, first + index, 1)
    set_column(s, variable, index)


@subroutine
def undo(s: State) -> None:
    tally, sums, old_sums, columns = s.tally[0], s.sums, s.old_sums, s.columns
    for at in range(tally["sums"] - 1, -1, -1):
        old = old_sums[np.uint64(at)]
        sums[old["place"]]["total"] = old["value"]
    for at in range(tally["columns"] - 1, -1, -1):
        old = s.old_columns[np.uint64(at)]
        columns[old["place"]] = old["value"]
    tally["cost"] = tally["kept_cost"]
    _start_afresh(s)


@subroutine
def commit(s: State) -> None:
    tally, sums, old_sums = s.tally[0], s.sums, s.old_sums
    for at in range(tally["sums"]):
        each = old_sums[np.uint64(at)]["place"]
        row = sums[each]
        if row["kind"] and (miss(row, row["total"]) > 0) != row["is_listed"]:
            rows, row["is_listed"] = (
                s.broken if row["kind"] == HARD_ROW else s.unmet,
                not row["is_listed"],
            )
            index_set.add(rows, each) if row["is_listed"] else index_set.remove(rows, each)
    tally["kept_cost"] = tally["cost"]
    _start_afresh(s)


@inline
def _start_afresh(s: State) -> None:
    tally = s.tally[0]
    tally["visits"] += tally["sums"] + 3 * tally["columns"] + 8
    tally["penalty"] = tally["sums"] = tally["columns"] = tally["is_void"] = 0
    s.is_queued[len(s.columns)] = False
