"""Metropolis sweeps of WIDTH replicas at once, each of which is one bit of every word.

Except in a dense matrix, no gains are stored. A variable's field is summed afresh, with one masked
addition for all the replicas, so a sweep reads memory in order and has no branch on a flip.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Float32s, Float64s, Int64s, Number, UInt64s
from solver.engines.annealing.binary.network import Network
from solver.engines.annealing.replicas.couplings import Couplings, Matrix, SmallCouplings
from solver.kernels.jit import inline, kernel, signed, view
from solver.kernels.lists import span
from solver.kernels.masks import from_bits, to_floats
from solver.kernels.vectors import WIDTH, Vector, count_bits, like, load, store, to_bits, where

ONE, TWO = np.uint64(1), np.uint64(2)
BLOCK = 256  # Variables whose changes of energy are summed in float32.
VARIATE_BITS = 12
MULTIPLIER, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


class State(NamedTuple):
    false: NDArray[np.uint16]  # For each literal, then each link, the replicas where it is false.
    energies: Float64s  # The strength of the clauses that each replica breaks.
    heats: Float32s  # What the temperature is multiplied by for each variable.
    variates: Float32s  # Exponential variates. Each flip reads WIDTH of them from a random place.
    seed: UInt64s
    changes: Float32s  # A table of one row, through which the lanes reach `energies`.
    best: NDArray[np.uint16]  # `false` after the sweep of this call that had the lowest energy.
    best_at: Int64s  # That sweep, and the replica that had it.


class Steps(NamedTuple):
    """What one call is to do. The arrays have an item for each sweep."""

    temperatures: Float32s
    pull: np.float32  # The field with which each replica draws the others to its value.
    goal: float  # The sweeps stop once a replica has no more energy than this.
    lowest: Float64s  # Filled with the lowest energy of any replica after the sweep.


@kernel
def sweep_couplings(couplings: Couplings, state: State, steps: Steps) -> int:
    """Make the sweeps, or stop at one that takes a replica to the goal. Counts them."""
    false, neighbours, count = state.false, couplings.neighbours, np.uint64(len(state.heats))
    for sweep in range(len(steps.lowest)):
        temperature, seed = steps.temperatures[sweep], state.seed[0]
        for first in range(np.uint64(0), count, np.uint64(BLOCK)):
            change = like(state.changes, 0.0)
            for i in range(np.uint64(first), min(np.uint64(first + BLOCK), count)):
                field = like(change, couplings.biases[i])
                for at in span(neighbours.starts, i):
                    true = from_bits(false[TWO * neighbours.items[at] + ONE])
                    field = where(true, field + couplings.strengths[at], field)
                seed = seed * MULTIPLIER + INCREMENT
                change += _flip(state, i, field, temperature, steps.pull, seed)
            _add_changes(state, change)
        if _end_sweep(state, steps, sweep, seed):
            return sweep + 1
    return len(steps.lowest)


@kernel
def sweep_small(couplings: SmallCouplings, state: State, steps: Steps) -> int:
    """As `sweep_couplings`, but with no pull. Of `false`, it keeps up only the negated literals."""
    false, neighbours, count = state.false, couplings.neighbours, np.uint64(len(state.heats))
    table = couplings.true
    none = like(table, 0)
    for i in range(count):
        store(table, i, where(from_bits(false[TWO * i + ONE]), ~none, none))
    for sweep in range(len(steps.lowest)):
        temperature, seed = steps.temperatures[sweep], state.seed[0]
        for first in range(np.uint64(0), count, np.uint64(BLOCK)):
            change = like(state.changes, 0.0)
            for i in range(np.uint64(first), min(np.uint64(first + BLOCK), count)):
                field, true = like(table, couplings.biases[i]), load(table, i)
                for at in span(neighbours.starts, i):
                    field += load(table, neighbours.items[at]) & couplings.strengths[at]
                rise, seed = to_floats(true - (field ^ true)), seed * MULTIPLIER + INCREMENT
                variates = like(rise, state.variates[seed >> np.uint64(64 - VARIATE_BITS) :])
                flips = rise < variates * (temperature * state.heats[i])
                store(table, i, true ^ where(flips, ~none, none))
                false[TWO * i + ONE] ^= to_bits(flips)
                change += where(flips, rise, 0.0)
            _add_changes(state, change)
        if _end_sweep(state, steps, sweep, seed):
            return sweep + 1
    return len(steps.lowest)


@kernel
def sweep_matrix(matrix: Matrix, state: State, steps: Steps) -> int:
    """As `sweep_couplings`, where most pairs of variables are coupled."""
    count = np.uint64(len(state.heats))
    for i in range(count):  # The replicas may have been set or copied since the last call.
        _update_fields(matrix, state, i)
    for sweep in range(len(steps.lowest)):
        temperature, seed = steps.temperatures[sweep], state.seed[0]
        for first in range(np.uint64(0), count, np.uint64(BLOCK)):
            change = like(state.changes, 0.0)
            for i in range(np.uint64(first), min(np.uint64(first + BLOCK), count)):
                for replica in range(WIDTH):
                    matrix.column[0, replica] = matrix.fields[replica, i]
                seed = seed * MULTIPLIER + INCREMENT
                change += _flip(state, i, load(matrix.column, 0), temperature, steps.pull, seed)
                _update_fields(matrix, state, i)
            _add_changes(state, change)
        if _end_sweep(state, steps, sweep, seed):
            return sweep + 1
    return len(steps.lowest)


@inline
def _update_fields(matrix: Matrix, state: State, i: Number) -> None:
    true = np.uint64(state.false[TWO * i + ONE])
    flipped, matrix.true[i] = true ^ np.uint64(matrix.true[i]), true
    vectors = matrix.fields.shape[1] // WIDTH
    row = signed(i) * vectors
    while flipped:
        lowest = flipped & ~(flipped - ONE)
        flipped ^= lowest
        sign, own = np.float32(1 if true & lowest else -1), count_bits(lowest - ONE) * vectors
        for at in range(vectors):
            pull = load(matrix.strengths, row + at) * sign
            store(matrix.fields, own + at, load(matrix.fields, own + at) + pull)


@kernel
def sweep_clauses(network: Network, state: State, steps: Steps) -> int:
    """As `sweep_couplings`, for clauses of any length."""
    false, wires, count = state.false, network.wires, np.uint64(len(state.heats))
    for sweep in range(len(steps.lowest)):
        temperature, seed = steps.temperatures[sweep], state.seed[0]
        for at, link in enumerate(network.links):
            false[2 * len(state.heats) + 1 + at] = false[link["a"]] & false[link["b"]]
        for first in range(np.uint64(0), count, np.uint64(BLOCK)):
            change = like(state.changes, 0.0)
            for i in range(np.uint64(first), min(np.uint64(first + BLOCK), count)):
                plain, negated = TWO * i, TWO * i + ONE
                field = _at_stake(network, state, plain) - _at_stake(network, state, negated)
                seed = seed * MULTIPLIER + INCREMENT
                change += _flip(state, i, field, temperature, steps.pull, seed)
                if len(network.links):
                    for literal in (plain, negated):
                        for at in range(wires.carries[literal], wires.starts[literal + ONE]):
                            pair = wires.pairs[at]
                            false[pair["b"]] = false[pair["a"]] & false[literal]
            _add_changes(state, change)
        if _end_sweep(state, steps, sweep, seed):
            return sweep + 1
    return len(steps.lowest)


@view
def _at_stake(network: Network, state: State, literal: np.uint64) -> Vector:
    """The strength of the clauses that no other literal satisfies."""
    wires, stake = network.wires, like(state.changes, 0.0)
    for at in span(wires.starts, literal):
        alone = from_bits(state.false[wires.pairs[at]["a"]] & state.false[wires.pairs[at]["b"]])
        stake = where(alone, stake + wires.strengths[at], stake)
    return stake


@inline
def _flip(
    state: State, i: Number, field: Vector, temperature: float, pull: Number, seed: np.uint64
) -> Vector:
    """Flip where the rise in energy is under a random threshold. Returns the rise that was made."""
    true = state.false[TWO * i + ONE]
    is_true, votes = from_bits(true), np.float32(count_bits(np.uint64(true)))
    rise = where(is_true, field, 0.0 - field)
    majority = where(
        is_true, votes - np.float32(WIDTH / 2 + 0.5), np.float32(WIDTH / 2 - 0.5) - votes
    )
    variates = like(field, state.variates[seed >> np.uint64(64 - VARIATE_BITS) :])
    flips = rise < (variates * temperature - majority * pull) * state.heats[i]
    true ^= to_bits(flips)
    state.false[TWO * i + ONE], state.false[TWO * i] = true, ~true
    return where(flips, rise, 0.0)


@inline
def _add_changes(state: State, change: Vector) -> None:
    store(state.changes, 0, change)
    for replica in range(WIDTH):
        state.energies[replica] += state.changes[0, replica]


@inline
def _end_sweep(state: State, steps: Steps, sweep: int, seed: np.uint64) -> bool:
    """Keep the seed and any new best. Returns whether the goal is reached."""
    state.seed[0], leader = seed, 0
    for replica in range(WIDTH):
        if state.energies[replica] < state.energies[leader]:
            leader = replica
    lowest: float = state.energies[leader]
    steps.lowest[sweep] = lowest
    if not sweep or lowest < steps.lowest[state.best_at[0]]:
        state.best_at[0], state.best_at[1] = sweep, leader
        for row in range(np.uint64(len(state.best))):
            state.best[row] = state.false[row]
    return lowest <= steps.goal
