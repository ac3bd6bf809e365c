"""A `circuit` as an order of its places, which every move keeps a single round.

The prices of its arcs are kept in a table, so most moves are turned down without being made. Times
and loads that its steps push up are worked out along the route.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s, Records, Values
from solver.engines.local.model.differences import tighten
from solver.engines.local.model.state import State, below, set_column, set_variable
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import starts_of
from solver.model.rebuilding import sole_variables
from solver.problems import HARD
from solver.problems import nodes as op
from solver.problems.nodes import NONE, Dag

NEIGHBOURS, MAX_PLACES = 8, 5_000
# `column` and the next two are columns of the route's own: its price, its arcs that no domain has,
# and by how much its times are late.
ROUTE = np.dtype(
    [
        (name, "i8")
        for name in ("column", "first", "last", "is_symmetric", "is_watched", "floor", "shift")
    ]
)
PUSH = np.dtype([("earlier", "i4"), ("later", "i4"), ("gap", "i8")])


class Route(NamedTuple):
    steps: Int64s  # For each place, the variable that says which is next, or NONE.
    indices: Int32s  # By arc: the index of that variable which takes it, or NONE.
    prices: Int64s  # By arc.
    neighbours: Int32s
    order: Int32s  # The depot is at both ends.
    positions: Int32s
    saved: Int32s
    push_starts: np.ndarray  # By arc.
    pushes: Records  # They count in `clocks`, and the last of those is always 0.
    clocks: Int64s  # The variables that the pushes decide.
    windows: Int64s
    times: Int64s
    facts: Records

    @classmethod
    def of(
        cls, dag: Dag, steps: Int64s, indices: Int32s, differences: Records
    ) -> tuple[Self, Int64s]:
        """Also returns the roots that the route sees to."""
        count, price_of = len(steps), dag.prices()[0]
        place_of, heads = (
            np.full(dag.variables + 1, NONE),
            np.full((count, max(dag.sizes[steps], default=0)), NONE),
        )
        place_of[steps], (tails, ends) = np.arange(count), np.nonzero(indices != NONE)
        heads[tails, indices[tails, ends]] = ends
        prices, shift = _prices(dag, price_of, steps, indices, place_of, heads)
        rules = differences[differences["step"] != NONE]
        absorbed, is_clock = rules["root"], np.zeros(dag.variables + 1, bool)
        is_clock[rules["earlier"]] = is_clock[rules["later"]] = True
        clocks, numbers = np.flatnonzero(is_clock[:-1]), np.append(is_clock[:-1], True).cumsum() - 1
        lows, highs = np.zeros(dag.variables, np.int64), dag.sizes - 1
        absorbed = np.append(absorbed, tighten(differences, lows, highs, is_clock[:-1]))
        rules = rules[heads[place_of[rules["step"]], rules["index"]] != NONE]
        tails = place_of[rules["step"]]
        arcs = tails * count + heads[tails, rules["index"]]
        rules, pushes = rules[np.argsort(arcs, kind="stable")], np.zeros(len(rules), PUSH)
        pushes["earlier"], pushes["later"] = numbers[rules["earlier"]], numbers[rules["later"]]
        pushes["gap"], arcs = rules["gap"], np.sort(arcs)
        nearness = np.where(indices == NONE, np.inf, prices.astype(float))
        np.add.at(
            nearness.ravel(),
            arcs,
            1e-6 * (rules["gap"] + lows[rules["later"]] - lows[rules["earlier"]]),
        )
        # The depot is where the times start afresh.
        inner = (rules["earlier"] != NONE) & (rules["later"] != NONE)
        depot = np.bincount(arcs[inner] % count, minlength=count or 1).argmin()
        facts = np.zeros(1, ROUTE)
        facts["shift"] = shift
        facts["is_symmetric"] = (prices == prices.T).all() and (
            (indices < 0) == (indices.T < 0)
        ).all()
        order = np.full(count + 1, depot, np.int32)
        return cls(
            steps,
            indices,
            prices,
            np.argsort(nearness, kind="stable")[:, : min(NEIGHBOURS, count - 1)].astype(np.int32),
            order,
            np.zeros(count, np.int32),
            order.copy(),
            starts_of(np.bincount(arcs, minlength=count * count if len(arcs) else 0)),
            pushes,
            clocks,
            np.vstack([np.column_stack([lows, highs])[clocks], [0, 0]]),
            np.zeros(len(clocks) + 1, np.int64),
            facts,
        ), absorbed

    def follow(self, values: Values) -> None:
        """Take the assignment's round if it has one, and else go to the nearest place each time."""
        if not (count := len(self.steps)):
            return
        wanted = np.where(self.steps == NONE, 0, values[self.steps])
        onward, left = (self.indices == wanted[:, None]).argmax(1), np.ones(count, bool)
        is_round = len(set(onward.tolist())) == count
        for position in range(1, count):
            left[place := self.order[position - 1]] = False
            if not (is_round and left[onward[place]]):
                prices = np.where(self.indices[place] == NONE, 2.0**63, self.prices[place])
                onward[place] = np.where(left, prices, np.inf).argmin()
            self.order[position] = onward[place]
        self.positions[self.order[:-1]] = np.arange(count)


def find_circuit(dag: Dag) -> tuple[Int64s, Int32s, Int64s]:
    """The largest required circuit whose places each have a variable: steps, indices and roots."""
    roots = np.flatnonzero((dag.roots["weight"] == HARD) & (dag.roots["coefficient"] < 0))
    roots = roots[dag.nodes["operation"][dag.roots["node"][roots]] == op.CIRCUIT]
    for root in sorted(roots, key=lambda each: -len(dag.terms_of(dag.roots["node"][each]))):
        terms = dag.terms_of(dag.roots["node"][root])
        steps = np.where(terms["coefficient"] != 0, sole_variables(dag, terms), NONE).astype(
            np.int64
        )
        varying, count = steps[terms["coefficient"] != 0], len(terms)
        is_plain = len(set(varying.tolist()) - {NONE}) == len(varying) > 0
        if is_plain and 3 < count <= MAX_PLACES and dag.sizes[varying].max() <= 4 * count:
            indices = np.full((count, count), NONE, np.int32)
            for place, (node, coefficient, offset) in enumerate(terms.tolist()):
                table = np.arange(dag.sizes[steps[place]] if coefficient else 1)
                if node >= dag.variables:
                    parts, table = dag.terms_of(node), 0 * table
                    table[dag.nodes["least"][parts["node"]]] = parts["coefficient"]
                heads = coefficient * table + offset
                valid = np.flatnonzero((heads >= 0) & (heads < count) & (heads != place))
                indices[place, heads[valid]] = valid
            if _is_one_to_one(dag, terms):
                return steps, indices, np.array([root])
    return roots[:0], np.zeros((0, 0), np.int32), roots[:0]


def _is_one_to_one(dag: Dag, terms: Records) -> bool:
    """A variable that says more than the next place would lose some of its values to the route."""
    sums = terms["node"][terms["node"] >= dag.variables].tolist()
    distinct = (len(set(dag.terms_of(each)["coefficient"].tolist())) + 1 for each in sums)
    return np.array_equal(list(distinct), dag.sizes[dag.nodes["least"][sums]])


def _prices(
    dag: Dag, price_of: Int64s, steps: Int64s, indices: Int32s, place_of: Int64s, heads: Int64s
) -> tuple[Int64s, int]:
    """The price of each arc, and what a round costs beyond the sum of those."""
    prices = np.where(indices == NONE, 0, indices * (price_of[steps] * (steps != NONE))[:, None])
    priced = np.flatnonzero((price_of != 0) & (dag.nodes["operation"] == op.INDICATOR))
    priced = priced[place_of[dag.nodes["most"][priced]] != NONE]
    tails = place_of[dag.nodes["most"][priced]]
    ends = heads[tails, dag.nodes["least"][priced]]
    prices[tails[ends != NONE], ends[ends != NONE]] += price_of[priced[ends != NONE]]
    # A table of prices was shifted to start at 0, which hides that both ways cost the same.
    both = (indices[0] != NONE) & (indices[:, 0] != NONE) if len(steps) else slice(0)
    shifts = np.zeros(len(steps), np.int64)
    shifts[both] = (prices[:1].ravel() - prices[:, :1].ravel())[both]
    return np.where(indices == NONE, 0, prices + shifts[:, None]).astype(np.int64), -int(
        shifts.sum()
    )


@inline
def _price(r: Route, tail: int, head: int) -> int:
    return signed(r.prices[np.uint64(tail), np.uint64(head)])


@subroutine
def move_on_route(s: State, r: Route, allowance: float) -> bool:
    """Bring a place next to a near one, by a reversal or by moving the stretch that it starts."""
    order, count, facts = r.order, len(r.steps), r.facts[0]
    dice, place = below(s, 1 << 30), below(s, count)
    near = signed(r.neighbours[place, (dice >> 12) % r.neighbours.shape[1]])
    if not dice & 15 and (facts["is_watched"] or len(r.pushes) or s.broken.size[0]):
        near = below(s, count)
    here, there = signed(r.positions[place]), signed(r.positions[near])
    s.tally[0]["visits"] += 4
    # All that is not the price of the arcs might be saved.
    allowance += s.tally[0]["cost"] - s.columns[facts["column"]] - facts["floor"]
    allowance = np.inf if s.broken.size[0] else allowance
    if dice & 16 and (facts["is_symmetric"] or abs(here - there) < 8):
        if dice & 32:
            first, last = min(here, there) + 1, max(here, there)
        else:
            first, last = min(here or count, there or count), max(here or count, there or count) - 1
        if first >= last:
            return False
        before, one, other, after = order[first - 1], order[first], order[last], order[last + 1]
        change = _price(r, before, other) + _price(r, one, after)
        change -= _price(r, before, one) + _price(r, other, after)
        if facts["is_symmetric"] and change > allowance:
            return False
        return _rearrange(s, r, first, last + 1, last, 1)
    length = 1 + (dice >> 6 & 3 if dice >> 6 & 3 < 3 else below(s, min(count, 40)))
    # The stretch goes before the near place, with this place last. Or it is turned, and goes after.
    is_turned = dice & 32 != 0 and (facts["is_symmetric"] != 0 or length == 1)
    first, last, gap = here - length + 1, here, there + 1 if is_turned else there or count
    if dice & 256 and facts["is_symmetric"]:
        first, last, is_turned = here, here + length - 1, not is_turned
    if first < 1 or last >= count or first <= gap <= last + 1:
        return False
    one, other = (order[last], order[first]) if is_turned else (order[first], order[last])
    change = _price(r, order[gap - 1], one) + _price(r, other, order[gap])
    change += _price(r, order[first - 1], order[last + 1]) - _price(r, order[gap - 1], order[gap])
    if (
        change - _price(r, order[first - 1], order[first]) - _price(r, order[last], order[last + 1])
        > allowance
    ):
        return False
    if gap < first:
        return _rearrange(s, r, gap, first, last, 2 * is_turned)
    return _rearrange(s, r, first, last + 1, gap - 1, signed(is_turned))


@subroutine
def _rearrange(s: State, r: Route, first: int, middle: int, last: int, turned: int) -> bool:
    """Exchange two stretches that meet at `middle`. `turned` is 1 or 2 to reverse one of them."""
    order, saved, facts = r.order, r.saved, r.facts[0]
    facts["first"], facts["last"], ahead = first, last, last + 1 - middle
    for at in range(first - 1, last + 2):
        saved[at] = order[at]
    for at in range(ahead):
        order[first + at] = saved[last - at if turned == 2 else middle + at]
    for at in range(middle - first):
        order[first + ahead + at] = saved[middle - 1 - at if turned == 1 else first + at]
    price, missing = s.columns[facts["column"]], s.columns[facts["column"] + 1]
    # Inside a stretch the arcs stay, or are turned at no cost.
    for new, old in (first - 1, first - 1), (first + ahead - 1, middle - 1), (last, last):
        if ahead or old != middle - 1 or new == last:
            price += _price(r, order[new], order[new + 1]) - _price(r, saved[old], saved[old + 1])
            missing += signed(r.indices[order[new], order[new + 1]] < 0)
            missing -= signed(r.indices[saved[old], saved[old + 1]] < 0)
    s.tally[0]["visits"] += (last - first) // 2
    if turned and not facts["is_symmetric"]:
        price, missing = _measure(r)
    _take(s, r, price, missing)
    return True


@subroutine
def _measure(r: Route) -> tuple[int, int]:
    price = missing = 0
    for at in range(len(r.steps)):
        price += _price(r, r.order[at], r.order[at + 1])
        missing += r.indices[r.order[at], r.order[at + 1]] < 0
    return price, missing


@subroutine
def start_route(s: State, r: Route) -> None:
    r.facts[0]["first"], r.facts[0]["last"] = 1, len(r.steps) - 1
    price, missing = _measure(r)
    _take(s, r, price, missing)


@subroutine
def _take(s: State, r: Route, price: int, missing: int) -> None:
    facts = r.facts[0]
    set_column(s, facts["column"], price)
    set_column(s, facts["column"] + 1, missing)
    for at in range(facts["first"] - 1, facts["last"] + 1 if facts["is_watched"] else 0):
        place = r.order[at]
        if r.steps[place] != NONE and r.indices[place, r.order[at + 1]] != NONE:
            set_variable(s, r.steps[place], signed(r.indices[place, r.order[at + 1]]))
    if len(r.pushes):
        set_column(s, facts["column"] + 2, _push(r))
        s.tally[0]["visits"] += 6 * len(r.steps)
        for clock, variable in enumerate(r.clocks):
            if (
                s.use_starts[variable] < s.use_starts[variable + 1]
                or s.flat.indicators[variable] >= 0
            ):
                set_variable(s, variable, r.times[clock])


@subroutine
def _push(r: Route) -> int:
    """Start each clock as early as it may. Returns by how much the pushes then fall short.

    A clock stops at the end of its window, so that one late arrival does not make the rest late.
    """
    times, windows, count, short = r.times, r.windows, len(r.steps), 0
    for clock in range(len(times)):
        times[clock] = min(windows[clock, 0], windows[clock, 1])
        short += windows[clock, 0] - times[clock]
    for is_check in False, True:
        for at in range(count):
            arc = signed(r.order[at]) * count + r.order[at + 1]
            for place in range(r.push_starts[arc], r.push_starts[arc + 1]):
                push = r.pushes[place]
                later, needed = push["later"], times[push["earlier"]] + push["gap"]
                if is_check:
                    short += max(needed - times[later], 0)
                else:
                    times[later] = max(times[later], min(needed, windows[later, 1]))
    return short


@subroutine
def conclude_route(r: Route, is_kept: bool) -> None:
    facts = r.facts[0]
    for at in range(facts["first"], facts["last"] + 1):
        if is_kept:
            r.positions[r.order[at]] = at
        else:
            r.order[at] = r.saved[at]
    facts["last"] = 0


@subroutine
def write_route(r: Route, values: Values) -> None:
    for at in range(len(r.steps)):
        place = r.order[at]
        if r.steps[place] != NONE:
            values[r.steps[place]] = max(r.indices[place, r.order[at + 1]], 0)
    _push(r) if len(r.pushes) else 0
    for clock, variable in enumerate(r.clocks):
        values[variable] = max(r.times[clock], 0)
