"""Find room for tasks that a move has just made present.

Their old places in the order mean nothing, and would hold up all that follows them.
"""

from solver.arrays import Records
from solver.engines.local.model.schedules import gap_of, size_of
from solver.engines.local.model.state import State, below
from solver.engines.local.model.timetable import EXCLUSIVE, Timetable
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import span
from solver.kernels.sorting import sort_by_offset
from solver.problems.nodes import NONE, UNLIMITED

EVENT, TIME, RANK = "node", "coefficient", "offset"  # A key is a term, since those can be sorted.


@subroutine
def find_room(s: State, t: Timetable) -> None:
    """Sort the order by time, with each newcomer in the first gap that has room for some of it."""
    events, keys, facts = t.events, t.keys, t.facts[0]
    facts["stamp"] = stamp = facts["stamp"] % 2**30 + 1
    if not _mark_newcomers(s, t, stamp):
        return
    tenths = below(s, 11)
    for position, number in enumerate(t.order):
        time, rank = events[number]["time"], -UNLIMITED
        for at in span(t.arc_starts, number):
            earlier = keys[events[t.arcs[at]["earlier"]]["position"]]
            time = max(time, earlier[TIME] + gap_of(s, t, t.arcs[at], signed(number)))
            rank = max(rank, earlier[RANK] + 1)
        start = time
        for at in span(t.use_starts, number):
            use = t.uses[at]
            if use["mark"] == stamp and t.resources[use["resource"]]["capacity"] == EXCLUSIVE:
                time = _first_gap(s, t, use, time + use["offset"], tenths) - use["offset"]
            start = time + use["offset"]
        key, t.saved[position] = keys[position], number
        key[EVENT], key[TIME], key[RANK] = number, time, max(rank, start)
    sort_by_offset(keys, 0, len(keys))
    for position, key in enumerate(keys):
        t.order[position] = key[EVENT]
    facts["first"], facts["last"] = 0, len(keys) - 1
    s.tally[0]["visits"] += 10 * len(keys)


@inline
def _mark_newcomers(s: State, t: Timetable, stamp: int) -> bool:
    is_any = False
    for at in range(s.tally[0]["sums"]):
        probe = signed(s.old_sums[at]["place"]) - t.facts[0]["probes"]
        if 0 <= probe < len(t.use_of) and t.use_of[probe] != NONE and not s.old_sums[at]["value"]:
            t.uses[t.use_of[probe]]["mark"], is_any = stamp, True
    return is_any


@subroutine
def _first_gap(s: State, t: Timetable, use: Records, start: int, tenths: int) -> int:
    need = size_of(s, t, use)[0] * tenths // 10 + 1
    s.tally[0]["visits"] += len(t.order) // 2
    for number in t.order:
        for at in span(t.use_starts, number):
            other = t.uses[at]
            if other["resource"] == use["resource"] and other["mark"] != use["mark"]:
                begin, length = t.events[number]["time"] + other["offset"], size_of(s, t, other)[0]
                if length and begin >= start + need:
                    return start
                start = max(start, begin + length) if length else start
    return start
