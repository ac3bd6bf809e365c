"""Tabu search on the constraints: change the troubled variable whose new value gains most.

A fault is a broken table, or a pair of equal values in an `all_different`. A variable is troubled
if it is in a fault.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s, UInt64s
from solver.kernels import random
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import nth
from solver.layouts.tables import ALLOWED, DIFFERENT, Tables
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Search

MAX_SCANNED = 64  # Troubled variables looked at for one move.
TENURE = 10
NONE = -1

CLOCK = np.dtype([(name, np.int64) for name in ("move", "next", "broken", "fewest", "unsaved")])


class State(NamedTuple):
    values: Int32s
    best: Int32s
    taken: UInt8s  # Whether each slot is its variable's value.
    chosen: Int32s  # How many of each row's slots are taken.
    hits: Int32s  # For each constraint, the rows that match or the pairs that are equal.
    faults: Int32s  # For each slot, the faults that its variable would be in with that value.
    barred_until: Int64s
    clock: Records
    random: UInt64s


def improve(tables: Tables, start: Int32s, run: Run) -> Search:
    """Search from `start` until nothing is broken."""
    state = State(
        values=start.copy(),
        best=start.copy(),
        taken=np.zeros(len(tables.variable_of), np.uint8),
        chosen=np.zeros(len(tables.constraint_of), np.int32),
        hits=np.zeros(len(tables.types), np.int32),
        faults=tables.allowed_tables[tables.variable_of],
        barred_until=np.zeros(len(tables.variable_of), np.int64),
        clock=np.zeros(1, CLOCK),
        random=random.new_state(run.rng),
    )
    _begin(tables, state)
    clock = state.clock[0]
    while True:
        rows = new_rows(MAX_SWEEPS_PER_SLICE)
        sweeps, ticks = _search(tables, state, rows)
        run.offer("tabu", state.best, clock["fewest"])
        run.record("tabu", rows[:sweeps])
        yield ticks
        if not clock["fewest"]:
            return


@kernel
def _begin(tables: Tables, state: State) -> None:
    """Count as if nothing were chosen, then choose the values one by one."""
    for row, constraint in enumerate(tables.constraint_of):
        slots, kind = nth(tables.rows, row), tables.types[constraint]
        state.hits[constraint] += len(slots) == 0
        if len(slots) == 1 and kind != DIFFERENT:
            state.faults[slots[0]] += -1 if kind == ALLOWED else 1
    clock = state.clock[0]
    for constraint, kind in enumerate(tables.types):
        clock["broken"] += (state.hits[constraint] > 0) != (kind == ALLOWED)
    for variable, value in enumerate(state.values):
        _count(tables, state, tables.first_slots[variable] + value, np.int64(1))
    clock["fewest"] = clock["broken"]


@kernel
def _search(tables: Tables, state: State, rows: Records) -> tuple[int, float]:
    clock, variables = state.clock[0], len(state.values)
    sweeps, ticks = 0, 0.0
    while clock["broken"] and ticks < SLICE and sweeps < len(rows):
        clock["move"] += 1
        new, troubled, looked_at = _choose(tables, state)
        ticks += 50 + 2 * looked_at
        if new != NONE:
            variable = tables.variable_of[new]
            old = tables.first_slots[variable] + state.values[variable]
            # Galinier and Hao's tenure, as for colouring.
            wait = np.int64(random.below(state.random, TENURE)) + 3 * troubled // 5
            state.barred_until[old] = clock["move"] + 1 + wait
            ticks += _count(tables, state, old, np.int64(-1))
            ticks += _count(tables, state, new, np.int64(1))
            if clock["unsaved"] and clock["broken"] > clock["fewest"]:
                ticks += _save(state)
            state.values[variable] += new - old
            if clock["broken"] < clock["fewest"]:
                clock["fewest"], clock["unsaved"] = clock["broken"], True
        if clock["move"] % variables == 0 or not clock["broken"]:
            rows[sweeps]["unsatisfied"], rows[sweeps]["best"] = clock["broken"], clock["fewest"]
            sweeps += 1
    if clock["unsaved"]:
        _save(state)
    return sweeps, ticks


@inline
def _choose(tables: Tables, state: State) -> tuple[int, int, int]:
    """The best slot to move to, with how many variables were troubled and slots were looked at."""
    clock, variables = state.clock[0], len(state.values)
    best, least, ties, troubled, looked_at = NONE, 2**62, 0, 0, 0
    for _ in range(variables):
        variable = clock["next"] = clock["next"] + 1 if clock["next"] + 1 < variables else 0
        first, last = tables.first_slots[variable], tables.first_slots[variable + 1]
        own = state.faults[first + state.values[variable]]
        looked_at += 1
        if not own:
            continue
        for slot in range(first, last):
            change = state.faults[slot] - own
            if change > least or state.taken[slot] or state.barred_until[slot] > clock["move"]:
                continue
            ties = ties + 1 if change == least else 1
            least = change
            if random.below(state.random, ties) == 0:
                best = slot
        looked_at += last - first
        troubled += 1
        if troubled == MAX_SCANNED:
            break
    return best, troubled, looked_at


@kernel
def _count(tables: Tables, state: State, slot: int, step: np.int64) -> float:
    """Take a slot (step 1) or give it up (step -1), and update every count. Returns the ticks."""
    state.taken[slot] = step > 0
    ticks = 0.0
    for row in nth(tables.rows_with, slot):
        slots, constraint = nth(tables.rows, row), tables.constraint_of[row]
        kind, hits = tables.types[constraint], state.hits[constraint]
        others = state.chosen[row] - (step < 0)
        state.chosen[row] += step
        if kind == DIFFERENT:
            state.hits[constraint] += step * others
            for other in slots:
                state.faults[other] += step * (other != slot)
        elif others >= len(slots) - 2:
            # A row counts for a slot when all its other slots are taken.
            matches = others == len(slots) - 1
            state.hits[constraint] += step * matches
            for other in slots:
                if other != slot and (matches or not state.taken[other]):
                    state.faults[other] += -step if kind == ALLOWED else step
        if (hits > 0) != (state.hits[constraint] > 0):
            state.clock[0]["broken"] += -step if kind == ALLOWED else step
        ticks += 8 + len(slots)
    return ticks


@inline
def _save(state: State) -> float:
    """Copy the values only when the search is about to leave them for worse ones."""
    for variable in range(len(state.values)):
        state.best[variable] = state.values[variable]
    state.clock[0]["unsaved"] = False
    return 0.1 * len(state.values)
