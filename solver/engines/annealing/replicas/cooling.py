"""Take a population through one anneal, or through as many as fit a time limit."""

from collections.abc import Iterator

from solver.arrays import Float64s
from solver.engines.annealing.replicas.calibration import calibrate
from solver.engines.annealing.replicas.population import Population
from solver.engines.annealing.replicas.schedule import QUENCH, Cooling, counted, fitted
from solver.run.search import Computing, Search

MIN_RECOMBINED_SWEEPS = 64  # A shorter anneal would cost less than laying out the blocks.
FIRST_SWEEPS, GROWTH = 16, 4
EARLY_SHARE = 0.1  # The most of the time limit that the anneals before the fitted one may take.
LATE_SHARE = 0.15  # On a machine so busy that they pass this share, no more of them start.
FITTED_END = 0.97  # The share of the time limit at which the fitted anneal ends.
REFINING_HOT, REFINING_COLD = 0.45, 0.6  # As shares of a whole anneal's temperatures.
ROUNDS = 32  # Where recombining pays, about this many anneals share the time.
SWEEPS_PER_VARIABLE = 20  # On a glass, several anneals of this length beat a longer one.
MAX_PULL, PULL_SWEEPS = 0.015, 4


def anneal(population: Population, sweeps: int) -> Search:
    cooling = yield from calibrate(population.lanes)
    yield from _anneal(population, cooling, sweeps, selective=True)


def anneal_within(population: Population, time_limit: float) -> Search:
    """Short anneals, so that a cancel has a good answer, and then longer ones for all the rest.

    They are counted in ticks, and a seed fixes them, except for the last, which reads the clock.
    """
    landscape, log = population.landscape, population.run.log
    cooling = yield from calibrate(population.lanes)
    in_all = time_limit * 1e9 / landscape.ticks_per_sweep
    enough = SWEEPS_PER_VARIABLE * len(landscape.places) if landscape.glass else in_all
    sweeps, early = FIRST_SWEEPS, EARLY_SHARE * in_all
    while not population.solved and (sweeps == FIRST_SWEEPS or sweeps < min(early, enough)):
        # Selection makes the replicas alike, which would leave little to recombine.
        yield from _anneal(population, cooling, sweeps, selective=not landscape.glass)
        early -= sweeps
        sweeps *= GROWTH
        if log.seconds > LATE_SHARE * time_limit:
            break
    while not population.solved and landscape.glass:
        if population.recombining_pays:
            each = max(MIN_RECOMBINED_SWEEPS, int(min(enough, in_all / ROUNDS)))
            yield from _anneal(population, cooling, each, selective=False)
        elif 2 * enough < in_all * (1 - log.seconds / time_limit):
            yield from _anneal(population, cooling, int(max(enough, sweeps)), selective=True)
        else:
            break
    yield from _to_the_end(population, cooling, sweeps, time_limit)


def refine_within(population: Population, time_limit: float) -> Search:
    """One anneal for the rest of the time, so cool that it keeps the outline of a good start."""
    yield from _to_the_end(population, (yield from _cooler(population)), FIRST_SWEEPS, time_limit)


def refine(population: Population, sweeps: int) -> Search:
    yield from _anneal(population, (yield from _cooler(population)), sweeps, selective=True)


def _cooler(population: Population) -> Computing[Cooling]:
    start = population.best
    cooling = yield from calibrate(population.lanes)
    population.lanes.set_all(start)
    return Cooling(REFINING_HOT * cooling.hot, REFINING_COLD * cooling.cold)


def _to_the_end(population: Population, cooling: Cooling, sweeps: int, time_limit: float) -> Search:
    landscape = population.landscape
    slices = fitted(landscape, population.run.log, FITTED_END * time_limit)
    pull = _pull(population, time_limit * 1e9 / landscape.ticks_per_sweep)
    yield from _follow(population, cooling, slices, pull, selective=True)
    # What little time is left goes to the neighbourhood of the best assignment.
    while not population.solved:
        population.lanes.set_all(population.best)
        slices = counted(landscape, sweeps)
        yield from _follow(population, Cooling(cooling.cold, cooling.cold), slices, 0.0, True)


def _anneal(population: Population, cooling: Cooling, sweeps: int, selective: bool) -> Search:
    slices = counted(population.landscape, sweeps, selective)
    return _follow(population, cooling, slices, _pull(population, sweeps), selective)


def _pull(population: Population, sweeps: float) -> float:
    """Replicas that pull together settle in fewer sweeps, but not as deep."""
    return 0.0 if population.landscape.glass else min(MAX_PULL, PULL_SWEEPS / sweeps)


def _follow(
    population: Population,
    cooling: Cooling,
    slices: Iterator[Float64s],
    pull: float,
    selective: bool,
) -> Search:
    """`pull` is how strongly each replica's vote draws the others at first. It fades to nothing."""
    population.anneals += 1
    sweeps = 0
    for progress in slices:
        if population.solved:
            return
        yield population.sweep(cooling.temperatures(progress), pull * (1 - progress[0]))
        if selective:
            population.lanes.select()
        sweeps += len(progress)
    yield population.sweep(QUENCH, 0.0)
    if sweeps >= MIN_RECOMBINED_SWEEPS:
        yield from population.recombine(sweeps, judging=not selective)
