"""Disjoint sets, as trees in an array of parents."""

import numpy as np

from solver.arrays import Integers, Number
from solver.kernels.jit import inline


@inline
def find_root(parents: Integers, member: Number) -> np.uint32:
    at = np.uint32(member)
    while parents[at] != at:
        parents[at] = parents[parents[at]]
        at = parents[at]
    return at
