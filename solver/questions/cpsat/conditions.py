"""Choices of values as CP-SAT's constraints."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.engines.exact.cpsat.text import linear
from solver.model.flat import Flat
from solver.problems.nodes import NONE
from solver.problems.question import Choices


def between(flat: Flat, variable: int, low: int, high: int, only_if: Sequence[int] = ()) -> str:
    """The variable's index is from `low` to `high`."""
    if (first := flat.indicators.item(variable)) == NONE:
        return linear([variable], [1], [low, high], only_if)
    indicators = list(range(first + low, first + high + 1))
    return linear(indicators, [1] * len(indicators), [1, 1], only_if)


def each_choice(flat: Flat, choices: Choices, first_guard: int | None = None) -> Iterator[str]:
    """With `first_guard`, each holds only if a variable does, and those are numbered from it."""
    pairs = zip(choices.variables.tolist(), choices.values.tolist(), strict=True)
    for place, (variable, index) in enumerate(pairs):
        guard = [] if first_guard is None else [first_guard + place]
        yield between(flat, variable, index, index, guard)


def runs(choices: Choices) -> Iterator[tuple[int, int, int]]:
    """Each variable with the ends of a run of its indices, for choices that are in rising order."""
    is_cut = (np.diff(choices.variables) != 0) | (np.diff(choices.values) != 1)
    firsts, lasts = choices.at(np.flatnonzero(np.append(True, is_cut))), np.append(is_cut, True)
    ends = firsts.variables, firsts.values, choices.values[lasts]
    return zip(*(each.tolist() for each in ends), strict=True)
