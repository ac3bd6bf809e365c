"""A schedule as an order of its events. Each starts as early as those before it allow.

So the resources and the precedences always hold. An event waits only if a move has put it off.
A move takes a chain of delays that ends in something costly, and lets one of its tasks pass others
on their resource.
"""

from solver.arrays import Records, Values
from solver.engines.local.model.estimates import find_tails, guess_makespan
from solver.engines.local.model.state import State, below, set_column, set_variable
from solver.engines.local.model.timetable import EXCLUSIVE, Timetable
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import span
from solver.problems.nodes import NONE, UNLIMITED


@inline
def _probe(s: State, t: Timetable, number: int) -> int:
    return signed(s.sums[t.facts[0]["probes"] + number]["total"])


@inline
def size_of(s: State, t: Timetable, use: Records) -> tuple[int, int]:
    """A task's length, which is 0 if it is absent, and its demand."""
    probe = signed(use["probe"])
    if probe == NONE:
        return signed(use["length"]), signed(use["demand"])
    return _probe(s, t, probe) * _probe(s, t, probe + 1), _probe(s, t, probe + 2)


@inline
def gap_of(s: State, t: Timetable, arc: Records, later: int) -> int:
    return signed(arc["gap"]) if arc["probe"] == NONE else _varying_gap(s, t, arc, later)


@subroutine
def _varying_gap(s: State, t: Timetable, arc: Records, later: int) -> int:
    probe, earlier = signed(arc["probe"]), t.events[arc["earlier"]]["variable"]
    if _probe(s, t, probe + 1) > _probe(s, t, probe + 2):
        return -UNLIMITED
    apart = s.columns[t.events[later]["variable"]] - s.columns[earlier]
    return signed(arc["gap"] - _probe(s, t, probe) + apart)


@subroutine
def decode(s: State, t: Timetable, start: int) -> None:
    """Work out the times from this position on. A time stops at the end of its window."""
    events, order, resources, uses, arcs = t.events, t.order, t.resources, t.uses, t.arcs
    facts, late = t.facts[0], s.columns[t.facts[0]["column"]]
    # Late events are not noted, so their total can only be worked out from the beginning.
    start = 0 if late or facts["is_shared"] else start
    facts["start"], late = start, 0
    _prepare(s, t, start)
    for position in range(start, len(order)):
        number = order[position]
        event, old = events[number], t.old[position]
        old["time"], old["cause"], old["through"] = event["time"], event["cause"], event["through"]
        time, cause, through = event["release"], signed(NONE), signed(NONE)
        for at in span(t.arc_starts, number):
            arc = arcs[at]
            ready = events[arc["earlier"]]["time"] + gap_of(s, t, arc, signed(number))
            time, cause = max(time, ready), signed(arc["earlier"]) if ready > time else cause
        for at in span(t.use_starts, number):
            use = uses[at]
            resource = resources[use["resource"]]
            ready = resource["free"] - use["offset"]
            is_held = ready > time and size_of(s, t, use)[0] > 0
            time, cause = ready if is_held else time, resource["last"] if is_held else cause
            through = signed(use["resource"]) if is_held else through
        event["time"], event["cause"], event["through"] = time, cause, through
        if facts["is_shared"]:
            late += _fit(s, t, signed(number))
        late += max(event["time"] - event["high"], 0)
        time = event["time"] = max(min(event["time"], event["high"]), 0)
        for at in span(t.use_starts, number):
            use = uses[at]
            resource, (length, demand) = resources[use["resource"]], size_of(s, t, use)
            if length and resource["capacity"] == EXCLUSIVE:
                resource["free"], resource["last"] = time + use["offset"] + length, number
            elif length:
                _occupy(t, resource, time + use["offset"], length, demand, signed(number))
        if event["is_watched"] and time != old["time"]:
            set_variable(s, signed(event["variable"]), time)
    set_column(s, facts["column"], late)
    s.tally[0]["visits"] += (len(order) - start) * (20 if facts["is_shared"] else 3)


@subroutine
def _prepare(s: State, t: Timetable, start: int) -> None:
    """Leave each resource as the events before this position do."""
    unknown = len(t.resources)
    for resource in t.resources:
        resource["free"], resource["last"], resource["count"] = -UNLIMITED, NONE, 1
        if resource["capacity"] != EXCLUSIVE:
            level = t.levels[resource["first"]]
            level["time"], level["load"], level["ended"] = -UNLIMITED, 0, NONE
    while start and unknown:
        start -= 1
        number = t.order[start]
        for at in span(t.use_starts, number):
            use = t.uses[at]
            resource, length = t.resources[use["resource"]], size_of(s, t, use)[0]
            if resource["last"] == NONE and length:
                resource["free"] = t.events[number]["time"] + use["offset"] + length
                resource["last"], unknown = number, unknown - 1


@subroutine
def _fit(s: State, t: Timetable, number: int) -> int:
    """Put an event off until the shared resources have room. Returns what can never fit."""
    event, is_settled, excess = t.events[number], False, 0
    while not is_settled:
        is_settled, excess = True, 0
        for at in span(t.use_starts, number):
            use = t.uses[at]
            resource, (length, demand) = t.resources[use["resource"]], size_of(s, t, use)
            if length and resource["capacity"] != EXCLUSIVE:
                room = _probe(s, t, resource["capacity"]) - demand
                excess += max(-room, 0)
                start = event["time"] + use["offset"]
                place, end = _level_at(t, resource, start), resource["first"] + resource["count"]
                while room >= 0 and place < end and t.levels[place]["time"] < start + length:
                    place += 1
                    if t.levels[place - 1]["load"] > room:
                        start, event["cause"] = t.levels[place]["time"], t.levels[place]["ended"]
                        event["time"], event["through"] = start - use["offset"], use["resource"]
                        is_settled = False
    return excess


@inline
def _level_at(t: Timetable, resource: Records, time: int) -> int:
    place = signed(resource["first"] + resource["count"] - 1)
    while t.levels[place]["time"] > time:
        place -= 1
    return place


@subroutine
def _occupy(
    t: Timetable, resource: Records, start: int, length: int, demand: int, event: int
) -> None:
    levels = t.levels
    for time in start, start + length:
        place = _level_at(t, resource, time)
        if levels[place]["time"] < time:
            for at in range(resource["first"] + resource["count"], place, -1):
                levels[at] = levels[at - 1]
            levels[place + 1]["time"], levels[place + 1]["ended"] = time, event
            resource["count"] += 1
    place = _level_at(t, resource, start)
    while levels[place]["time"] < start + length:
        levels[place]["load"] += demand
        place += 1
    levels[place]["ended"] = event


@subroutine
def move_in_schedule(s: State, t: Timetable, culprit: int, allowance: float) -> bool:
    """Try to bring an event forward. With NONE, take one that is late, or any."""
    events, path, count, number = t.events, t.path, 0, culprit
    if number == NONE:
        number = below(s, len(events))
        for _ in range(len(events) if s.columns[t.facts[0]["column"]] else 0):
            if events[number]["time"] >= events[number]["high"] and events[number]["cause"] != NONE:
                break
            number = (number + 1) % len(events)
    chosen, seen = signed(NONE), 0
    while number != NONE:
        path[count] = number
        seen += events[number]["through"] != NONE
        count, number = count + 1, signed(events[number]["cause"])
    s.tally[0]["visits"] += count
    if not seen:
        return False
    seen = below(s, seen)
    while seen >= 0:
        chosen += 1
        seen -= events[path[chosen]]["through"] != NONE
    # The path runs back in time. A block is a run of it on one resource.
    resource, last, first = signed(events[path[chosen]]["through"]), chosen, chosen + 1
    while last and events[path[last - 1]]["through"] == resource:
        last -= 1
    while events[path[first]]["through"] == resource:
        first += 1
    dice = below(s, 10)
    early, late = (first, chosen) if dice & 1 else (chosen + 1, last)
    is_forward = (dice & 1 == 1) != (dice >= 8)
    if t.resources[resource]["capacity"] != EXCLUSIVE:
        early, late = chosen + 1, chosen
    facts = t.facts[0]
    if facts["price"] and not s.broken.size[0]:
        if not facts["has_tails"]:
            find_tails(t)
            s.tally[0]["visits"] += 3 * len(events)
        least = facts["floor"] + facts["price"] * guess_makespan(s, t, early, late, is_forward)
        if least - s.tally[0]["cost"] > allowance:
            return False
    mover, passed = (path[late], path[early]) if is_forward else (path[early], path[late])
    return _pass(s, t, signed(mover), signed(passed), resource)


@subroutine
def retime(s: State, t: Timetable, number: int, step: int) -> bool:
    """Put an event off, or bring it forward with those that hold it up, if they are waiting."""
    events, first = t.events, number
    if step > 0:
        while first != NONE and not events[first]["may_wait"]:
            first = signed(events[first]["cause"])
        if first == NONE:
            return False
        events[first]["release"] = min(events[first]["time"] + step, events[first]["high"])
    else:
        while events[first]["cause"] != NONE:
            first = signed(events[first]["cause"])
        if events[first]["release"] == events[first]["low"]:
            return False
        while number != NONE:
            _release_by(events[number], events[number]["time"] + step)
            number = signed(events[number]["cause"])
    decode(s, t, signed(events[first]["position"]))
    return True


@inline
def _release_by(event: Records, time: int) -> None:
    event["release"] = max(min(event["release"], time), event["low"])


@subroutine
def shift_in_schedule(s: State, t: Timetable) -> bool:
    """Let any event pass one that is near it in the order."""
    position = below(s, len(t.order))
    other = position + below(s, 2 * min(len(t.order), 20) + 1) - min(len(t.order), 20)
    if other == position or not 0 <= other < len(t.order):
        return False
    mover = signed(t.order[position])
    uses = t.use_starts[mover], t.use_starts[mover + 1]
    resource = (
        signed(t.uses[uses[0] + below(s, uses[1] - uses[0])]["resource"])
        if uses[0] < uses[1]
        else NONE
    )
    return _pass(s, t, mover, signed(t.order[other]), resource)


@subroutine
def _pass(s: State, t: Timetable, mover: int, passed: int, resource: int) -> bool:
    """Move an event past another, with all between them that must stay on its far side."""
    events, order, saved, facts = t.events, t.order, t.saved, t.facts[0]
    here, there = signed(events[mover]["position"]), signed(events[passed]["position"])
    way, dragged = 1 if there > here else -1, 0
    facts["stamp"] = stamp = facts["stamp"] % 2**30 + 1
    events[mover]["mark"] = stamp
    for at in span(t.use_starts, passed):  # The two may share more resources than one.
        if size_of(s, t, t.uses[at])[0]:
            t.resources[t.uses[at]["resource"]]["mark"] = -stamp
    s.tally[0]["visits"] += 2 * abs(here - there)
    for position in range(here, there + way, way):
        number = saved[position] = order[position]
        is_dragged = events[number]["mark"] == stamp
        for at in span(t.use_starts, number):
            is_dragged |= (
                t.resources[t.uses[at]["resource"]]["mark"] == stamp
                and size_of(s, t, t.uses[at])[0] > 0
            )
        if is_dragged:
            if number == passed:
                return False
            events[number]["mark"], dragged = stamp, dragged + 1
            for at in span(t.follower_starts if way > 0 else t.arc_starts, number):
                events[t.followers[at] if way > 0 else t.arcs[at]["earlier"]]["mark"] = stamp
            for at in span(t.use_starts, number):
                each = t.resources[t.uses[at]["resource"]]
                is_crossed = t.uses[at]["resource"] == resource or each["mark"] == -stamp
                is_crossed &= number == mover
                if (
                    each["capacity"] == EXCLUSIVE
                    and not is_crossed
                    and size_of(s, t, t.uses[at])[0]
                ):
                    each["mark"] = stamp
    staying, going = here, there - way * (dragged - 1)
    for position in range(here, there + way, way):
        if events[saved[position]]["mark"] == stamp:
            order[going], going = saved[position], going + way
        else:
            order[staying], staying = saved[position], staying + way
    facts["first"], facts["last"] = min(here, there), max(here, there)
    early, late = (mover, passed) if way > 0 else (passed, mover)
    _release_by(events[late], events[early]["time"])
    decode(s, t, facts["first"])
    return True


@subroutine
def conclude_schedule(t: Timetable, is_kept: bool) -> None:
    facts, events, order = t.facts[0], t.events, t.order
    for position in range(facts["start"], len(order)):
        event, old = events[order[position]], t.old[position]
        if is_kept:
            event["kept_release"] = event["release"]
        else:
            event["time"], event["release"] = old["time"], event["kept_release"]
            event["cause"], event["through"] = old["cause"], old["through"]
    for position in range(facts["first"], facts["last"] + 1):
        order[position] = order[position] if is_kept else t.saved[position]
        events[order[position]]["position"] = position
    facts["has_tails"] &= not is_kept or facts["start"] == len(order)
    facts["start"], facts["last"] = len(order), NONE


@subroutine
def write_schedule(t: Timetable, values: Values) -> None:
    for event in t.events:
        if event["variable"] != NONE:
            values[event["variable"]] = event["time"]
