"""INN's sweep as a textbook gives it: float64, a log for each literal, clauses reached by index."""

import math
import time

import numpy as np

from solver.arrays import Float64s
from solver.kernels.jit import kernel
from solver.layouts.clauses import Clauses, Occurrences, find_occurrences, normalise
from solver.problems import Formula


def seconds_per_sweep(formula: Formula, sweeps: int) -> float:
    """The CPU time of a sweep, over the paper's range of temperatures."""
    clauses = normalise(formula)
    occurrences = find_occurrences(clauses)
    v = np.random.default_rng(0).uniform(-0.01, 0.01, formula.variables)
    _sweep(clauses, occurrences, v, 3.0)
    began = time.thread_time()
    for temperature in np.geomspace(3.0, 0.5, sweeps):
        _sweep(clauses, occurrences, v, temperature)
    return (time.thread_time() - began) / sweeps


@kernel
def _sweep(clauses: Clauses, occurrences: Occurrences, v: Float64s, temperature: float) -> None:
    for i in range(len(v)):
        u, lead, infinite = 0.0, 0, False
        for literal, sign in ((2 * i, 1), (2 * i + 1, -1)):
            for at in range(occurrences.starts[literal], occurrences.starts[literal + 1]):
                m = occurrences.items[at]
                p = 1.0
                for place in range(clauses.lists.starts[m], clauses.lists.starts[m + 1]):
                    other = clauses.lists.items[place]
                    if other != literal:
                        p *= (1 - (1 - 2 * (other & 1)) * v[other >> 1]) / 2
                if p == 1:
                    lead, infinite = lead + sign, True
                else:
                    u -= sign * math.log(1 - p) / 2
        if infinite:
            v[i] = np.sign(lead) if lead else np.sign(np.random.random() - 0.5)
        else:
            v[i] = math.tanh(u / temperature)
