"""Settle the plain cases of a model of tables before any search: by propagation, then matching.

Propagation strikes out the values that a constraint leaves no room for. Each `all_different` then
needs a value of its own for every variable, which is a matching in a bipartite graph.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Number, UInt8s
from solver.kernels.jit import inline, kernel, signed
from solver.kernels.lists import nth
from solver.layouts.tables import ALLOWED, DIFFERENT, Tables, count_broken
from solver.problems import Csp
from solver.run.findings import Findings
from solver.run.run import Run

MIN_PASSES, MAX_VISITS = 8, 5_000_000  # Longer chains of consequences are left to `cdcl`.
NONE = -1


class Domains(NamedTuple):
    alive: UInt8s  # For each slot.
    sizes: Int64s  # How many of each variable's slots are alive.
    supported: UInt8s  # Scratch for each slot.


class Matching(NamedTuple):
    """Between the variables of one `all_different` and its rows, which stand for values."""

    row_of: Int64s  # Each variable's row. One of an earlier constraint counts as none.
    seen: Int64s  # For each variable, the search that last reached it.
    reached_by: Int64s  # For each variable, the slot and the row through which it was reached.
    owner: Int64s  # Each row's variable.
    queue: Int64s


def settle(tables: Tables, run: Run) -> None:
    slots, variables, rows = len(tables.variable_of), len(tables.sizes), len(tables.constraint_of)
    domains = Domains(np.ones(slots, np.uint8), tables.sizes, np.zeros(slots, np.uint8))
    passes = max(MIN_PASSES, MAX_VISITS // (1 + slots + len(tables.rows.items)))
    if not _propagate(tables, domains, passes):
        run.refute("simplify")
        run.mark("simplify")
        return
    alive = np.flatnonzero(domains.alive)
    firsts = tables.first_slots[:-1]
    values = (alive[np.searchsorted(alive, firsts)] - firsts).astype(np.int32)
    matching = Matching(
        row_of=np.full(variables, NONE),
        seen=np.full(variables, NONE),
        reached_by=np.zeros((variables, 2), np.int64),
        owner=np.full(rows, NONE),
        queue=np.zeros(variables + 1, np.int64),
    )
    if not _match_all(tables, domains.alive, matching, values):
        run.refute("counting")  # Some variables have fewer values between them than they need.
        run.mark("counting")
    elif not count_broken(tables, values):
        engine = "matching" if len(alive) > variables and DIFFERENT in tables.types else "simplify"
        run.offer(engine, values, 0)
        run.mark(engine)


def precompile() -> None:
    settle(Tables.of(Csp((), (), ())), Run(Findings(), np.random.default_rng(0)))


@kernel
def _propagate(tables: Tables, domains: Domains, passes: int) -> bool:
    """Returns false if some constraint cannot hold."""
    count = len(tables.types)
    for turn in range(passes):
        before = domains.sizes.sum()
        for place in range(count):
            constraint = count - 1 - place if turn % 2 else place
            first, end = tables.first_rows[constraint], tables.first_rows[constraint + 1]
            if tables.types[constraint] == ALLOWED:
                if not _keep_supported(tables, domains, first, end):
                    return False
                continue
            for row in range(first, end):
                if not _exclude(tables, domains, row, tables.types[constraint] == DIFFERENT):
                    return False
        if domains.sizes.sum() == before:
            break
    return True


@inline
def _strike(tables: Tables, domains: Domains, slot: Number) -> None:
    domains.sizes[tables.variable_of[slot]] -= domains.alive[slot]
    domains.alive[slot] = False


@inline
def _keep_supported(tables: Tables, domains: Domains, first: int, end: int) -> bool:
    possible = False
    for row in range(first, end):
        alive = True
        for slot in nth(tables.rows, row):
            alive &= domains.alive[slot] != 0
        for slot in nth(tables.rows, row):
            domains.supported[slot] |= alive
        possible |= alive
    if possible:
        for member in nth(tables.rows, first):
            variable = tables.variable_of[member]
            for slot in range(tables.first_slots[variable], tables.first_slots[variable + 1]):
                if not domains.supported[slot]:
                    _strike(tables, domains, slot)
                domains.supported[slot] = False
    return possible


@inline
def _exclude(tables: Tables, domains: Domains, row: int, different: bool) -> bool:
    """A row allows one chosen slot if it is of an `all_different`, and else all but one."""
    slots, chosen = nth(tables.rows, row), 0
    for slot in slots:
        chosen += domains.alive[slot] and domains.sizes[tables.variable_of[slot]] == 1
    most = 1 if different else len(slots) - 1
    if chosen == most:
        for slot in slots:
            if domains.sizes[tables.variable_of[slot]] > 1:
                _strike(tables, domains, slot)
    return chosen <= most


@kernel
def _match_all(tables: Tables, alive: UInt8s, matching: Matching, values: Int32s) -> bool:
    """Set `values` by a matching for each `all_different`. Returns false if one has none."""
    search = 0
    for constraint, kind in enumerate(tables.types):
        if kind != DIFFERENT:
            continue
        first, end = tables.first_rows[constraint], tables.first_rows[constraint + 1]
        unmatched, search = 0, search + 1
        for slot in tables.rows.items[tables.rows.starts[first] : tables.rows.starts[end]]:
            unmatched += matching.seen[tables.variable_of[slot]] != search
            matching.seen[tables.variable_of[slot]] = search
        search += 1
        for row in range(first, end):
            # What a failed search has seen is of no use to the next one either.
            if unmatched and _augment(tables, alive, matching, values, first, row, search):
                unmatched, search = unmatched - 1, search + 1
        if unmatched:
            return False
    return True


@inline
def _augment(
    tables: Tables,
    alive: UInt8s,
    matching: Matching,
    values: Int32s,
    first: int,
    start: int,
    search: int,
) -> bool:
    """Give the row `start` a variable, by a breadth-first search for one that has no row yet."""
    matching.queue[0], taken, queued = start, 0, 1
    while taken < queued:
        row, taken = matching.queue[taken], taken + 1
        for slot in nth(tables.rows, row):
            variable = signed(tables.variable_of[slot])
            if not alive[slot] or matching.seen[variable] == search:
                continue
            matching.seen[variable] = search
            matching.reached_by[variable, 0], matching.reached_by[variable, 1] = slot, row
            if matching.row_of[variable] >= first:
                matching.queue[queued], queued = matching.row_of[variable], queued + 1
                continue
            while variable != NONE:
                row = matching.row_of[variable] = matching.reached_by[variable, 1]
                values[variable] = matching.reached_by[variable, 0] - tables.first_slots[variable]
                variable, matching.owner[row] = matching.owner[row], variable
            return True
    return False
