"""One sweep of mean-field updates, v_i = tanh(u_i / T), for one try or for a vector of them.

The neurons of a group share no clause, so updating them together gives the same result as updating
them in turn. One vector instruction can then take the log or tanh for a whole group of one try.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solver.arrays import Float32s, Int64s, UInt64s
from solver.engines.annealing.binary.network import Network, Wires
from solver.engines.annealing.binary.neurons import Fields, LaneBits, Neurons
from solver.engines.annealing.binary.terms import ann_terms, inn_terms
from solver.kernels import random
from solver.kernels.jit import inline, view
from solver.kernels.lists import span
from solver.kernels.maths import log, maximum, tanh
from solver.kernels.vectors import Vector, like, load, signs, store, to_bits, where
from solver.problems import HARD

ONE, TWO = np.uint64(1), np.uint64(2)
NEGLIGIBLE = 2.0**-60  # A link under this counts as 0, because subnormal numbers are slow.
# A neuron keeps leaning its way by at least this. Rounding would otherwise bring the neurons of
# a symmetric formula to exactly 0, where no cooling can move them.
LEAN = 2.0**-21


@view
def sweep(network: Network, neurons: Neurons, informed: bool) -> None:
    """Update every neuron once: by INN if `informed`, or else by ANN."""
    wires, q, false, in_use = network.wires, neurons.q, neurons.false, neurons.in_use
    first_link = np.uint64(2 * len(network.neurons) + 1)
    for link in range(np.uint64(len(network.links))):
        _join(
            q,
            false,
            np.uint32(first_link + link),
            network.links[link]["a"],
            network.links[link]["b"],
        )

    coldness = load(neurons.coldness, 0)
    tilt = coldness * load(neurons.tilt, 0)
    neurons.tilts[0] = neurons.tilt_seed
    change = squares = like(q, 0.0)
    for group in range(np.uint64(len(network.groups) - 1)):
        first = np.uint64(network.groups[group])
        size = network.groups[group + ONE] - first
        for member in range(size):
            _find_field(wires, q, TWO * (first + member), informed, neurons.fields, member)
        for vector in range(size if q.ndim == 2 else ONE):
            tilted = coldness + tilt * signs(tilt, random.bits(neurons.tilts))
            _respond(neurons.packed, vector, tilted, informed, neurons.coins)

        for member in range(size):
            plain = TWO * (first + member)
            negated = plain + ONE
            v = load(neurons.fields.v, member)
            v = where(abs(v) < LEAN, LEAN * signs(q, false[plain]), v)
            change = maximum(change, abs(v - (load(q, negated) - load(q, plain))))
            squares += v * v
            store(q, plain, 0.5 - 0.5 * v)
            store(q, negated, 0.5 + 0.5 * v)

            true = to_bits(v > 0.0) & in_use
            if false[negated] != true or false[plain] != true ^ in_use:
                for row, lanes in ((plain, true ^ in_use), (negated, true)):
                    _turn(wires, false, row, lanes, neurons.broken, neurons.cost)

        if len(network.links):
            for literal in range(TWO * first, TWO * (first + size)):
                for pair in wires.pairs[wires.carries[literal] : wires.starts[literal + ONE]]:
                    _join(q, false, pair["b"], pair["a"], np.uint32(literal))
    store(neurons.change, 0, change)
    store(neurons.squares, 0, squares)


@view
def _find_field(
    wires: Wires, q: Float32s, plain: np.uint64, informed: bool, fields: Fields, member: int
) -> None:
    """INN: 2u = -Σ C w log(1 - p). ANN: 2u = Σ C w p."""
    if informed:
        a, logs_a, for_true = inn_terms(wires, q, plain)
        b, logs_b, for_false = inn_terms(wires, q, plain + ONE)
        store(fields.ratio, member, b / a)
        store(fields.sums, member, logs_b - logs_a)
        store(fields.for_true, member, for_true)
        store(fields.for_false, member, for_false)
    else:
        store(fields.sums, member, ann_terms(wires, q, plain) - ann_terms(wires, q, plain + ONE))


@inline
def _respond(fields: Fields, row: int, coldness: Vector, informed: bool, coins: UInt64s) -> None:
    """v = tanh(u / T), unless there are infinite terms: then the greater number wins, or a coin."""
    twice_u = load(fields.sums, row)
    if informed:
        twice_u += log(load(fields.ratio, row))
    v = tanh(0.5 * coldness * twice_u)
    if informed:
        for_true, for_false = load(fields.for_true, row), load(fields.for_false, row)
        coin = signs(v, random.bits(coins))
        forced = where(for_true > for_false, 1.0, where(for_true < for_false, -1.0, coin))
        v = where(for_true + for_false > 0.0, forced, v)
    store(fields.v, row, v)


@inline
def _turn(
    wires: Wires, false: LaneBits, row: np.uint64, lanes: int, broken: Int64s, cost: Int64s
) -> None:
    """Note the lanes in which a literal is now false, and count what that breaks or mends.

    There are no true counts here, as there are in the local searches: two rows of bits tell for
    all the tries at once whether the rest of a clause is false.
    """
    turned = false[row] ^ lanes
    false[row] = lanes
    for at in span(wires.starts, row):
        decided = turned & false[wires.pairs[at]["a"]] & false[wires.pairs[at]["b"]]
        while decided:
            lane = trailing_zeros(decided)
            decided &= decided - 1
            step = 1 if lanes >> lane & 1 else -1
            if len(wires.weights) and wires.weights[at] != HARD:
                cost[lane] += step * wires.weights[at]
            else:
                broken[lane] += step


@inline
def _join(q: Float32s, false: LaneBits, link: np.uint32, a: np.uint32, b: np.uint32) -> None:
    both = load(q, a) * load(q, b)
    store(q, link, where(both > NEGLIGIBLE, both, 0.0))
    false[link] = false[a] & false[b]
