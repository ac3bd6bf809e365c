"""Find a few variables, the *inputs*, from whose values all the others follow.

A variable follows from those before it if their clauses force it in each of 64 random trials.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Int64s, UInt32s, UInt64s
from solver.kernels import random
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.kernels.lists import span
from solver.kernels.references import refer
from solver.layouts.clauses import Clauses, Occurrences
from solver.run.search import Computing

MAX_INPUTS = 64
PER_VISIT = 12  # Ticks.


class Ordering(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    order: UInt32s
    is_placed: Flags
    unset: UInt32s  # For each clause, how many of its variables have no value.
    falses: UInt64s  # For each literal, the trials in which it is false. All, if it has no value.
    forced: UInt64s  # For each literal, the trials in which a clause forces it.
    undo: UInt64s  # Rows of a literal, and what `forced` was.
    random: UInt64s


def find_order(
    clauses: Clauses,
    occurrences: Occurrences,
    candidates: Int64s,
    tries: int,
    rng: np.random.Generator,
) -> Computing[UInt32s | None]:
    """Each input is the one of the first `tries` candidates left from which the most follows."""
    count = clauses.variables
    o = Ordering(
        clauses,
        occurrences,
        np.zeros(count, np.uint32),
        np.zeros(count, bool),
        clauses.lists.lengths,
        np.full(2 * count, ~np.uint64(0)),
        np.zeros(2 * count, np.uint64),
        np.zeros((len(clauses.origins), 2), np.uint64),
        random.new_state(rng),
    )
    placed = 0
    for _ in range(MAX_INPUTS):
        placed, visits = _add_best(o, candidates[:tries], placed, len(candidates) // 2)
        candidates = candidates[~o.is_placed[candidates]]
        yield PER_VISIT * visits + len(candidates)
        if not len(candidates):
            return o.order[:placed]
    return None


@kernel
def _add_best(ordering: Ordering, candidates: Int64s, start: int, enough: int) -> tuple[int, int]:
    """Returns the order's new length, and the work."""
    o, best, longest, visits = refer(ordering), candidates[0], 0, 0
    for candidate in candidates:
        end, logged, work = _add(o, candidate, start)
        visits += work
        if end - start > enough or len(candidates) == 1:
            return end, visits
        _take_back(o, start, end, logged)
        best, longest = candidate if end > longest else best, max(end, longest)
    return _add(o, best, start)[0], visits


@subroutine
def _add(o: Ordering, first: int, start: int) -> tuple[int, int, int]:
    """Add an input and what follows. Returns the lengths of `order` and `undo`, and the work."""
    o.order[start], o.is_placed[first] = first, True
    at, end, logged, visits = start, start + 1, 0, 0
    while at < end:
        plain = 2 * signed(o.order[at])
        trues = o.forced[plain] | random.bits(o.random) & ~o.forced[plain + 1]
        o.falses[plain], o.falses[plain + 1] = ~trues, trues
        for literal in plain, plain + 1:
            for place in span(o.occurrences.starts, literal):
                m = o.occurrences.items[place]
                o.unset[m] -= 1
                visits += 1
                if o.unset[m] != 1:
                    continue
                last, trials = _last_of(o, m)
                if not o.is_placed[last >> 1]:
                    o.undo[logged, 0], o.undo[logged, 1] = last, o.forced[last]
                    logged += 1
                    o.forced[last] |= trials
                    if not ~(o.forced[last] | o.forced[last ^ 1]):
                        o.order[end], o.is_placed[last >> 1] = last >> 1, True
                        end += 1
        at += 1
    return end, logged, visits


@inline
def _last_of(o: Ordering, m: int) -> tuple[int, np.uint64]:
    """A clause's literal that has no value, and the trials in which all its others are false."""
    last, trials = 0, ~np.uint64(0)
    for at in span(o.clauses.lists.starts, m):
        literal = o.clauses.lists.items[at]
        trials &= o.falses[literal]
        if o.falses[literal] == o.falses[literal ^ 1]:
            last = signed(literal)
    return last, trials


@inline
def _take_back(o: Ordering, start: int, end: int, logged: int) -> None:
    for at in range(logged - 1, -1, -1):
        o.forced[o.undo[at, 0]] = o.undo[at, 1]
    for variable in o.order[start:end]:
        o.is_placed[variable] = False
        for literal in range(2 * variable, 2 * variable + 2):
            o.falses[literal] = ~np.uint64(0)
            for place in span(o.occurrences.starts, literal):
                o.unset[o.occurrences.items[place]] += 1
