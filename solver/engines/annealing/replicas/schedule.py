"""How the temperature falls through an anneal, and how the anneal is cut into slices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s
from solver.engines.annealing.fitting import progress_until
from solver.engines.annealing.replicas.landscape import Landscape
from solver.run.log import Log
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE

# An anneal with selection is cut into about this many slices, and selects after each.
CLAUSE_STAGES, GLASS_STAGES = 64, 512
MIN_STAGE_SWEEPS, MIN_GLASS_STAGE_TICKS = 8, 1e6
QUENCH = np.zeros(3)  # The last sweeps, at a temperature of 0.


class Cooling(NamedTuple):
    """The temperature falls linearly from `hot` to `cold`."""

    hot: float
    cold: float

    def temperatures(self, progress: Float64s) -> Float64s:
        return self.hot + progress * (self.cold - self.hot)


def counted(landscape: Landscape, sweeps: int, selective: bool = False) -> Iterator[Float64s]:
    """For each slice, how far through the anneal its sweeps are, from 0 to 1."""
    step = _sweeps_per_slice(landscape, sweeps, selective)
    return (np.arange(at, min(at + step, sweeps)) / sweeps for at in range(0, sweeps, step))


def fitted(landscape: Landscape, log: Log, deadline: float) -> Iterator[Float64s]:
    """As `counted`, for an anneal that is to end when the log's clock shows `deadline`."""
    left = int((deadline - log.seconds) * 1e9 / landscape.ticks_per_sweep)
    step = min(_sweeps_per_slice(landscape, left, selective=True), max(1, left // 8))
    return progress_until(log, deadline, step)


def _sweeps_per_slice(landscape: Landscape, sweeps: int, selective: bool) -> int:
    wanted = sweeps // CLAUSE_STAGES if selective else sweeps
    if selective and landscape.glass:
        wanted = max(sweeps // GLASS_STAGES, int(MIN_GLASS_STAGE_TICKS / landscape.ticks_per_sweep))
    fitting = max(1, int(SLICE / landscape.ticks_per_sweep))
    return min(fitting, MAX_SWEEPS_PER_SLICE, max(MIN_STAGE_SWEEPS, wanted))
