"""All that a line's short rules allow, as a graph with a layer of states after each variable.

A state is the totals of the short sums that have begun and not ended. An edge has a *letter*, which
is an index for the variable, with what that costs and adds to the longer sums.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s
from solver.engines.local.model.state import HARD_ROW, State, miss
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.lists import Lists, span
from solver.kernels.references import refer
from solver.problems import nodes as op
from solver.problems.nodes import NONE, UNLIMITED

IGNORED, SHORT, LONG, CROSSING, OBJECTIVE = range(5)  # What a sum is to a line.
MAX_SPAN, MAX_STATES = 10, 1024
MIXED, FOREIGN = -2, -3  # In place of a line: several, or something that no line decides.

REACH = np.dtype([("line", "i8"), ("first", "i8"), ("last", "i8")])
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
    totals: Int64s
    rest: Int64s  # For each live sum, the least and the most that its later terms can add.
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
    flat = refer(state).flat
    for each in range(len(flat.weights)):
        line, first, last = signed(NONE), UNLIMITED, 0
        for at in span(flat.terms.starts, each):
            part = columns[flat.terms.items[at]]
            if part["line"] != NONE:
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
    counts, before = d.counts[0], 1
    counts["states"] = counts["edges"] = counts["letters"] = counts["effects"] = 0
    for position in range(first, end):
        variable, old, count = signed(d.order[position]), position & 1, 0
        d.layers[position - first], letters = counts["states"], counts["letters"]
        d.table[:] = NONE
        _bound_rests(d, position)
        for state in range(before):
            d.edge_starts[counts["states"] + state] = counts["edges"]
            for index in range(d.s.flat.sizes[variable]):
                if counts["edges"] == len(d.edges) or counts["effects"] > len(d.effects) - 1024:
                    return False
                effects, counts["cost"] = counts["effects"], 0
                if not _step(d, position, d.vectors[old, state], index, d.vectors[1 - old, count]):
                    counts["effects"] = effects
                    continue
                target = _intern_state(d, 1 - old, count, position)
                count += target == count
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
def _bound_rests(d: Draft, position: int) -> None:
    flat = d.s.flat
    for place, at in enumerate(span(d.live.starts, position)):
        low = high = 0
        for term in span(flat.terms.starts, d.live.items[at]):
            column, coefficient = flat.terms.items[term], flat.coefficients[term]
            if d.reach[column]["line"] != NONE and d.reach[column]["last"] > position:
                low += min(coefficient * flat.highs[column], 0)
                high += max(coefficient * flat.highs[column], 0)
        d.rest[place, 0], d.rest[place, 1] = low, high


@subroutine
def _step(d: Draft, position: int, before: Int64s, index: int, after: Int64s) -> bool:
    """Give a variable an index. Returns false if that breaks a hard row."""
    s, flat, variable, taken = d.s, d.s.flat, signed(d.order[position]), 0
    for at in span(d.live.starts, position):
        each = d.live.items[at]
        has_begun = d.sum_reach[each]["first"] < position
        d.totals[each] = before[taken] if has_begun else flat.constants[each]
        taken += has_begun
    _add(d, variable, index)
    if flat.indicators[variable] != NONE:
        _add(d, flat.indicators[variable] + index, 1)
    taken = 0
    for place, at in enumerate(span(d.live.starts, position)):
        each = d.live.items[at]
        row, total, (low, high) = s.sums[each], d.totals[each], d.rest[place]
        least, most = row["least"], row["most"]
        is_lost = total + high < least or total + low > most
        if is_lost and row["kind"] == HARD_ROW:
            return False
        if d.sum_reach[each]["last"] == position:
            d.counts[0]["cost"] += row["price"] * miss(row, total)
            if not row["kind"]:
                _add(d, signed(flat.owners[each]), signed(not is_lost))
            continue
        # Totals that have the same future make one state.
        if least <= total + low and total + high <= most:
            total = least - low if least > -UNLIMITED else most - high
        elif is_lost and row["cap"] <= 1:
            total = least - high - 1 if least > -UNLIMITED else most - low + 1
        after[taken] = total
        taken += 1
    after[taken:] = 0
    return True


@subroutine
def _add(d: Draft, column: int, value: int) -> None:
    s, counts = d.s, d.counts[0]
    for at in range(s.use_starts[column], s.use_starts[column + 1] if value else 0):
        each, amount = signed(s.uses[at]["sum"]), value * s.uses[at]["coefficient"]
        if d.kinds[each] == SHORT:
            d.totals[each] += amount
        elif d.kinds[each] == OBJECTIVE:
            counts["cost"] += amount
        elif d.kinds[each] != IGNORED and counts["effects"] < len(d.effects):
            effect = d.effects[counts["effects"]]
            effect["sum"], effect["amount"] = each, amount
            counts["effects"] += 1


@subroutine
def _intern_state(d: Draft, layer: int, count: int, position: int) -> int:
    """The number of the state that has just been written past the others."""
    vectors, code = d.vectors[layer], 0
    width = signed(d.live.starts[position + 1] - d.live.starts[position])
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
