"""Take a population through one anneal, or through as many as fit a time limit."""

from collections.abc import Iterator
from typing import NamedTuple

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
FITTED_END = 0.97  # The share of the time limit at which the fitted anneal ends.


class Cooling(NamedTuple):
    """The temperature and the pull at each end of an anneal. Both change linearly."""

    hot: float
    cold: float
    first_pull: float
    last_pull: float

    @staticmethod
    def suiting(landscape: Landscape) -> "Cooling":
        return QUADRATIC if landscape.couplings else GENERAL


QUADRATIC = Cooling(0.33, 0.08, 0.0, 0.0)
GENERAL = Cooling(0.25, 0.08, 0.0, 0.0)


def anneal(population: Population, cooling: Cooling, sweeps: int) -> Search:
    step = _sweeps_per_slice(population, sweeps)
    slices = (np.arange(at, min(at + step, sweeps)) / sweeps for at in range(0, sweeps, step))
    yield from _follow(population, cooling, slices)


def anneal_within(population: Population, cooling: Cooling, time_limit: float) -> Search:
    """Short anneals, so that a cancel has a good answer, and then one that takes all the rest.

    The short ones are counted in ticks, and a seed fixes them. The long one must read the clock:
    on a busy machine it would otherwise still be hot when the time ran out.
    """
    sweeps, early = FIRST_SWEEPS, EARLY_SHARE * time_limit * 1e9
    while sweeps == FIRST_SWEEPS or sweeps * population.landscape.ticks_per_sweep < early:
        yield from anneal(population, cooling, sweeps)
        early -= sweeps * population.landscape.ticks_per_sweep
        sweeps *= GROWTH
        if population.solved:
            return
    yield from _follow(population, cooling, _until(population, FITTED_END * time_limit))
    # What little time is left goes to the neighbourhood of the best assignment.
    lukewarm = cooling._replace(hot=cooling.cold)
    while not population.solved:
        population.gather()
        yield from anneal(population, lukewarm, sweeps)


def _follow(population: Population, cooling: Cooling, slices: Iterator[Float64s]) -> Search:
    """`slices` say how far through the anneal each sweep is, from 0 to 1."""
    population.anneals += 1
    sweeps = 0
    for progress in slices:
        if population.solved:
            return
        temperatures = cooling.hot + progress * (cooling.cold - cooling.hot)
        pulls = cooling.first_pull + progress * (cooling.last_pull - cooling.first_pull)
        yield population.sweep(temperatures, pulls)
        population.select()
        sweeps += len(progress)
    yield population.sweep(QUENCH, QUENCH)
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
