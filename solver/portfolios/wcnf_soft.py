"""The plan for MaxSAT problems whose clauses are mostly soft, where annealing does best."""

from itertools import count

import numpy as np

from solver.engines.annealing.binary import AnnParameters, InnParameters, anneal, wire_weighted
from solver.engines.local import weighting
from solver.layouts.clauses import normalise
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD, WeightedFormula
from solver.run.run import Run
from solver.run.search import Search, limited

MIN_VARIABLES = 1000  # With fewer, local search did as well alone.
FIRST_COOLING = 0.95
PER_LITERAL_POLISHED = 1500  # Ticks: about what the first anneal takes.


def suits(weighted: WeightedClauses) -> bool:
    mostly_soft = 2 * np.count_nonzero(weighted.weights == HARD) < len(weighted.weights)
    return bool(mostly_soft) and weighted.clauses.variables >= MIN_VARIABLES


def search(problem: WeightedFormula, weighted: WeightedClauses, run: Run) -> Search:
    network = wire_weighted(problem, normalise(problem.formula))
    run = run.unscheduled()
    for slowness in count(1):
        for method in (AnnParameters, InnParameters):
            schedule = method(cooling=FIRST_COOLING ** (1 / slowness))
            start = yield from anneal(network, schedule, run, range(1))
            budget = PER_LITERAL_POLISHED * len(weighted.clauses.literals) * slowness
            yield from limited(weighting.search(weighted, start, run), budget)
