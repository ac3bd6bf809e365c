"""Samples: anneals that know nothing of each other, one in each lane."""

from collections.abc import Iterator

from solver.arrays import Float64s, UInt8s
from solver.engines.annealing.replicas.lanes import Lanes
from solver.engines.annealing.replicas.schedule import QUENCH, Cooling, counted, fitted
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import Computing

MIN_SWEEPS, SWEEPS_PER_VARIABLE = 1000, 10  # More are seldom worth waiting for.
MAX_DESCENTS = 50  # Rounding could keep a descent going for ever.
SLOWNESS = 3  # Sweeps are counted only if they would fit on a machine that is this much slower.


def sample(
    lanes: Lanes, cooling: Cooling, run: Run, sweeps: int | None, deadline: float
) -> Computing[UInt8s]:
    """One anneal from random starts. Returns each replica's last assignment.

    Without a number of `sweeps`, it ends before the log's clock shows `deadline`.
    """
    landscape = lanes.landscape
    enough = sweeps or max(MIN_SWEEPS, SWEEPS_PER_VARIABLE * len(landscape.places))
    lanes.scatter()
    slices: Iterator[Float64s] = counted(landscape, enough)
    if not sweeps and run.log.seconds + SLOWNESS * lanes.ticks(enough) / 1e9 > deadline:
        slices = fitted(landscape, run.log, deadline)
    for progress in slices:
        yield _sweep(lanes, run, cooling.temperatures(progress))
    yield _sweep(lanes, run, QUENCH)
    for _ in range(MAX_DESCENTS):
        if not lanes.descends():
            break
        yield lanes.ticks(1)
    return lanes.rows()


def _sweep(lanes: Lanes, run: Run, temperatures: Float64s) -> float:
    rows = new_rows(len(temperatures))
    rows["temperature"], rows["energy"] = temperatures, lanes.sweep(temperatures, to_the_end=True)
    run.record("sa", rows)
    return lanes.ticks(len(rows))
