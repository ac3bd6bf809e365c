"""An assignment of a flat model with the totals of its sums, and what changing a variable does."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, Number, Records, UInt8s, UInt32s, UInt64s, Values
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, signed, subroutine
from solver.kernels.lists import span
from solver.layouts.flat import NONE, Flat, excess, operate
from solver.problems import HARD

TALLY = np.dtype(
    [
        ("pressure", "f8"),  # The penalty of one unit of cost.
        ("soft_cost", "i8"),
        ("visits", "i8"),
        ("queued", "i8"),  # How many columns have ever been put in the queue.
    ]
)


class State(NamedTuple):
    columns: Int64s
    totals: Int64s
    penalties: Float64s  # Of each unit by which a hard row is broken.
    prices: Int64s  # Each column's coefficient in the objective.
    broken: IndexSet  # Hard rows.
    costly: IndexSet  # Columns that could cost less, then, numbered after them, broken soft rows.
    queue: UInt32s  # A ring of the operations whose sums have changed.
    is_queued: UInt8s
    tally: Records  # One TALLY.
    random: UInt64s

    @classmethod
    def at(cls, flat: Flat, values: Values, penalties: Float64s, rng: np.random.Generator) -> Self:
        (columns, totals), prices = flat.evaluate(values), flat.prices()
        costly = (prices != 0) & (columns != np.where(prices > 0, flat.lows, flat.highs))
        outside = (totals < flat.mins) | (totals > flat.maxes)
        broken_soft = outside & (flat.weights > 0)
        return cls(
            columns,
            totals,
            penalties,
            prices,
            broken=IndexSet.where(outside & (flat.weights == HARD)),
            costly=IndexSet.where(np.concatenate([costly, broken_soft])),
            queue=np.zeros(len(columns) + 1, np.uint32),
            is_queued=np.zeros(len(columns), np.uint8),
            tally=np.array([(0, flat.weights[broken_soft].sum(), 0, 0)], TALLY),
            random=random.new_state(rng),
        )


@inline
def cost_of(state: State) -> int:
    cost: int = state.totals[-1] + state.tally[0]["soft_cost"]
    return cost


@inline
def gain_of(flat: Flat, state: State, variable: int, value: int) -> float:
    """By how much the penalties would fall if a variable took this value."""
    old, uses = state.columns[variable], flat.uses
    first, end = uses.starts[variable], uses.starts[variable + np.uint32(1)]
    if flat.indicators[variable] != NONE or (first < end and uses.items[first] < flat.operands[-1]):
        gain = assign(flat, state, variable, value, np.bool_(False))
        assign(flat, state, variable, old, np.bool_(False))
        return gain
    # A variable that no other column follows from needs no trial.
    gain = -state.tally[0]["pressure"] * (state.prices[variable] * (value - old))
    for at in span(uses.starts, variable):
        each = uses.items[at]
        total = state.totals[each]
        gain += _relief(flat, state, each, total, total + flat.use_coefficients[at] * (value - old))
    state.tally[0]["visits"] += end - first
    return float(gain)


@subroutine
def assign(flat: Flat, state: State, variable: Number, value: int, kept: np.bool_) -> float:
    """Set a variable and all that follows from it. Returns the gain.

    A trial, which is not `kept`, leaves the sets of broken rows and costly columns alone.
    """
    tally, first = state.tally[0], signed(flat.indicators[variable])
    taken, gain = tally["queued"], 0.0
    if first != NONE:
        gain += _set(flat, state, np.uint32(first + state.columns[variable]), signed(0), kept)
        gain += _set(flat, state, np.uint32(first + value), signed(1), kept)
    gain += _set(flat, state, variable, value, kept)
    while taken < tally["queued"]:
        column = state.queue[taken % len(state.queue)]
        state.is_queued[column] = False
        taken += 1
        tally["visits"] += signed(flat.operands[column + 1] - flat.operands[column]) ** 2 // 4
        gain += _set(flat, state, column, operate(flat, signed(column), state.totals), kept)
    return gain


@subroutine
def _set(flat: Flat, state: State, column: Number, value: int, kept: np.bool_) -> float:
    tally, change, price = state.tally[0], value - state.columns[column], state.prices[column]
    tally["visits"] += 2
    if change == 0:
        return 0.0
    if kept and price:
        cheapest = flat.lows[column] if price > 0 else flat.highs[column]
        _move(state.costly, column, state.columns[column] != cheapest, value != cheapest)
    state.columns[column] = value
    gain: float = -tally["pressure"] * (price * change)
    for at in span(flat.uses.starts, column):
        each = flat.uses.items[at]
        before = state.totals[each]
        after = state.totals[each] = before + flat.use_coefficients[at] * change
        tally["visits"] += 1
        if each < flat.operands[-1]:
            _enqueue(state, np.uint32(flat.owners[each]))
            continue
        gain += _relief(flat, state, each, before, after)
        if kept:
            was, now = excess(flat, each, before) > 0, excess(flat, each, after) > 0
            if flat.weights[each] == HARD:
                _move(state.broken, each, was, now)
            else:
                _move(state.costly, np.uint32(len(state.columns) + each), was, now)
                tally["soft_cost"] += flat.weights[each] * (signed(now) - signed(was))
    return gain


@inline
def _relief(flat: Flat, state: State, row: Number, before: int, after: int) -> float:
    was, now = excess(flat, row, before), excess(flat, row, after)
    if flat.weights[row] == HARD:
        return float(state.penalties[row] * (was - now))
    return float(state.tally[0]["pressure"] * flat.weights[row] * (min(was, 1) - min(now, 1)))


@inline
def _enqueue(state: State, column: Number) -> None:
    if not state.is_queued[column]:
        state.is_queued[column] = True
        state.queue[state.tally[0]["queued"] % len(state.queue)] = column
        state.tally[0]["queued"] += 1


@inline
def _move(group: IndexSet, member: Number, was_in: bool, is_in: bool) -> None:
    if is_in and not was_in:
        index_set.add(group, member)
    elif was_in and not is_in:
        index_set.remove(group, member)
