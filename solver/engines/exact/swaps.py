"""Improve a solution with CaDiCaL, for problems whose hard clauses leave single flips no way on.

A move demands one broken soft clause along with all that hold, and gives up the lightest goal of
each core until there is a model.
"""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from solver.arrays import UInt8s
from solver.engines.exact.cadical import Cadical
from solver.engines.exact.feasible import find_solution, new_solver, report
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.formula import as_literals
from solver.run.run import Run
from solver.run.search import Search

NAME = "swaps"
CONFLICTS = 500
# These three were chosen on rosters, planning and model checking.
CREDIT = 3.0  # A move may give up this many times what it demands, as a model often mends more.
BLUR = 0.3  # The spread of the random factor on each weight, so that moves differ.
TEMPERATURE = 0.3  # The mean loss that is accepted, in median weights.
PER_LITERAL, PER_CALL = 20, 100_000  # Ticks of bookkeeping.


def search(weighted: WeightedClauses, run: Run) -> Search:
    relaxation = Relaxation.of(weighted)
    soft = weighted.weights != HARD
    with new_solver(weighted, run) as cadical:
        yield from find_solution(cadical, relaxation, weighted, run)
        followed = None
        # In this order, since another thread may post a best with no broken clause to demand.
        while (best := run.findings.best) and not run.findings.settled:
            if best is not followed:
                followed, values, cost = best, best.values.astype(np.uint8), best.score.cost
            # Stay near the solution, but take any goal that comes free.
            yield from cadical.prefer(np.append(as_literals(values), relaxation.goals))
            moved = yield from _move(cadical, relaxation, weighted.broken(values)[soft], run.rng)
            if moved is not None:
                loss = report(weighted, run, NAME, moved).cost - cost
                if loss <= run.rng.exponential(TEMPERATURE * np.median(relaxation.weights)):
                    values, cost = moved, cost + loss
            yield PER_LITERAL * len(weighted.clauses.literals)


def _move(
    cadical: Cadical, relaxation: Relaxation, broken: NDArray[np.bool_], rng: np.random.Generator
) -> Generator[float, None, UInt8s | None]:
    _, goals, weights = relaxation
    odds = np.sqrt(weights * broken)
    wanted = rng.choice(len(goals), p=odds / odds.sum())
    kept = np.flatnonzero(~broken)
    kept = kept[np.argsort(-weights[kept] * rng.lognormal(0, BLUR, len(kept)))]
    credit = CREDIT * weights[wanted]
    while credit >= 0:
        answer = yield from cadical.solve(CONFLICTS, np.append(goals[wanted], goals[kept]))
        if answer.satisfiable:
            return answer.values
        blamed = np.flatnonzero(np.isin(goals[kept], answer.core))
        if not len(blamed):
            break
        credit -= weights[kept[blamed[-1]]]
        kept = np.delete(kept, blamed[-1])
        yield PER_CALL
    return None
