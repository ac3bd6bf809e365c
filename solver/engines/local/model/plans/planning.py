"""The cheapest path through a line's graph that keeps the line's long rules, by a beam search.

Each long rule has a *toll* for what a path adds to it. The cheapest way to the end under those
tolls guides the beam and bounds it. The totals of the long rules are packed into two words, each in
a field with a guard bit on top, so one subtraction tests them all.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float32s, Float64s, Int64s, Records, UInt32s
from solver.kernels.jit import inline, signed, subroutine
from solver.problems.nodes import NONE

LINE = np.dtype(
    [(name, "i8") for name in ("first", "end", "layer", "letter", "rules", "is_broken")]
    + [("guards", "i8", 2)]
)
RULE = np.dtype([(name, "f8") for name in ("least", "most", "toll", "step", "side")])
# What a state may have added up at most, with the guards set, and what it needs at least.
ROOM = np.dtype([("most", "i8", 2), ("least", "i8", 2)])
LABEL = np.dtype(
    [("packed", "i8", 2), ("price", "f4"), ("tolled", "f4"), ("hope", "f4")]
    + [(name, "u4") for name in ("state", "letter", "parent")]
)


class Graphs(NamedTuple):
    """States and edges count over all lines. Within an edge, they count from the line's first."""

    lines: Records
    layers: Int64s
    edge_starts: UInt32s
    edges: Records
    rooms: Records
    letters: Records
    amounts: Float32s  # By letter and long rule.
    packed: Int64s  # The same, in two words.
    rules: Records  # By line and long rule.
    plans: Int64s  # For each position, its letter.
    # Scratch for one line.
    prices: Float32s
    tolled: Float32s
    ahead: Float32s
    used: Float64s
    labels: Records
    hopes: Float32s
    table: UInt32s


@subroutine
def plan(g: Graphs, number: int, width: int, unit: float) -> int:
    """Improve a line's plan under `prices`. `unit` is a small change of price. Returns its work."""
    line, rules = g.lines[number], g.rules[number]
    first, length = g.layers[line["layer"]], line["end"] - line["first"]
    count, offset, tolled = g.lines[number + 1]["letter"] - line["letter"], 0.0, g.tolled
    for letter in range(count):
        tolled[letter] = g.prices[letter]
    for rule in range(line["rules"]):
        toll = np.float32(rules[rule]["toll"])
        offset += toll * (rules[rule]["most"] if toll > 0 else rules[rule]["least"])
        for letter in range(count if toll else 0):
            tolled[letter] += toll * g.amounts[line["letter"] + letter, rule]
    last = g.layers[line["layer"] + length] - first
    ahead, edges, starts = g.ahead, g.edges, g.edge_starts
    ahead[last] = 0
    for state in range(last - 1, -1, -1):
        best = np.float32(np.inf)
        for at in range(np.uint64(starts[first + state]), np.uint64(starts[first + state + 1])):
            best = min(best, tolled[edges[at]["letter"]] + ahead[edges[at]["target"]])
        ahead[state] = best
    known = np.inf if line["is_broken"] else 0.0
    for position in range(line["first"], line["end"] * (not line["is_broken"])):
        known += g.prices[g.plans[position] - line["letter"]]
    work = _search(g, number, width, known + offset - 1e-3 * unit, known)
    _adjust_tolls(g, number, unit)
    return signed(work + starts[first + last] - starts[first] + 4 * count)


@subroutine
def _adjust_tolls(g: Graphs, number: int, unit: float) -> None:
    """Follow the cheapest path under the tolls, which a line with no plan takes for now."""
    line, state, used = g.lines[number], 0, g.used
    first = g.layers[line["layer"]]
    used[:] = 0
    for position in range(line["first"], line["end"]):
        best, chosen = np.inf, g.edge_starts[first + state]
        for at in range(g.edge_starts[first + state], g.edge_starts[first + state + 1]):
            each = g.tolled[g.edges[at]["letter"]] + g.ahead[g.edges[at]["target"]]
            best, chosen = min(best, each), at if each < best else chosen
        letter, state = line["letter"] + g.edges[chosen]["letter"], g.edges[chosen]["target"]
        g.plans[position] = letter if line["is_broken"] else g.plans[position]
        for rule in range(line["rules"]):
            used[rule] += g.amounts[letter, rule]
    for place in range(line["rules"]):
        rule = g.rules[number, place]
        toll, least, most = rule["toll"], rule["least"], rule["most"]
        high, low = least if toll < 0 else most, most if toll > 0 else least
        if line["is_broken"]:  # The beam can keep within a limit that is overdone, so none shrinks.
            high, low = np.inf if toll < 0 else most, -np.inf if toll > 0 else least
        side = 1.0 * (used[place] > high) - (used[place] < low)
        rule["step"] *= 1.3 if side * rule["side"] > 0 else 0.5
        if line["is_broken"]:
            rule["step"] = max(0.5 * abs(toll), unit)
        rule["step"] = min(max(rule["step"], 0.02 * unit), 1e3 * unit)
        rule["toll"], rule["side"] = toll + side * rule["step"], side
        rule["toll"] *= rule["toll"] * toll >= 0


@subroutine
def _search(g: Graphs, number: int, width: int, limit: float, known: float) -> int:
    line, labels, table, edges = g.lines[number], g.labels, g.table, g.edges
    first, letters, (one, other) = g.layers[line["layer"]], line["letter"], line["guards"]
    start, end, work, prices, tolled, ahead = 0, 1, 0, g.prices, g.tolled, g.ahead
    labels[0]["packed"][:], labels[0]["state"], labels[0]["price"], labels[0]["tolled"] = 0, 0, 0, 0
    for _ in range(line["end"] - line["first"]):
        made = end
        for parent in range(start, end):
            label = labels[parent]
            state = first + label["state"]
            work += g.edge_starts[state + 1] - g.edge_starts[state]
            for at in range(np.uint64(g.edge_starts[state]), np.uint64(g.edge_starts[state + 1])):
                letter, target = edges[at]["letter"], edges[at]["target"]
                paid = label["tolled"] + tolled[letter]
                if paid + ahead[target] >= limit:
                    continue
                a = label["packed"][0] + g.packed[letters + letter, 0]
                b = label["packed"][1] + g.packed[letters + letter, 1]
                room = g.rooms[first + target]
                if (room["most"][0] - a) & ((a | one) - room["least"][0]) & one != one:
                    continue
                if (room["most"][1] - b) & ((b | other) - room["least"][1]) & other != other:
                    continue
                work += 8
                slot = ((a * 31 + b) * 1021 + target) * 0x2545F4914F6CDD1D >> 44 & len(table) - 1
                twin = labels[table[slot]]
                is_twin = end <= table[slot] < made and twin["state"] == target
                if not (is_twin and twin["packed"][0] == a and twin["packed"][1] == b):
                    table[slot], twin = made, labels[made]
                    made += 1
                elif twin["tolled"] <= paid:
                    continue
                twin["packed"][0], twin["packed"][1], twin["state"] = a, b, target
                twin["price"], twin["tolled"] = label["price"] + prices[letter], paid
                twin["hope"], twin["letter"], twin["parent"] = paid + ahead[target], letter, parent
        start, end = end, _keep_best(g, end, made, width)
    best = signed(NONE)
    for at in range(start, end):
        known, best = min(known, labels[at]["price"]), at if labels[at]["price"] < known else best
    for position in range(line["end"] - 1, line["first"] - 1 if best != NONE else line["end"], -1):
        g.plans[position], best = letters + labels[best]["letter"], signed(labels[best]["parent"])
        line["is_broken"] = False
    return work


@inline
def _keep_best(g: Graphs, start: int, end: int, width: int) -> int:
    """Move the most hopeful labels to the front, by Hoare's selection. Returns where they end."""
    if end - start <= width:
        return end
    hopes, labels, low, high = g.hopes, g.labels, 0, end - start - 1
    for at in range(end - start):
        hopes[at] = labels[start + at]["hope"]
    while low < high:
        pivot, left, right = hopes[width - 1], low, high
        while left <= right:
            while hopes[left] < pivot:
                left += 1
            while hopes[right] > pivot:
                right -= 1
            if left <= right:
                hopes[left], hopes[right] = hopes[right], hopes[left]
                left, right = left + 1, right - 1
        low, high = left if right < width - 1 else low, right if left > width - 1 else high
    kept = start
    for at in range(start, end):
        if labels[at]["hope"] <= hopes[width - 1] and kept < start + 2 * width:
            labels[kept] = labels[at]
            kept += 1
    return kept
