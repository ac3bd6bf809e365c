"""Take a population through one anneal, or through as many as fit a time limit."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s
from solver.engines.annealing.fitting import progress_until
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.population import Population
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Search

STAGES = 64  # An anneal is cut into at least this many slices, with a selection after each.
MIN_STAGE_SWEEPS = 8
QUENCH = np.zeros(3)  # The last sweeps, at a temperature of 0.
MIN_RECOMBINED_SWEEPS = 500  # A shorter anneal would cost less than the crossover.
FIRST_SWEEPS, GROWTH = 16, 4
EARLY_SHARE = 0.1  # The most of the time limit that the anneals before the fitted one may take.
LATE_SHARE = 0.15  # On a machine so busy that they pass this share, no more of them start.
FITTED_END = 0.97  # The share of the time limit at which the fitted anneal ends.
REFINING_HOT, REFINING_COLD = 0.45, 0.6  # As shares of a whole anneal's temperatures.


class Cooling(NamedTuple):
    """The temperature falls linearly from `hot` to `cold`, and the pull fades to nothing."""

    hot: float
    cold: float
    pull: float = 0.0  # How strongly each replica's vote draws the others to its value.

    @classmethod
    def suiting(cls, landscape: Landscape, sweeps: float) -> Self:
        if landscape.couplings:
            return cls(0.33, 0.055)
        # Replicas that pull together settle in fewer sweeps, but not as deep.
        return cls(0.29, 0.07, min(0.015, 4 / sweeps))


def anneal(population: Population, sweeps: int, cooling: Cooling | None = None) -> Search:
    cooling = cooling or Cooling.suiting(population.landscape, sweeps)
    step = _sweeps_per_slice(population, sweeps)
    slices = (np.arange(at, min(at + step, sweeps)) / sweeps for at in range(0, sweeps, step))
    yield from _follow(population, cooling, slices)


def anneal_within(population: Population, time_limit: float) -> Search:
    """Short anneals, so that a cancel has a good answer, and then one that takes all the rest.

    The short ones are counted in ticks, and a seed fixes them. The long one reads the clock.
    """
    landscape = population.landscape
    in_all = time_limit * 1e9 / landscape.ticks_per_sweep
    sweeps, early = FIRST_SWEEPS, EARLY_SHARE * in_all
    while not population.solved and (sweeps == FIRST_SWEEPS or sweeps < early):
        yield from anneal(population, sweeps)
        early -= sweeps
        sweeps *= GROWTH
        if population.run.log.seconds > LATE_SHARE * time_limit:
            break
    yield from _to_the_end(population, Cooling.suiting(landscape, in_all), sweeps, time_limit)


def refine_within(population: Population, time_limit: float) -> Search:
    """One anneal for the rest of the time, so cool that it keeps the outline of a good start."""
    landscape = population.landscape
    cooling = Cooling.suiting(landscape, time_limit * 1e9 / landscape.ticks_per_sweep)
    cooler = Cooling(REFINING_HOT * cooling.hot, REFINING_COLD * cooling.cold, cooling.pull)
    yield from _to_the_end(population, cooler, FIRST_SWEEPS, time_limit)


def _to_the_end(population: Population, cooling: Cooling, sweeps: int, time_limit: float) -> Search:
    log, deadline = population.run.log, FITTED_END * time_limit
    left = int((deadline - log.seconds) * 1e9 / population.landscape.ticks_per_sweep)
    slices = progress_until(log, deadline, _sweeps_per_slice(population, left))
    yield from _follow(population, cooling, slices)
    # What little time is left goes to the neighbourhood of the best assignment.
    while not population.solved:
        population.gather()
        yield from anneal(population, sweeps, Cooling(cooling.cold, cooling.cold))


def _follow(population: Population, cooling: Cooling, slices: Iterator[Float64s]) -> Search:
    """`slices` say how far through the anneal each sweep is, from 0 to 1."""
    population.anneals += 1
    sweeps = 0
    for progress in slices:
        if population.solved:
            return
        temperatures = cooling.hot + progress * (cooling.cold - cooling.hot)
        yield population.sweep(temperatures, cooling.pull * (1 - progress[0]))
        if population.selective:
            population.select()
        sweeps += len(progress)
    yield population.sweep(QUENCH, 0.0)
    if sweeps >= MIN_RECOMBINED_SWEEPS:
        yield population.recombine()


def _sweeps_per_slice(population: Population, sweeps: int) -> int:
    fitting = max(1, int(SLICE / population.landscape.ticks_per_sweep))
    return min(fitting, MAX_SWEEPS_PER_SLICE, max(MIN_STAGE_SWEEPS, sweeps // STAGES))
