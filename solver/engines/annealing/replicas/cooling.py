"""Take a population through one anneal, or through as many as fit a time limit."""

from collections.abc import Iterator

from solver.arrays import Float64s
from solver.engines.annealing.replicas.population import Population
from solver.engines.annealing.replicas.schedule import QUENCH, Cooling, counted, fitted
from solver.run.search import Search

MIN_RECOMBINED_SWEEPS = 200  # A shorter anneal would cost less than laying out the blocks.
FIRST_SWEEPS, GROWTH = 16, 4
EARLY_SHARE = 0.1  # The most of the time limit that the anneals before the fitted one may take.
LATE_SHARE = 0.15  # On a machine so busy that they pass this share, no more of them start.
FITTED_END = 0.97  # The share of the time limit at which the fitted anneal ends.
REFINING_HOT, REFINING_COLD = 0.45, 0.6  # As shares of a whole anneal's temperatures.
ROUNDS = 32


def anneal(population: Population, sweeps: int, cooling: Cooling | None = None) -> Search:
    cooling = cooling or Cooling.suiting(population.landscape, sweeps)
    yield from _follow(population, cooling, counted(population.landscape, sweeps))


def anneal_within(population: Population, time_limit: float) -> Search:
    """Short anneals, so that a cancel has a good answer, and then one that takes all the rest.

    The short ones are counted in ticks, and a seed fixes them. The long one reads the clock. It is
    left out for as long as recombining many short ones gains more.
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
    while population.recombining_pays and not population.solved:
        yield from anneal(population, max(MIN_RECOMBINED_SWEEPS, int(in_all / ROUNDS)))
    yield from _to_the_end(population, Cooling.suiting(landscape, in_all), sweeps, time_limit)


def refine_within(population: Population, time_limit: float) -> Search:
    """One anneal for the rest of the time, so cool that it keeps the outline of a good start."""
    landscape = population.landscape
    cooling = Cooling.suiting(landscape, time_limit * 1e9 / landscape.ticks_per_sweep)
    cooler = Cooling(REFINING_HOT * cooling.hot, REFINING_COLD * cooling.cold, cooling.pull)
    yield from _to_the_end(population, cooler, FIRST_SWEEPS, time_limit)


def _to_the_end(population: Population, cooling: Cooling, sweeps: int, time_limit: float) -> Search:
    slices = fitted(population.landscape, population.run.log, FITTED_END * time_limit)
    yield from _follow(population, cooling, slices, selective=True)
    # What little time is left goes to the neighbourhood of the best assignment.
    while not population.solved:
        population.lanes.set_all(population.best)
        yield from anneal(population, sweeps, Cooling(cooling.cold, cooling.cold))


def _follow(
    population: Population, cooling: Cooling, slices: Iterator[Float64s], selective: bool = False
) -> Search:
    population.anneals += 1
    sweeps = 0
    for progress in slices:
        if population.solved:
            return
        yield population.sweep(cooling.temperatures(progress), cooling.pull * (1 - progress[0]))
        # Selection makes the replicas alike, which leaves less to recombine.
        if selective or not population.landscape.glass:
            population.lanes.select()
        sweeps += len(progress)
    yield population.sweep(QUENCH, 0.0)
    if sweeps >= MIN_RECOMBINED_SWEEPS:
        yield from population.recombine(sweeps)
