"""What both readers do with a problem's entries once they have them."""

import sys
from collections.abc import Sequence

import numpy as np

from solver.arrays import Float64s, Int64s, Integers
from solver.errors import Unsupported
from solver.formats.reading import Reading, counted, past_limit
from solver.limits import Limits
from solver.problems import MaxCut, Quadratic

MAX_MAGNITUDE = sys.float_info.max * (1 - 2**-20)  # The margin is for the rounding of that sum.


def check_entries(count: int, limits: Limits) -> None:
    if 2 * count > limits.max_literals:
        fault = "There are too many entries (each counts as 2 literals)"
        raise past_limit(fault, limits, "max_literals")


def numbered(ends: Int64s) -> tuple[Sequence[int], Integers]:
    """The labels that occur, in rising order, and the place of each end among them."""
    labels, places = np.unique(ends, return_inverse=True)
    if len(labels) and labels[-1] - labels[0] >= len(labels):
        return labels.tolist(), places
    first = int(labels[0]) if len(labels) else 0
    return range(first, first + len(labels)), places


def assemble(
    kind: type[Quadratic],
    labels: Sequence[int | str],
    pairs: Integers,
    coefficients: Float64s,
    offset: float,
    limits: Limits,
) -> Reading:
    if len(labels) > limits.max_variables:
        raise past_limit(f"There are {len(labels):,} variables", limits, "max_variables")
    pairs, warnings = pairs.reshape(-1, 2).astype(np.int32), []
    if kind is MaxCut:
        loops = pairs[:, 0] == pairs[:, 1]
        if count := np.count_nonzero(coefficients[loops]):
            warnings.append(f"Passed over {counted(int(count), 'self-loop')}, which no cut has.")
        coefficients = np.where(loops, 0.0, coefficients)
    problem = kind(labels, pairs, coefficients + 0.0, offset + 0.0)  # A zero loses its minus sign.
    if problem.magnitude > MAX_MAGNITUDE:
        raise Unsupported(
            "The sizes of the values add up to more than a double holds, about 1.8e308, so an "
            "energy might not be finite. Scale them down."
        )
    return Reading(problem, tuple(warnings))
