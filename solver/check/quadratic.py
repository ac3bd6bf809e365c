"""Work out energies exactly, from a quadratic problem's entries as they were read."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Values
from solver.problems.quadratic import Ising, MaxCut, Quadratic, Qubo, layers

TERMS_AT_ONCE = 2**18  # Bounds the scratch memory.


def costs(problem: Quadratic, rows: Values) -> list[int]:
    """The cost of the assignment in each row."""
    if not 0 <= rows.min(initial=0) <= rows.max(initial=0) <= 1:
        raise RuntimeError("an engine gave a variable a value that it cannot have")
    states = np.ascontiguousarray(np.array(problem.states, np.int8)[rows.T])
    step = max(1, TERMS_AT_ONCE // max(len(rows), 1))
    sums = [np.full(len(rows), problem.offset)]
    for layer in layers(problem.coefficients):
        sums.append(np.zeros(len(rows)))
        for first in range(0, problem.clauses, step):
            factors = _factors(problem, problem.pairs[first : first + step], states)
            sums[-1] += np.einsum("e,er->r", layer[first : first + step], factors)
    objectives = map(math.fsum, np.transpose(sums).tolist())
    return [problem.cost_of(problem.sense * each) for each in objectives]


def _factors(problem: Quadratic, pairs: Values, states: NDArray[np.int8]) -> NDArray[np.float64]:
    """For each entry and each assignment, what the coefficient is multiplied by."""
    one, other = states.take(pairs[:, 0], axis=0), states.take(pairs[:, 1], axis=0)
    match problem:
        case Qubo() | Ising():
            other[pairs[:, 0] == pairs[:, 1]] = 1
            return (one * other).astype(np.float64)
        case MaxCut():
            return np.not_equal(one, other).astype(np.float64)
    raise TypeError(f"no check for {type(problem).__name__}")
