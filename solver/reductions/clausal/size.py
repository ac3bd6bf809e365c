"""How well a flat model suits clauses, told without encoding it."""

import numpy as np

from solver.arrays import Float64s
from solver.model.flat import Flat
from solver.problems.nodes import UNLIMITED, WITHIN

SMALL_COUNT = 4  # How far the limit of a count may be from the end of its range.
PER_NODE = 12  # The literals of a diagram's node. An adder has about those of SMALL_COUNT nodes.


def slacks(flat: Flat) -> Float64s:
    """For each sum but the objective, 0 if it is a clause, 1 for "at most one", and so on.

    It is infinite for a sum that is not a count of conditions.
    """
    end, sums = flat.terms.starts[-2], flat.objective
    owners, columns = flat.terms.owners()[:end], flat.terms.items[:end]
    coefficients, lengths = flat.coefficients[:end], flat.terms.lengths[:-1]
    highs = np.bincount(owners, coefficients > 0, sums)
    found = np.zeros(sums)
    for needed, limits in (
        (flat.mins[:-1] - (highs - lengths), flat.mins[:-1]),
        (highs - flat.maxes[:-1], flat.maxes[:-1]),
    ):
        slack = np.minimum(needed - 1, lengths - needed)
        found = np.maximum(found, np.where(np.abs(limits) < UNLIMITED, slack, 0))
    numeric = (np.abs(coefficients) > 1) | (flat.highs[columns] > 1) | (flat.lows[columns] < 0)
    found[owners[numeric]] = np.inf
    found[: flat.operands[-1]][flat.operations[flat.owners[: flat.operands[-1]]] > WITHIN] = np.inf
    return found


def estimate_literals(flat: Flat) -> float:
    widths = np.ceil(np.log2(flat.highs - flat.lows + 1.0))
    digits = widths[flat.terms.items] * np.bitwise_count(flat.coefficients)
    per_sum = np.bincount(flat.terms.owners(), digits, len(flat.weights))[:-1]
    literals = per_sum @ (1 + PER_NODE * np.minimum(slacks(flat), SMALL_COUNT))
    operands = np.diff(flat.operands).astype(float)
    steps = widths**2 * operands
    adders = steps[flat.operations > WITHIN].sum()
    return float(literals + PER_NODE * (SMALL_COUNT * adders + widths.sum()))
