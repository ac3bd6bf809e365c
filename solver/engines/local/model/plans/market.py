"""The lines take turns to plan, under the prices of the rows that cross them.

This is the method of multipliers. A limit has a *level*, which is the price of a unit just at that
limit, and the price grows by `slope` for each unit beyond, up to what missing it really costs.
With a gentle slope the lines move freely. As it steepens, the prices become the true costs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s, Int32s, Int64s, Records, UInt32s
from solver.engines.local.model.operations import settle
from solver.engines.local.model.plans.planning import Graphs, plan
from solver.engines.local.model.plans.remainder import bears_on, price_of
from solver.engines.local.model.state import HARD_ROW, State, commit, set_variable
from solver.kernels import random
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.kernels.lists import span
from solver.kernels.references import refer
from solver.run.search import SLICE, Search

WIDTH, TRIES = 8, 12  # Of the beam that plans a line, and for a line with no plan.
# How fast levels follow what is missed, the noise on prices as a share of a small cost, and their
# last slope as one of a large cost.
RATE, NOISE, STEEPEST = 0.05, 0.15, 0.3
# A limit is missed by `gap`, if that is positive. `price` is infinite for a hard row.
LIMIT = np.dtype([(name, "f8") for name in ("gap", "level", "price", "cap")])
PULL = np.dtype([("limit", "u4"), ("amount", "f4")])
BOOKS = np.dtype(
    [(name, "f8") for name in ("cost", "broken", "best_cost", "best_broken")]
    + [(name, "f8") for name in ("slope", "rate", "noise", "unit")]
    + [(name, "i8") for name in ("width", "turn", "improvements")]
)


class Market(NamedTuple):
    graphs: Graphs
    limits: Records
    pull_starts: UInt32s  # For each letter, what it adds to the gaps.
    pulls: Records
    remainder: State
    order: Int32s  # The variable at each position.
    units: Float64s  # Of each sum.
    turns: Int64s
    best: Int64s  # The letters of the best plans.
    books: Records


def cool(market: Market, progress: Callable[[int], float]) -> Search:
    """Let the lines plan while `progress` goes to 1, under prices that grow ever steeper."""
    books, costs = market.books[0], np.append(market.graphs.letters["cost"], market.limits["price"])
    costs = np.abs(costs[np.isfinite(costs) & (costs != 0)])
    small, large = np.quantile(costs, [0.1, 0.99]) if len(costs) else (1.0, 1.0)
    books["width"], books["unit"], books["rate"], books["noise"] = WIDTH, small, RATE, NOISE * small
    weights = market.remainder.sums["weight"]
    hard = np.flatnonzero(market.remainder.sums["kind"] == HARD_ROW)
    while (done := progress(int(books["turn"]))) < 1:
        books["slope"] = small * (STEEPEST * large / small) ** (done**1.5)
        weights[hard] = np.maximum(weights[hard], books["slope"] * market.units[hard])
        _trade(market, int(SLICE / 4))
        yield SLICE / 2


@kernel
def _trade(market: Market, work: int) -> None:
    m = refer(market)
    g, books, count = m.graphs, m.books[0], len(m.turns)
    while work > 0:
        turn = books["turn"] % count
        other = turn + signed(random.below(m.remainder.random, count - turn))
        m.turns[turn], m.turns[other] = m.turns[other], m.turns[turn]
        number = m.turns[turn]
        if books["turn"] >= count:
            _enter(m, number, -1.0)
        _quote(m, number)
        for _ in range(TRIES):
            work -= plan(g, number, books["width"], books["unit"]) + 100
            if not g.lines[number]["is_broken"]:
                break
        _enter(m, number, 1.0)
        work -= _tell_remainder(m, number)
        books["turn"] += 1
        if books["turn"] >= count:
            _keep_if_best(m)
        if turn == count - 1:
            for limit in m.limits:
                level = limit["level"] + books["rate"] * books["slope"] * limit["gap"]
                limit["level"] = min(max(level, 0), limit["price"])
            for row in m.remainder.broken.members[: m.remainder.broken.size[0]]:
                m.remainder.sums[row]["weight"] += books["slope"] * m.units[row]


@inline
def _keep_if_best(m: Market) -> None:
    books = m.books[0]
    if (books["broken"], books["cost"] + 0.5) < (books["best_broken"], books["best_cost"]):
        books["best_broken"], books["best_cost"] = books["broken"], books["cost"]
        books["improvements"] += 1
        for position in range(len(m.best)):
            m.best[position] = m.graphs.plans[position]


@subroutine
def _enter(m: Market, number: int, sign: float) -> None:
    """Put a line's plan into the books, or take it out."""
    g, books, line = m.graphs, m.books[0], m.graphs.lines[number]
    books["broken"] += sign * line["is_broken"]
    for letter in g.plans[line["first"] : line["end"]]:
        books["cost"] += sign * g.letters[letter]["cost"]
        for at in span(m.pull_starts, letter):
            limit = m.limits[m.pulls[at]["limit"]]
            before = min(max(limit["gap"], 0), limit["cap"])
            limit["gap"] += sign * m.pulls[at]["amount"]
            more = min(max(limit["gap"], 0), limit["cap"]) - before
            if limit["price"] < np.inf:
                books["cost"] += limit["price"] * more
            else:
                books["broken"] += more


@subroutine
def _tell_remainder(m: Market, number: int) -> int:
    """Returns the work on it since the last time."""
    g, s, books = m.graphs, m.remainder, m.books[0]
    cost, broken = s.tally[0]["cost"], s.broken.size[0]
    for position in range(g.lines[number]["first"], g.lines[number]["end"]):
        if bears_on(s, signed(m.order[position])):
            set_variable(s, signed(m.order[position]), g.letters[g.plans[position]]["index"])
            settle(s)
            commit(s)
    books["cost"] += s.tally[0]["cost"] - cost
    books["broken"] += s.broken.size[0] - broken
    work, s.tally[0]["visits"] = s.tally[0]["visits"], 0
    return signed(work)


@subroutine
def _quote(m: Market, number: int) -> None:
    g, books = m.graphs, m.books[0]
    first, slope = g.lines[number]["letter"], books["slope"]
    for letter in range(first, g.lines[number + 1]["letter"]):
        price = 0.0
        for at in span(m.pull_starts, letter):
            limit = m.limits[m.pulls[at]["limit"]]
            start = limit["level"] + slope * limit["gap"]
            end = start + slope * m.pulls[at]["amount"]
            price += _area(end, limit["price"]) - _area(start, limit["price"])
        noise = books["noise"] * random.uniform(m.remainder.random)
        each = g.letters[letter]
        price, variable = each["cost"] + price / slope + noise, signed(m.order[each["position"]])
        if bears_on(m.remainder, variable):
            price += price_of(m.remainder, variable, each["index"])
        g.prices[letter - first] = price


@inline
def _area(level: float, most: float) -> float:
    """Under a price that rises from 0 with a slope of 1, and stops at `most`."""
    height = min(max(level, 0), most)
    return height * (level - height / 2)
