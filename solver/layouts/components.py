"""The connected components of a problem: sets of variables that no constraint joins."""

import numpy as np

from solver.arrays import Int32s, UInt32s
from solver.kernels.forest import find_root
from solver.kernels.jit import kernel
from solver.kernels.lists import span


def find_components(variables: int, mentions: Int32s, starts: UInt32s) -> UInt32s:
    """For each variable, the lowest one in its component. `starts` divides the constraints."""
    roots = np.arange(variables, dtype=np.uint32)
    _join(roots, mentions, starts)
    return roots


@kernel
def _join(parents: UInt32s, mentions: Int32s, starts: UInt32s) -> None:
    for constraint in range(len(starts) - 1):
        for at in span(starts, constraint):
            first = find_root(parents, mentions[starts[constraint]])
            other = find_root(parents, mentions[at])
            parents[max(first, other)] = min(first, other)
    for variable in range(len(parents)):
        parents[variable] = parents[parents[variable]]
