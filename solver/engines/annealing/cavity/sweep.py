"""Update the pulls of clauses on their literals, a vector of clauses at a time.

A variable that no other clause pulls on is free to satisfy this one. Survey propagation counts on
that in full, and belief propagation not at all. SLACK sets a point between the two (Aurell, Gordon
and Kirkpatrick, 2004).
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Float32s, UInt32s
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import Lists, nth
from solver.kernels.maths import exp, log, maximum
from solver.kernels.vectors import WIDTH, like, load, store

ROWS = 4  # Vectors of clauses in a block. With fewer, a vector would wait for its lanes' stores.
BLOCK = ROWS * WIDTH
SLACK = 0.8
LEAST_CHANCE = 1e-7  # That a clause holds. It bounds a pull.
STRONGEST_FIELD = np.float32(30)


class State(NamedTuple):
    """Clauses stand in blocks. A block has the first literal of each, then the second, and so on.

    Short clauses are filled up with the literal after the last variable's, which is always false.
    """

    literals: UInt32s
    weights: Float32s  # A table of each clause's weight, in units of the typical field.
    pulls: Float32s  # A table of each clause's pull on each of its literals.
    totals: Float32s  # For each literal, the sum of its pulls and its momentum.
    momenta: Float32s  # For each literal.
    # Scratch tables with a lane for each literal of a block.
    same: Float32s
    opposed: Float32s


@kernel
def fill_blocks(clauses: Lists, length: int, literals: UInt32s) -> None:
    for m in range(len(clauses.starts) - 1):
        first = m // BLOCK * BLOCK * length + m % BLOCK
        for place, literal in enumerate(nth(clauses, m)):
            literals[np.uint64(first + place * BLOCK)] = literal


@kernel
def update(state: State, coldness: float, first: int, end: int) -> None:
    """Update some blocks. `coldness` is one over the temperature."""
    rows, totals = np.uint64(len(state.same)), state.totals
    for block in range(np.uint64(first), np.uint64(end)):
        literals = state.literals[block * rows * np.uint64(WIDTH) :]
        for row in range(rows):
            for lane in range(np.uint64(WIDTH)):
                literal = literals[row * np.uint64(WIDTH) + lane]
                state.same[row, lane] = totals[literal]
                state.opposed[row, lane] = totals[literal ^ np.uint32(1)]
        _update_block(state, coldness, np.int64(block))
        for row in range(rows):
            for lane in range(np.uint64(WIDTH)):
                totals[literals[row * np.uint64(WIDTH) + lane]] += state.same[row, lane]


@inline
def _update_block(state: State, coldness: float, block: np.int64) -> None:
    """From the totals in `same` and `opposed`. Leaves the change of each pull in `same`."""
    same, opposed, rows = state.same, state.opposed, len(state.same)
    for row in range(rows):
        against = load(opposed, row)
        support = load(same, row) - load(state.pulls, block * rows + row)
        held = 1.0 - SLACK * exp(0.0 - against)
        store(opposed, row, held / (held + exp(support - against)))  # The chance of being false.
    for column in range(ROWS):
        behind = 1.0 - exp(load(state.weights, block * ROWS + column) * -coldness)
        for row in range(column, rows, ROWS):
            store(same, row, behind)
            behind *= load(opposed, row)
        ahead = like(same, 1.0)
        for row in range(rows - ROWS + column, -1, -ROWS):
            pull = 0.0 - log(maximum(1.0 - load(same, row) * ahead, like(same, LEAST_CHANCE)))
            store(same, row, pull - load(state.pulls, block * rows + row))
            store(state.pulls, block * rows + row, pull)
            ahead *= load(opposed, row)


@kernel
def reinforce(state: State, share: np.float32) -> None:
    """Feed a share of each variable's field back to it, so that it makes up its mind."""
    totals, momenta, zero = state.totals, state.momenta, np.float32(0)
    for i in range(np.uint64(len(momenta) // 2)):
        plain, negated = np.uint64(2) * i, np.uint64(2) * i + np.uint64(1)
        field = share * min(max(totals[plain] - totals[negated], -STRONGEST_FIELD), STRONGEST_FIELD)
        for literal, momentum in ((plain, max(field, zero)), (negated, max(-field, zero))):
            totals[literal] += momentum - momenta[literal]
            momenta[literal] = momentum
