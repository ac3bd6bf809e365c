"""Guess what a move does to a makespan, so that most bad moves are never made.

An event's *tail* is the longest chain of delays from it to the end. The guess is the longest chain
through the tasks that change places, if all else stayed where it is (Balas and Vazacopoulos, 1998).
"""

from solver.engines.local.model.state import State
from solver.engines.local.model.timetable import Timetable
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import span
from solver.problems.nodes import NONE, UNLIMITED

NEVER = -UNLIMITED // 4  # The tail of an event that the makespan does not wait for.


@subroutine
def find_tails(t: Timetable) -> None:
    events, uses, resources, arcs = t.events, t.uses, t.resources, t.arcs
    for resource in resources:
        resource["last"] = NONE
    for event in events:
        event["by_arcs"] = event["end"]
    for position in range(len(t.order) - 1, -1, -1):
        number = t.order[position]
        event = events[number]
        tail = event["by_arcs"]
        for at in span(t.use_starts, number):
            use = uses[at]
            resource, end = resources[use["resource"]], use["offset"] + use["length"]
            use["before"] = use["after"] = NEVER
            if resource["last"] != NONE:
                uses[resource["last"]]["before"] = event["time"] + end
                use["after"] = resource["free"]
                tail = max(tail, end + resource["free"])
        for at in span(t.use_starts, number):
            resource = resources[uses[at]["resource"]]
            resource["last"], resource["free"] = at, tail - uses[at]["offset"]
        for at in span(t.arc_starts, number):
            earlier = events[arcs[at]["earlier"]]
            earlier["by_arcs"] = max(earlier["by_arcs"], tail + arcs[at]["gap"])
    t.facts[0]["has_tails"] = True


@inline
def _use_of(t: Timetable, event: int, resource: int) -> int:
    at = signed(t.use_starts[event])
    while t.uses[at]["resource"] != resource:
        at += 1
    return at


@subroutine
def guess_makespan(s: State, t: Timetable, early: int, late: int, is_forward: bool) -> int:
    """If one end of this block of the path went to the other end. The path runs back in time."""
    path, resource = t.path, signed(t.events[t.path[late]]["through"])
    free = t.uses[_use_of(t, signed(path[early]), resource)]["before"]
    makespan = NEVER
    for turn in range(early - late + 1):
        if is_forward:
            number = path[early + 1 - turn if turn else late]
        else:
            number = path[early - 1 - turn if turn < early - late else early]
        event, use = t.events[number], t.uses[_use_of(t, signed(number), resource)]
        time = max(event["low"], free - use["offset"])
        for at in span(t.arc_starts, number):
            time = max(time, t.events[t.arcs[at]["earlier"]]["time"] + t.arcs[at]["gap"])
        makespan, free = (
            max(makespan, time + event["by_arcs"]),
            time + use["offset"] + use["length"],
        )
    s.tally[0]["visits"] += 3 * (early - late + 1)
    return signed(max(makespan, free + t.uses[_use_of(t, signed(path[late]), resource)]["after"]))
