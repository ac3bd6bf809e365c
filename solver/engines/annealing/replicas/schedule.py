"""How the temperature falls through an anneal, and how the anneal is cut into slices."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s
from solver.engines.annealing.fitting import progress_until
from solver.engines.annealing.replicas.landscape import Landscape
from solver.run.log import Log
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE

STAGES = 64  # An anneal is cut into about this many slices, or more if they would be too long.
MIN_STAGE_SWEEPS = 8
QUENCH = np.zeros(3)  # The last sweeps, at a temperature of 0.


class Cooling(NamedTuple):
    """The temperature falls linearly from `hot` to `cold`, and the pull fades to nothing."""

    hot: float
    cold: float
    pull: float = 0.0  # How strongly each replica's vote draws the others to its value.

    @classmethod
    def suiting(cls, landscape: Landscape, sweeps: float) -> Self:
        if landscape.glass:
            return cls(0.33, 0.055)
        # Replicas that pull together settle in fewer sweeps, but not as deep.
        return cls(0.29, 0.07, min(0.015, 4 / sweeps))

    def temperatures(self, progress: Float64s) -> Float64s:
        return self.hot + progress * (self.cold - self.hot)


def counted(landscape: Landscape, sweeps: int, stages: int = STAGES) -> Iterator[Float64s]:
    """For each slice, how far through the anneal its sweeps are, from 0 to 1."""
    step = _sweeps_per_slice(landscape, sweeps // stages)
    return (np.arange(at, min(at + step, sweeps)) / sweeps for at in range(0, sweeps, step))


def fitted(landscape: Landscape, log: Log, deadline: float) -> Iterator[Float64s]:
    """As `counted`, for an anneal that is to end when the log's clock shows `deadline`."""
    left = int((deadline - log.seconds) * 1e9 / landscape.ticks_per_sweep)
    return progress_until(log, deadline, _sweeps_per_slice(landscape, left // STAGES))


def _sweeps_per_slice(landscape: Landscape, wanted: int) -> int:
    fitting = max(1, int(SLICE / landscape.ticks_per_sweep))
    return min(fitting, MAX_SWEEPS_PER_SLICE, max(MIN_STAGE_SWEEPS, wanted))
