"""Fit an anneal to the clock. One that counted its sweeps would end hot on a busy machine."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Float64s
from solver.run.log import Log


def progress_until(log: Log, deadline: float, sweeps: int, spare: int = 1) -> Iterator[Float64s]:
    """For each slice of so many sweeps, how far through the anneal they are, from 0 to 1.

    The time of `spare` slices is left over before the deadline, for a quench.
    """
    began = now = log.seconds
    slices, pace = 0, 0.0
    while (end := deadline - spare * pace) > now + pace:
        yield (now - began + pace * np.arange(sweeps) / sweeps) / (end - began)
        slices, now = slices + 1, log.seconds
        pace = (now - began) / slices
