"""Plain simulated annealing, the baseline that `auto` has to beat.

It makes Metropolis sweeps in order, keeps each flip's gain up to date, takes its thresholds from a
table of exponential variates, and cools linearly over the whole time.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.arrays import Float32s, UInt8s, UInt32s
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists, nth
from solver.layouts.clauses import Clauses, count_true, find_occurrences, normalise
from solver.problems import WeightedFormula

COLD = 0.1  # In mean weights, as every temperature here is.
SPARE_VARIATES = 2**16
VARIABLES_PER_READING = 200_000  # How many are swept between two readings of the clock.
Sweeps = Callable[[Float32s, UInt32s, float], None]


def anneal(problem: WeightedFormula, hot: float, seconds: float, seed: int) -> UInt8s:
    """The last assignment of an anneal from `hot`. Every clause must be soft."""
    deadline, rng = time.perf_counter() + seconds, np.random.default_rng(seed)
    clauses = normalise(problem.formula)
    weights = problem.weights[clauses.origins].astype(np.float32)
    unit = float(weights.mean())
    values = rng.integers(2, size=clauses.variables, dtype=np.uint8)
    sweeps = _prepare(clauses, weights, values)
    variates = rng.standard_exponential(len(values) + SPARE_VARIATES, np.float32)
    count, began = max(1, VARIABLES_PER_READING // len(values)), time.perf_counter()
    while (left := deadline - time.perf_counter()) > 0:
        offsets = rng.integers(SPARE_VARIATES, size=count, dtype=np.uint32)
        sweeps(variates, offsets, unit * (COLD + (hot - COLD) * left / (deadline - began)))
    sweeps(variates, np.zeros(2, np.uint32), 0.0)
    return values


def _prepare(clauses: Clauses, weights: Float32s, values: UInt8s) -> Sweeps:
    state = np.zeros((len(weights), 2), np.uint32)
    state[:, 0] = count_true(clauses, values)
    gains = np.zeros(len(values), np.float32)
    _count_gains(clauses.lists, weights, values, state, gains)
    arguments = clauses.lists, find_occurrences(clauses), weights, state, gains, values
    return partial(_sweep_clauses, *arguments)


@kernel
def _count_gains(
    clauses: Lists, weights: Float32s, values: UInt8s, state: UInt32s, gains: Float32s
) -> None:
    """A clause's state is how many literals are true, and the XOR of their variables."""
    for m in range(len(weights)):
        for literal in nth(clauses, m):
            if values[literal >> 1] != literal & 1:
                state[m, 1] ^= literal >> 1
            elif state[m, 0] == 0:
                gains[literal >> 1] += weights[m]
        if state[m, 0] == 1:
            gains[state[m, 1]] -= weights[m]


@kernel
def _sweep_clauses(
    clauses: Lists,
    occurrences: Lists,
    weights: Float32s,
    state: UInt32s,
    gains: Float32s,
    values: UInt8s,
    variates: Float32s,
    offsets: UInt32s,
    temperature: float,
) -> None:
    for offset in offsets:
        for i in range(np.uint32(len(values))):
            gain = gains[i]
            if -gain > np.float32(temperature) * variates[offset + i]:
                continue
            made_true = np.uint32(2 * i + values[i])
            values[i] ^= 1
            for m in nth(occurrences, made_true):
                if state[m, 0] == 0:
                    for literal in nth(clauses, m):
                        gains[literal >> 1] -= weights[m]
                elif state[m, 0] == 1:
                    gains[state[m, 1]] += weights[m]
                state[m, 0] += 1
                state[m, 1] ^= i
            for m in nth(occurrences, made_true ^ np.uint32(1)):
                state[m, 0] -= 1
                state[m, 1] ^= i
                if state[m, 0] == 0:
                    for literal in nth(clauses, m):
                        gains[literal >> 1] += weights[m]
                elif state[m, 0] == 1:
                    gains[state[m, 1]] -= weights[m]
            gains[i] = -gain
