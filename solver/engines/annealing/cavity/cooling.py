"""Take beliefs from hot to cold, while a growing momentum drives each variable to one value."""

from collections.abc import Iterable

import numpy as np

from solver.engines.annealing.cavity.beliefs import Beliefs
from solver.engines.annealing.fitting import progress_until
from solver.engines.engine import run_briefly
from solver.layouts.weighted import WeightedClauses
from solver.problems import Formula, WeightedFormula
from solver.run.run import Run
from solver.run.search import Search

HOT, COLD = 0.25, 0.07  # In units of the typical field.
# Momentum grows slowly to the first, and only near the end to the second.
MOMENTUM, FREEZING_MOMENTUM = 0.2, 0.7
FREEZING_SWEEPS = 2
SWEEPS_PER_REPORT = 20
QUICK_SWEEPS, QUICK_SHARE = 20, 0.1


def anneal_until(beliefs: Beliefs, deadline: float) -> Search:
    """One anneal that ends at this second of the run.

    A quick one goes first where there is room, so that a cancel has a good answer.
    """
    log = beliefs.run.log
    if QUICK_SWEEPS * beliefs.ticks_per_sweep < QUICK_SHARE * deadline * 1e9:
        yield from anneal(beliefs, np.linspace(0, 1, QUICK_SWEEPS))
    steps = progress_until(log, deadline, 1, spare=FREEZING_SWEEPS + 1)
    yield from anneal(beliefs, (float(step[0]) for step in steps))


def anneal(beliefs: Beliefs, progress: Iterable[float]) -> Search:
    """`progress` says how far through the anneal each sweep is, from 0 to 1."""
    beliefs.melt()
    for sweep, done in enumerate(progress, 1):
        if beliefs.solved:
            return
        temperature = HOT * (COLD / HOT) ** done
        momentum = MOMENTUM * done**2 + (FREEZING_MOMENTUM - MOMENTUM) * done**10
        yield from beliefs.sweep(temperature, momentum)
        if sweep % SWEEPS_PER_REPORT == 0:
            yield beliefs.report(temperature)
    yield from freeze(beliefs)


def freeze(beliefs: Beliefs) -> Search:
    """Settle the variables that still waver."""
    for _ in range(FREEZING_SWEEPS):
        yield from beliefs.sweep(COLD, FREEZING_MOMENTUM)
    yield beliefs.report(COLD)


def precompile() -> None:
    problem = WeightedFormula(Formula.of([[1], [-1]]), np.ones(2, np.int64))

    def search(run: Run) -> Search:
        return freeze(Beliefs(WeightedClauses.of(problem), np.zeros(1, np.uint8), run))

    run_briefly(search)
