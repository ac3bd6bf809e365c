"""Variables kept in order of what their flips would gain, so that the best is found at once."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, UInt32s
from solver.kernels.jit import inline


class Ranking(NamedTuple):
    """The variables in rising order of gain. A gain that changes by 1 costs one swap."""

    levels: Int32s  # Each variable's gain, plus an offset that keeps it from being negative.
    order: UInt32s
    places: UInt32s
    starts: UInt32s  # Level l is `order[starts[l]:starts[l + 1]]`.

    @classmethod
    def of(cls, gains: Int32s, reach: int) -> Self:
        """No gain will ever be further from 0 than `reach`."""
        levels = gains + np.int32(reach)
        order = np.argsort(levels, kind="stable").astype(np.uint32)
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        starts = np.searchsorted(levels[order], np.arange(2 * reach + 2)).astype(np.uint32)
        return cls(levels, order, places, starts)


@inline
def lift(ranking: Ranking, variable: int) -> None:
    ranking.levels[variable] += 1
    level = np.uint32(ranking.levels[variable])
    ranking.starts[level] -= 1
    _move(ranking, variable, ranking.starts[level])


@inline
def lower(ranking: Ranking, variable: int) -> None:
    level = np.uint32(ranking.levels[variable])
    ranking.levels[variable] -= 1
    _move(ranking, variable, ranking.starts[level])
    ranking.starts[level] += 1


@inline
def _move(ranking: Ranking, variable: int, place: int) -> None:
    other, vacated = ranking.order[place], ranking.places[variable]
    ranking.order[vacated], ranking.places[other] = other, vacated
    ranking.order[place], ranking.places[variable] = variable, place
