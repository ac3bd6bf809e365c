"""Clauses of one or two variables as a quadratic form: a cut, a spin glass or a QUBO.

Setting variable i true rather than false saves `biases[i]`, and the coupling of each neighbour
that is true. All the clauses on one pair of variables add up to a single coupling.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Float64s, UInt32s
from solver.kernels.lists import Lists, starts_of
from solver.layouts.clauses import Clauses


class Couplings(NamedTuple):
    """Variables are numbered by their places in the sweep."""

    places: UInt32s  # The place of each variable of the clauses.
    neighbours: Lists
    strengths: Float32s  # The coupling to each of `neighbours.items`.
    biases: Float32s

    @classmethod
    def of(cls, clauses: Clauses, weights: Float64s) -> Self:
        count = clauses.variables
        first, last = (
            clauses.literals[clauses.starts[:-1]],
            clauses.literals[clauses.starts[1:] - 1],
        )
        i, j = (first >> 1).astype(np.int64), (last >> 1).astype(np.int64)
        sign_i, sign_j = 1.0 - 2 * (first & 1), 1.0 - 2 * (last & 1)
        binary = i != j
        # A literal matters while the other one is false, as a plain one is until it is set.
        biases = np.bincount(i, sign_i * weights * (~binary | (sign_j > 0)), count)
        biases += np.bincount(j, sign_j * weights * (binary & (sign_i > 0)), count)

        keys = np.minimum(i, j) << 32 | np.maximum(i, j)
        pairs, pair_of = np.unique(keys[binary], return_inverse=True)
        sums = np.bincount(pair_of, (-sign_i * sign_j * weights)[binary], len(pairs))
        pairs, sums = pairs[sums != 0], sums[sums != 0]
        ends = np.stack([pairs >> 32, pairs & 0xFFFFFFFF])

        # Variables with as many neighbours go together, so the CPU predicts where each loop ends.
        degrees = np.bincount(ends.ravel(), minlength=count)
        order = np.argsort(np.minimum(degrees, 255).astype(np.uint8), kind="stable")
        places = np.empty(count, np.uint32)
        places[order] = np.arange(count)
        ends = places[ends]
        at = Lists.grouped(ends.ravel(), np.arange(ends.size, dtype=np.uint32), count).items
        neighbours = Lists(ends[::-1].ravel()[at], starts_of(degrees[order]))
        strengths = np.tile(sums.astype(np.float32), 2)[at]
        return cls(places, neighbours, strengths, biases[order].astype(np.float32))
