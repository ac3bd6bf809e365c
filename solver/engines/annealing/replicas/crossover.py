"""Partition crossover: take from another assignment each region in which it is better.

The variables on which two assignments differ fall into regions that share no clause, so each
region can be judged alone. On a sparse problem, every replica is the best somewhere.
"""

import numpy as np

from solver.arrays import UInt8s, UInt32s
from solver.engines.annealing.replicas.couplings import Couplings
from solver.kernels.jit import kernel
from solver.kernels.lists import span

AGREES, DIFFERS, REACHED = 0, 1, 2


def cross(couplings: Couplings, values: UInt8s, other: UInt8s) -> None:
    """Improve `values` in place. Both are in the order of the sweep."""
    region = np.empty(len(values), np.uint32)
    # A cut and its mirror image cost the same, so the regions that agree are as good a source.
    for source in (other, other ^ 1):
        _take_regions(couplings, values, (values ^ source).astype(np.uint8), region)


@kernel
def _take_regions(couplings: Couplings, values: UInt8s, marks: UInt8s, region: UInt32s) -> None:
    for seed in range(len(values)):
        if marks[seed] != DIFFERS:
            continue
        marks[seed], region[0] = REACHED, seed
        size, done, saving = 1, 0, 0.0
        while done < size:
            i = region[done]
            done += 1
            field = np.float64(couplings.biases[i])
            for at in span(couplings.neighbours.starts, i):
                j = couplings.neighbours.items[at]
                # A neighbour that flips too counts as half true: the mean of before and after.
                field += couplings.strengths[at] * (0.5 if marks[j] != AGREES else values[j])
                if marks[j] == DIFFERS:
                    marks[j], region[size] = REACHED, j
                    size += 1
            saving += -field if values[i] else field
        if saving > 0:
            for i in region[:size]:
                values[i] ^= 1
