"""Take a population through one anneal, or through as many as fit a time limit."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s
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

    The short ones are counted in ticks, and a seed fixes them. The long one must read the clock:
    on a busy machine it would otherwise still be hot when the time ran out.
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
    cooling = Cooling.suiting(landscape, in_all)
    yield from _follow(population, cooling, _until(population, FITTED_END * time_limit))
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


def _until(population: Population, deadline: float) -> Iterator[Float64s]:
    log, ticks = population.run.log, population.landscape.ticks_per_sweep
    began = now = log.seconds
    step = _sweeps_per_slice(population, int((deadline - began) * 1e9 / ticks))
    last_slice = 0.0
    # The slice to come, and the quench, are taken to last as long as the one before.
    while (end := deadline - last_slice) > now + last_slice:
        yield (now - began + last_slice * np.arange(step) / step) / (end - began)
        last_slice, now = log.seconds - now, log.seconds


def _sweeps_per_slice(population: Population, sweeps: int) -> int:
    fitting = max(1, int(SLICE / population.landscape.ticks_per_sweep))
    return min(fitting, MAX_SWEEPS_PER_SLICE, max(MIN_STAGE_SWEEPS, sweeps // STAGES))
