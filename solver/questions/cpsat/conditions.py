"""Choices of values as CP-SAT's constraints."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Int64s
from solver.engines.exact.cpsat.proto import linear
from solver.layouts.flat import NONE, Flat
from solver.problems.question import Choices


def among(flat: Flat, variable: int, indices: Int64s, only_if: Sequence[int] = ()) -> str:
    """The variable is at one of these indices, which are in rising order."""
    if (first := flat.indicators.item(variable)) != NONE:
        return linear((first + indices).tolist(), [1] * len(indices), [1, 1], only_if)
    gaps = np.diff(indices) > 1
    ends = np.column_stack([indices[np.append(True, gaps)], indices[np.append(gaps, True)]])
    return linear([variable], [1], ends.ravel().tolist(), only_if)


def each_choice(flat: Flat, choices: Choices, first_guard: int | None = None) -> Iterator[str]:
    """With `first_guard`, each holds only if a variable does, and those are numbered from it."""
    for place, variable in enumerate(choices.variables.tolist()):
        guard = [] if first_guard is None else [first_guard + place]
        yield among(flat, variable, choices.values[place : place + 1], guard)


def by_variable(choices: Choices) -> Iterator[tuple[int, Int64s]]:
    """Each variable with its values, for choices in which a variable's lie side by side."""
    cuts = np.flatnonzero(np.diff(choices.variables)) + 1
    variables = choices.variables[np.append(0, cuts)].tolist()
    return zip(variables, np.split(choices.values, cuts), strict=True)
