"""What the clauses that hold one literal add to its neuron's field."""

import numpy as np

from solver.arrays import Float32s
from solver.engines.annealing.binary.network import LOOKAHEAD, Wires
from solver.engines.annealing.binary.weights import SOFTNESS
from solver.kernels.jit import inline
from solver.kernels.lists import span
from solver.kernels.maths import log
from solver.kernels.vectors import Vector, like, load, prefetch, to_bits, where
from solver.problems import HARD

UNDERFLOW = 2.0**-120  # Near the least normal float32, 2^-126.
CACHED = 2**19  # Looking ahead pays in a table of more numbers than this, which is 2 MB.


@inline
def ann_terms(wires: Wires, q: Float32s, row: np.uint64) -> Vector:
    """Σ w p"""
    chances = like(q, 0.0)
    for at in span(wires.starts, row):
        chances += _strength(wires, at) * _p(wires, q, at)
    return chances


@inline
def inn_terms(wires: Wires, q: Float32s, row: np.uint64) -> tuple[Vector, Vector, Vector]:
    """Σ w log(1 - p), as log(product) + logs, and apart from it the Σ w of the terms with p = 1.

    The product saves a log for each term. Where there are weights, or where it underflows, it is
    left at 1 and the logs are summed instead.
    """
    product = logs = infinite = like(q, 0.0)
    if not len(wires.strengths):
        product = like(q, 1.0)
        for at in span(wires.starts, row):
            p = _p(wires, q, at)
            certain = where(p == 1.0, 1.0, 0.0)
            product *= 1.0 - p + certain
            infinite += certain
    lost = product < UNDERFLOW
    if not to_bits(lost):
        return product, logs, infinite

    infinite = like(q, 0.0)
    for at in span(wires.starts, row):
        soft = len(wires.weights) > 0 and wires.weights[at] != HARD
        p = _p(wires, q, at) * np.float32(SOFTNESS if soft else 1)
        certain = where(p == 1.0, 1.0, 0.0)
        logs += _strength(wires, at) * log(1.0 - p + certain)
        infinite += _strength(wires, at) * certain
    return where(lost, 1.0, product), where(lost, logs, 0.0), infinite


@inline
def _p(wires: Wires, q: Float32s, at: int) -> Vector:
    """The chance that all the other literals of an occurrence's clause are false."""
    if q.size > CACHED:
        later = wires.pairs[at + np.uint64(LOOKAHEAD)]
        prefetch(q, later["a"])
        prefetch(q, later["b"])
    return load(q, wires.pairs[at]["a"]) * load(q, wires.pairs[at]["b"])


@inline
def _strength(wires: Wires, at: int) -> np.float32:
    strength: np.float32 = wires.strengths[at] if len(wires.strengths) else np.float32(1)
    return strength
