"""All that a line's short rules allow, as a graph with a layer of states after each variable.

A state is the totals of the short sums that have begun and not ended. An edge has a *letter*, which
is an index for the variable, with what that costs and adds to the longer sums.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Int32s, Int64s, Records, UInt8s, UInt32s
from solver.engines.local.model.operations import defines
from solver.engines.local.model.state import HARD_ROW, State, miss
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.lists import Lists, span
from solver.kernels.references import refer
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED

LEFT, SHORT, LONG, CROSSING, OBJECTIVE = range(5)  # What a sum is to a line.
MAX_SPAN, MAX_STATES = 10, 1024
MIXED, FOREIGN = -2, -3  # In place of a line: several, or something that no line decides.

REACH = np.dtype([("line", "i8"), ("first", "i8"), ("last", "i8")])
# A sum that is live at one position. It is at `source` in a state, or else starts at `constant`.
# Its later terms can add from `low` to `high`.
LIVE = np.dtype(
    [(name, "i8") for name in ("total", "source", "constant", "low", "high", "ends", "owner")]
    + [(name, "i8") for name in ("least", "most", "cap", "price", "kind")]
)
EDGE = np.dtype([("target", "u4"), ("letter", "u4")])
LETTER = np.dtype([(name, "i8") for name in ("position", "index", "cost", "code", "effects")])
EFFECT = np.dtype([("sum", "i8"), ("amount", "i8")])
COUNTS = np.dtype([(name, "i8") for name in ("states", "edges", "letters", "effects", "cost")])


class Draft(NamedTuple):
    """One line's graph as it is being built. Its states and letters count from 0."""

    s: State
    order: Int32s
    kinds: UInt8s  # By sum.
    reach: Records  # By column.
    live: Lists  # For each position, the short sums that have begun and not ended before it.
    sum_reach: Records
    is_barred: Flags  # By column: it alone would break a hard row.
    places: UInt32s  # By sum: its place in `now`.
    now: Records
    vectors: Int64s  # Of the states of two layers.
    table: Int32s
    layers: Int64s  # The first state of each.
    edge_starts: Int64s
    edges: Records
    letters: Records
    effects: Records
    counts: Records


@kernel
def find_reach(state: State, columns: Records, sums: Records) -> None:
    """From where each variable lies, work out what part of which line each sum and column needs."""
    s = refer(state)
    flat = s.flat
    for each in range(len(flat.weights)):
        line, first, last = signed(NONE), UNLIMITED, 0
        for at in span(flat.terms.starts, each):
            column = signed(flat.terms.items[at])
            part = columns[column]
            is_defined = column < len(s.roles) and defines(s, s.sums[each], column)
            if part["line"] != NONE and not is_defined:
                is_same = line == NONE or line == part["line"]
                line = part["line"] if is_same else min(line, part["line"], MIXED)
                first, last = min(first, part["first"]), max(last, part["last"])
        sums[each]["line"], sums[each]["first"], sums[each]["last"] = line, first, last
        if each < flat.operands[-1]:
            owner = flat.owners[each]
            columns[owner] = sums[each]
            if flat.operations[owner] != op.WITHIN or line < 0 or last - first >= MAX_SPAN:
                columns[owner]["line"] = FOREIGN


@kernel
def build(draft: Draft, first: int, end: int) -> bool:
    """Returns whether the graph fits."""
    d = refer(draft)
    counts, before = d.counts[0], signed(1)
    counts["states"] = counts["edges"] = counts["letters"] = counts["effects"] = 0
    for position in range(first, end):
        variable, old, count = signed(d.order[position]), position & 1, signed(0)
        d.layers[position - first], letters = counts["states"], counts["letters"]
        d.table[:] = NONE
        width, indicators = _prepare(d, position), signed(d.s.flat.indicators[variable])
        for state in range(before):
            d.edge_starts[counts["states"] + state] = counts["edges"]
            for index in range(d.s.flat.sizes[variable]):
                if counts["edges"] == len(d.edges) or counts["effects"] > len(d.effects) - 1024:
                    return False
                if indicators != NONE and d.is_barred[indicators + index]:
                    continue
                effects, counts["cost"] = counts["effects"], 0
                _assign(d, width, d.vectors[old, state], variable, index)
                kept = _advance(d, width, d.vectors[1 - old, count])
                if kept == NONE:
                    counts["effects"] = effects
                    continue
                target = _intern_state(d, 1 - old, count, kept)
                count += signed(target == count)
                if count == MAX_STATES or counts["letters"] == len(d.letters):
                    return False
                edge = d.edges[counts["edges"]]
                edge["target"] = counts["states"] + before + target
                edge["letter"] = _intern_letter(d, letters, position, index, effects)
                counts["edges"] += 1
        counts["states"] += before
        before = count
    d.layers[end - first] = counts["states"]
    d.edge_starts[counts["states"] : counts["states"] + 2] = counts["edges"]
    counts["states"] += 1
    return before == 1


@subroutine
def _prepare(d: Draft, position: int) -> int:
    """Gather the live sums in `now`, and return how many they are."""
    flat, place, source = d.s.flat, 0, 0
    for at in span(d.live.starts, position):
        each, now = d.live.items[at], d.now[place]
        row, has_begun = d.s.sums[each], d.sum_reach[each]["first"] < position
        now["source"], now["constant"] = source if has_begun else NONE, flat.constants[each]
        now["ends"], now["owner"] = d.sum_reach[each]["last"] == position, flat.owners[each]
        now["least"], now["most"], now["cap"] = row["least"], row["most"], row["cap"]
        now["price"], now["kind"], now["low"], now["high"] = row["price"], row["kind"], 0, 0
        for term in span(flat.terms.starts, each):
            column, coefficient = flat.terms.items[term], flat.coefficients[term]
            if d.reach[column]["line"] != NONE and d.reach[column]["last"] > position:
                now["low"] += min(coefficient * flat.highs[column], 0)
                now["high"] += max(coefficient * flat.highs[column], 0)
        d.places[each] = place
        place, source = place + 1, source + has_begun
    return place


@subroutine
def _assign(d: Draft, width: int, before: Int64s, variable: int, index: int) -> None:
    for place in range(np.uint64(width)):
        now = d.now[place]
        now["total"] = now["constant"] if now["source"] < 0 else before[np.uint64(now["source"])]
    if index:
        _add(d, variable, index)
    if d.s.flat.indicators[variable] != NONE:
        _add(d, d.s.flat.indicators[variable] + index, 1)


@subroutine
def _advance(d: Draft, width: int, after: Int64s) -> int:
    """Write the next state and return its length, or NONE if a hard row is broken."""
    kept = 0
    for place in range(np.uint64(width)):
        now = d.now[place]
        total, low, high = now["total"], now["low"], now["high"]
        least, most = now["least"], now["most"]
        is_lost = total + high < least or total + low > most
        if is_lost and now["kind"] == HARD_ROW:
            return signed(NONE)
        if now["ends"]:
            d.counts[0]["cost"] += now["price"] * miss(now, total)
            if not (now["kind"] or is_lost):
                _add(d, now["owner"], 1)
            continue
        # Totals that have the same future make one state.
        if least <= total + low and total + high <= most:
            total = least - low if least > -UNLIMITED else most - high
        elif is_lost and now["cap"] <= 1:
            total = least - high - 1 if least > -UNLIMITED else most - low + 1
        after[np.uint64(kept)] = total
        kept += 1
    return kept


@subroutine
def _add(d: Draft, column: int, value: int) -> None:
    s, counts = d.s, d.counts[0]
    for at in span(s.use_starts, column):
        each, amount = s.uses[at]["sum"], value * s.uses[at]["coefficient"]
        if d.kinds[each] == SHORT:
            d.now[d.places[each]]["total"] += amount
        elif d.kinds[each] == OBJECTIVE:
            counts["cost"] += amount
        elif d.kinds[each] != LEFT and counts["effects"] < len(d.effects):
            effect = d.effects[counts["effects"]]
            effect["sum"], effect["amount"] = each, amount
            counts["effects"] += 1


@subroutine
def _intern_state(d: Draft, layer: int, count: int, width: int) -> int:
    """The number of the state that has just been written past the others."""
    vectors, code = d.vectors[layer], 0
    for at in range(width):
        code = (code + vectors[count, at]) * 0x2545F4914F6CDD1D
    slot = code >> 40 & len(d.table) - 1
    while d.table[slot] != NONE:
        same = 0
        while same < width and vectors[d.table[slot], same] == vectors[count, same]:
            same += 1
        if same == width:
            return signed(d.table[slot])
        slot = (slot + 1) & len(d.table) - 1
    d.table[slot] = count
    return count


@subroutine
def _intern_letter(d: Draft, first: int, position: int, index: int, effects: int) -> int:
    counts, code = d.counts[0], index
    for at in range(effects, counts["effects"]):
        code = (code * 0x2545F4914F6CDD1D + d.effects[at]["sum"]) * 0x2545F4914F6CDD1D
        code += d.effects[at]["amount"]
    for known in range(first, counts["letters"]):
        letter = d.letters[known]
        if letter["code"] == code and letter["cost"] == counts["cost"] and letter["index"] == index:
            counts["effects"] = effects
            return known
    letter = d.letters[counts["letters"]]
    letter["position"], letter["index"], letter["cost"] = position, index, counts["cost"]
    letter["code"], letter["effects"] = code, counts["effects"] - effects
    counts["letters"] += 1
    return signed(counts["letters"] - 1)
