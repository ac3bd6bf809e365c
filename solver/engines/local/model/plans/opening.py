"""Set up the market of a model, if its lines suit one."""

from typing import Any

import numpy as np

from solver.arrays import Flags, Int64s, Records
from solver.engines.local.model import state as st
from solver.engines.local.model.layout import World
from solver.engines.local.model.plans import automata as a
from solver.engines.local.model.plans.automata import Draft
from solver.engines.local.model.plans.market import BOOKS, LIMIT, PULL, Market
from solver.engines.local.model.plans.planning import LABEL, LINE, ROOM, RULE, Graphs
from solver.engines.local.model.plans.remainder import remainder_of
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists, starts_of
from solver.model.builder import copied
from solver.model.flat import Flat
from solver.problems import HARD
from solver.problems.nodes import NONE, UNLIMITED
from solver.run.search import Computing

MIN_LENGTH, MAX_VALUES, MAX_RULES, MAX_WIDTH = 5, 64, 40, 256
MAX_LEFT = 0.3  # The share of the terms.
MAX_LINE_EDGES = 1_000_000
PER_EDGE = 200  # Ticks.


def open_market(w: World, max_edges: float) -> Computing[Market | None]:
    lines, flat = w.lines, w.s.flat
    firsts = np.unique(lines.firsts)
    is_plain = (
        not (w.s.roles > st.FOLLOWS_HIGH).any() and len(lines.order) >= MIN_LENGTH * len(firsts) > 0
    )
    if not is_plain or flat.sizes[lines.order].max() > MAX_VALUES or not (draft := _draft(w)):
        return None
    parts, edges = [], 0
    for first in firsts.tolist():
        if not a.build(draft, first, int(lines.ends[first])):
            return None
        parts.append(_finish(draft, first, int(lines.ends[first])))
        edges += len(parts[-1]["edges"])
        if edges * len(firsts) > max_edges * len(parts) or not len(parts[-1]["rules"]) <= MAX_RULES:
            return None
        yield PER_EDGE * len(parts[-1]["edges"])
    return _market(w, draft, parts)


def _draft(w: World) -> Draft | None:
    s, flat, lines = w.s._replace(sums=_relaxed(w.s)), w.s.flat, w.lines
    by_variable = np.zeros(flat.variables + 1, a.REACH)
    by_variable["line"] = NONE
    by_variable["line"][:-1][s.roles != st.DECIDED] = a.FOREIGN
    by_variable["line"][lines.order] = lines.firsts
    by_variable["first"][:-1] = by_variable["last"][:-1] = lines.positions
    reach, sums = by_variable[flat.variable_of], np.zeros(len(s.sums), a.REACH)
    a.find_reach(s, reach, sums)
    line, spans, is_row = sums["line"], sums["last"] - sums["first"] + 1, s.sums["kind"] != st.FREE
    lengths = (lines.ends - lines.firsts)[np.maximum(line, 0)]
    is_own = (line >= 0) & is_row
    slackened = _rows_of(flat, _slacks(s))
    is_own[slackened] &= s.sums["kind"][slackened] == st.SOFT_ROW
    is_short = is_own & (spans <= np.minimum(a.MAX_SPAN, np.maximum(lengths - 2, 2)))
    operands = slice(flat.operands[-1])
    is_short[operands] |= reach["line"][flat.owners[operands]] >= 0
    kinds = np.select(
        [is_short, is_own & (s.sums["kind"] == st.HARD_ROW), is_row & (line != a.FOREIGN)],
        [a.SHORT, a.LONG, a.CROSSING],
        a.LEFT,
    ).astype(np.uint8)
    kinds[flat.objective], kinds[flat.objective + 1 :] = a.OBJECTIVE, a.LEFT
    if flat.terms.lengths[kinds[: len(flat.weights)] == a.LEFT].sum() > MAX_LEFT * flat.size:
        return None
    short = np.flatnonzero(kinds == a.SHORT)
    steps = np.arange(spans[short].sum()) - np.repeat(starts_of(spans[short])[:-1], spans[short])
    positions = (np.repeat(sums["first"][short], spans[short]) + steps).astype(np.uint32)
    live = Lists.grouped(
        positions, np.repeat(short, spans[short]).astype(np.uint32), len(lines.order)
    )
    width, longest = int(live.lengths.max()) + 1, int((lines.ends - lines.firsts).max())
    return Draft(
        s,
        lines.order,
        kinds,
        reach,
        live,
        sums,
        _barred(flat),
        np.zeros(len(kinds), np.uint32),
        np.zeros(width, a.LIVE),
        np.zeros((2, a.MAX_STATES + 1, width), np.int64),
        np.zeros(2 * a.MAX_STATES, np.int32),
        np.zeros(longest + 1, np.int64),
        np.zeros(longest * a.MAX_STATES + 2, np.int64),
        np.zeros(MAX_LINE_EDGES, a.EDGE),
        np.zeros(4 * MAX_VALUES * longest, a.LETTER),
        np.zeros(16 * MAX_VALUES * longest + 2048, a.EFFECT),
        np.zeros(1, a.COUNTS),
    )


def _slacks(s: st.State) -> Int64s:
    """The terms that only take up, at a price, what their hard rows would be missed by."""
    flat, is_slack = s.flat, np.zeros(len(s.flat.lows), bool)
    is_slack[: flat.variables] = s.roles == st.FOLLOWS_LOW
    is_slack &= (flat.uses.lengths == 2) & (flat.prices() > 0)
    return np.flatnonzero(is_slack[flat.terms.items[: flat.terms.starts[-2] * is_slack.any()]])


def _rows_of(flat: Flat, terms: Int64s) -> Int64s:
    return np.searchsorted(flat.terms.starts, terms, "right") - 1


def _relaxed(s: st.State) -> Records:
    """The sums, with their limits widened by all that their other followers could add."""
    if not s.roles.any():
        return s.sums
    flat, sums, slacks = s.flat, copied(s.sums), _slacks(s)
    columns, rows = flat.terms.items, flat.terms.owners()
    is_own = (columns == sums["owner"][rows]) & (columns < flat.variables)
    is_own[slacks] = False

    # A one-sided row with a plain slack is a soft row.
    soft = rows[slacks]
    is_one_sided = (sums["most"][soft] == UNLIMITED) | (sums["least"][soft] == -UNLIMITED)
    plain = slacks[is_one_sided & (np.abs(flat.coefficients[slacks]) == 1)]
    sums["kind"][rows[plain]] = st.SOFT_ROW
    sums["price"][rows[plain]] = flat.prices()[columns[plain]]

    widened, reaches = rows[is_own], flat.coefficients[is_own] * flat.highs[columns[is_own]]
    sums["least"][widened] -= np.maximum(reaches, 0) * (sums["least"][widened] > -UNLIMITED)
    sums["most"][widened] -= np.minimum(reaches, 0) * (sums["most"][widened] < UNLIMITED)
    return sums


def _barred(flat: Flat) -> Flags:
    """The columns that a row of their own keeps from being 1, such as a shift never worked."""
    rows = np.flatnonzero((flat.weights == HARD) & (flat.terms.lengths == 1))
    at, is_barred = flat.terms.starts[rows], np.zeros(len(flat.lows), bool)
    is_over = (flat.coefficients[at] > flat.maxes[rows]) | (flat.coefficients[at] < flat.mins[rows])
    is_barred[flat.terms.items[at[is_over]]] = True
    return is_barred


def _finish(d: Draft, first: int, end: int) -> dict[str, Any]:
    """Copy a line's graph out of the draft, with its long rules made to count up from 0."""
    states, edges, count, effects, _ = d.counts.item()
    letters, effects = copied(d.letters[:count]), d.effects[:effects]
    owners, is_long = (
        np.repeat(np.arange(count), letters["effects"]),
        d.kinds[effects["sum"]] == a.LONG,
    )
    rows, columns = np.unique(effects["sum"][is_long], return_inverse=True)
    amounts = np.zeros((count, len(rows)), np.int64)
    np.add.at(amounts, (owners[is_long], columns), effects["amount"][is_long])
    layers = np.searchsorted(letters["position"], np.arange(first, end))
    floors = np.minimum.reduceat(amounts, layers)
    amounts -= floors[letters["position"] - first]
    factors = np.maximum(np.gcd.reduce(amounts), 1)
    amounts //= factors
    reaches, limits = np.maximum.reduceat(amounts, layers).sum(0), d.s.sums[rows]
    least = np.clip(-((floors.sum(0) - limits["least"]) // factors), 0, reaches + 1)
    most = np.clip((limits["most"] - floors.sum(0)) // factors, 0, reaches)
    # The tightest come first. A rule for which the two words have no room is left to its toll.
    binding = np.flatnonzero((least > 0) | (most < reaches))
    binding = binding[np.argsort((most - least)[binding] / reaches[binding].clip(1), kind="stable")]
    amounts, least, most = np.ascontiguousarray(amounts[:, binding]), least[binding], most[binding]
    part: dict[str, Any] = {
        "starts": d.edge_starts[:states].copy(),
        "edges": copied(d.edges[:edges]),
    }
    rooms, packed, guards, used = (
        np.zeros(states, ROOM),
        np.zeros((count, 2), np.int64),
        [0, 0],
        [0, 0],
    )
    for rule, column in enumerate(amounts.T):
        bits = int(max(most[rule] + column.max(), least[rule])).bit_length()
        if used[word := int(used[1] < used[0])] + bits < 63:
            lows, highs = np.zeros((2, states), np.int64)
            _bound_futures(d.edge_starts[: states + 1], part["edges"], column.copy(), lows, highs)
            rooms["most"][:, word] |= (most[rule] - lows + (1 << bits)).clip(
                (1 << bits) - 1
            ) << used[word]
            rooms["least"][:, word] |= (least[rule] - highs).clip(0, least[rule]) << used[word]
            packed[:, word] |= column << used[word]
            guards[word] |= 1 << used[word] + bits
            used[word] += bits + 1
    rules = np.zeros(len(binding), RULE)
    rules["least"], rules["most"] = least, most
    return part | {
        "line": (first, end, 0, 0, len(rules), True, guards),
        "layers": d.layers[: end - first + 1].copy(),
        "rooms": rooms,
        "letters": letters,
        "amounts": amounts,
        "packed": packed,
        "rules": rules,
        "owners": owners[~is_long],
        "effects": effects[~is_long],
    }


@kernel
def _bound_futures(
    starts: Int64s, edges: Records, amounts: Int64s, lows: Int64s, highs: Int64s
) -> None:
    """The least and the most that can be added from each state on."""
    for state in range(len(lows) - 2, -1, -1):
        low, high = UNLIMITED // 2, -UNLIMITED // 2
        for edge in edges[starts[state] : starts[state + 1]]:
            low = min(low, amounts[edge["letter"]] + lows[edge["target"]])
            high = max(high, amounts[edge["letter"]] + highs[edge["target"]])
        lows[state], highs[state] = low, high


def _market(w: World, draft: Draft, parts: list[dict[str, Any]]) -> Market:
    def joined(name: str, counted: str = "") -> Any:
        """With `counted`, its numbers go on from those of the parts before."""
        bases = starts(counted) if counted else [None] * len(parts)
        pieces = zip(parts, bases, strict=False)
        return np.concatenate([x[name] if base is None else x[name] + base for x, base in pieces])

    def starts(name: str) -> Int64s:
        return starts_of([len(part[name]) for part in parts]).astype(np.int64)

    lines = np.array([part["line"] for part in parts + parts[:1]], LINE)
    lines["layer"], lines["letter"] = starts("layers"), starts("letters")
    letters, most_rules = joined("letters"), lines["rules"].max()
    amounts, rules = (
        np.zeros((len(letters), most_rules), np.float32),
        np.zeros((len(parts), most_rules), RULE),
    )
    for number, part in enumerate(parts):
        amounts[slice(*lines["letter"][number : number + 2]), : len(part["rules"])] = part[
            "amounts"
        ]
        rules[number, : len(part["rules"])] = part["rules"]
    longest, most_letters = (lines["end"] - lines["first"]).max(), np.diff(lines["letter"]).max()
    graphs = Graphs(
        lines,
        joined("layers", "rooms"),
        np.append(joined("starts", "edges"), starts("edges")[-1]).astype(np.uint32),
        joined("edges"),
        joined("rooms"),
        letters,
        amounts,
        joined("packed"),
        rules,
        np.zeros(len(w.lines.order), np.int64),
        np.zeros(most_letters, np.float32),
        np.zeros(most_letters, np.float32),
        np.zeros(np.diff(starts("rooms")).max(), np.float32),
        np.zeros(most_rules),
        np.zeros(2 * MAX_WIDTH * (longest + MAX_VALUES + 1), LABEL),
        np.zeros(2 * MAX_WIDTH * MAX_VALUES, np.float32),
        np.zeros(4096, np.uint32),
    )
    limits, numbers, units = _limits(w, draft)
    effects, owners = joined("effects"), joined("owners", "letters")
    places, sides = np.nonzero(numbers[effects["sum"]] != NONE)
    pulls, books = np.zeros(len(places), PULL), np.zeros(1, BOOKS)
    pulls["limit"] = numbers[effects["sum"][places], sides]
    pulls["amount"] = (2 * sides - 1) * (effects["amount"] * units[effects["sum"]])[places]
    misses, is_hard = limits["gap"].clip(0, limits["cap"]), np.isinf(limits["price"])
    books["cost"] = misses[~is_hard] @ limits["price"][~is_hard] + w.s.flat.constants[-1]
    books["broken"], books["best_broken"] = misses[is_hard].sum(), np.inf
    pull_starts = starts_of(np.bincount(owners[places], minlength=len(letters)))
    turns = np.arange(len(parts))
    is_priced, terms, slacks = draft.reach["line"] < NONE, w.s.flat.terms, _slacks(w.s)
    is_priced[terms.items[slacks]] = draft.kinds[_rows_of(w.s.flat, slacks)] == a.LEFT
    remainder = remainder_of(w.s, draft.kinds == a.LEFT, is_priced)
    books["cost"] += remainder.tally["cost"]
    books["broken"] += remainder.broken.size
    best, order = graphs.plans.copy(), w.lines.order
    return Market(graphs, limits, pull_starts, pulls, remainder, order, units, turns, best, books)


def _limits(w: World, draft: Draft) -> tuple[Records, Int64s, np.ndarray]:
    """The limits of the crossing rows, their numbers by sum and side, and each sum's unit."""
    flat, sums, kinds = w.s.flat, draft.s.sums, draft.kinds
    prices = np.tile(np.where(sums["kind"] == st.HARD_ROW, np.inf, sums["price"])[:, None], 2)
    # A slack that follows a hard row makes one side of it soft.
    columns, at = flat.terms.items, _slacks(w.s)
    prices[_rows_of(flat, at), (flat.coefficients[at] < 0) * 1] = flat.prices()[columns[at]] / abs(
        flat.coefficients[at]
    )
    ends = np.column_stack([sums["least"], sums["most"]])
    is_limit = (kinds == a.CROSSING)[:, None] & (np.abs(ends) < UNLIMITED)
    limited, sides = np.nonzero(is_limit)
    limits, units = np.zeros(len(limited), LIMIT), w.units
    unit = units[limited]
    limits["gap"] = (2 * sides - 1) * (flat.constants[limited] - ends[limited, sides]) * unit
    limits["price"], limits["cap"] = prices[limited, sides] / unit, sums["cap"][limited] * unit
    return limits, np.where(is_limit, is_limit.cumsum().reshape(-1, 2) - 1, NONE), units
