"""The energy and entropy of one try after a sweep, for the trace. Measuring changes nothing."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Float32s, Records
from solver.engines.annealing.binary.network import Network
from solver.engines.annealing.binary.weights import SOFTNESS
from solver.kernels.jit import kernel
from solver.kernels.maths import log
from solver.kernels.vectors import WIDTH, load, new_table, total, where
from solver.problems import HARD


class Gauges(NamedTuple):
    """Room to lay one lane out in full vectors. The padding is zeros, which add nothing."""

    triples: Records
    strengths: Float32s
    softness: Float32s
    broken: Float32s  # H_m
    false: Float32s  # (1 - v_i)/2


def new_gauges(network: Network, traced: bool) -> Gauges:
    clauses, neurons = (len(network.triples), len(network.neurons)) if traced else (0, 0)
    sizes = clauses, clauses, clauses, neurons
    gauges = Gauges(network.triples, *(new_table(math.ceil(n / WIDTH), WIDTH) for n in sizes))
    strengths, softness = gauges.strengths.ravel()[:clauses], gauges.softness.ravel()[:clauses]
    strengths[:] = softness[:] = 1
    if network.weighted and traced:
        strengths[:] = network.strengths
        softness[network.weights != HARD] = SOFTNESS
    return gauges


@kernel
def measure_energy(gauges: Gauges, q: Float32s, informed: bool) -> float:
    """INN: I = -Σ w log(1 - H_m). ANN: H = Σ w H_m. `q` is one lane's column."""
    broken = gauges.broken.flat
    for m in range(np.uint64(len(gauges.triples))):
        triple = gauges.triples[m]
        broken[m] = q[triple["a"]] * q[triple["b"]] * q[triple["c"]]
    energy = 0.0
    for row in range(len(gauges.broken)):
        term = load(gauges.broken, row)
        if informed:
            term *= load(gauges.softness, row)
            term = where(term == 1.0, math.inf, 0.0 - log(1.0 - term))
        energy += total(load(gauges.strengths, row) * term)
    return energy


@kernel
def measure_entropy(gauges: Gauges, q: Float32s, neurons: int) -> float:
    """S = -Σ (q log q + (1 - q) log(1 - q)), in nats."""
    false = gauges.false.flat
    for neuron in range(np.uint64(neurons)):
        false[neuron] = q[neuron + neuron]
    entropy = 0.0
    for row in range(len(gauges.false)):
        chance = load(gauges.false, row)  # Our log(0) is finite, so 0 log 0 comes out as 0.
        entropy -= total(chance * log(chance) + (1.0 - chance) * log(1.0 - chance))
    return min(entropy, neurons * math.log(2))
