"""The best assignment of a local search, kept without copying it."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, UInt32s, Values
from solver.kernels.jit import inline


class Trail(NamedTuple):
    """The best assignment so far and the flips made since, so that a new best costs no copy."""

    best: Values
    flips: UInt32s
    length: Int64s  # One number. It keeps counting once `flips` is full.

    @classmethod
    def at(cls, values: Values) -> Self:
        return cls(values.copy(), np.zeros(len(values) // 8 + 1, np.uint32), np.zeros(1, np.int64))


@inline
def note_flip(trail: Trail, variable: int) -> None:
    length = trail.length[0]
    if length < len(trail.flips):
        trail.flips[np.uint64(length)] = variable
    trail.length[0] = length + 1


@inline
def keep_as_best(trail: Trail, values: Values) -> None:
    if trail.length[0] <= len(trail.flips):
        for variable in trail.flips[: trail.length[0]]:
            trail.best[variable] = values[variable]
    else:
        for variable in range(len(values)):
            trail.best[variable] = values[variable]
    trail.length[0] = 0
