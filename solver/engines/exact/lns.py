"""Large-neighbourhood search: keep most of a solution, and find the best rest by cores.

Each neighbourhood is searched by a fork of one solver. What the fork proves holds only there,
so it gives no bound.
"""

from solver.arrays import UInt8s
from solver.engines.exact.feasible import report
from solver.engines.exact.glucose import Glucose
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import Formula
from solver.run.run import Run
from solver.run.search import Computing, Search

NAME = "lns"
MIN_DECISIONS = 4
# The share of decisions that is freed settles where two in three neighbourhoods are finished.
FIRST_SHARE, MAX_SHARE, WIDER, NARROWER = 0.3, 0.95, 1.08, 0.86
# The ticks for one neighbourhood, which grow while nothing improves.
BUDGET, BUDGET_PER_LITERAL, BUDGET_GROWTH = 50e6, 100, 1.01
PER_FORK, PER_LITERAL_SCORED = 5e6, 10


def search(weighted: WeightedClauses, run: Run) -> Search:
    """Some other search must have found a solution already."""
    relaxation = Relaxation.of(weighted)
    share, budget = FIRST_SHARE, BUDGET + BUDGET_PER_LITERAL * len(weighted.clauses.literals)
    with Glucose(weighted.clauses.variables) as glucose:
        yield from glucose.add(relaxation.formula)
        yield from glucose.probe(int(run.rng.integers(2**30)))
        cost, values = None, None
        while (best := run.findings.best) and not run.findings.settled:
            if cost is None or best.score.cost < cost:
                cost, values = best.score.cost, best.values
            if values is not None and (yield from glucose.move_to(values)) < MIN_DECISIONS:
                return
            kept = yield from glucose.keep(share)
            with glucose.fork() as fork:
                yield PER_FORK
                yield from fork.add(Formula.of(kept[:, None].tolist()))
                order = run.rng.permutation(len(relaxation.goals))
                shuffled = relaxation._replace(
                    goals=relaxation.goals[order], weights=relaxation.weights[order]
                )
                yield from fork.begin(shuffled, weighted.floor.cost)
                values, least, finished = yield from _redo(fork, weighted, run, cost, budget)
            share = min(share * (WIDER if finished else NARROWER), MAX_SHARE)
            if least < cost:
                cost = least
            else:
                budget *= BUDGET_GROWTH


def _redo(
    fork: Glucose, weighted: WeightedClauses, run: Run, cost: int, budget: float
) -> Computing[tuple[UInt8s | None, int, bool]]:
    """A solution that costs no more than `cost`, its cost, and whether none here is cheaper.

    One that costs the same is taken too, so that the search drifts across plateaus.
    """
    cheapest, limit = None, cost + 1
    while budget > 0:
        bound, values, ticks = yield from fork.advance(limit)
        if values is not None:
            ticks += PER_LITERAL_SCORED * len(weighted.clauses.literals)
            if (found := report(weighted, run, NAME, values).cost) < limit:
                cheapest, limit = values, found
        yield ticks
        if bound >= limit:
            return cheapest, limit, True
        budget -= ticks
    return cheapest, limit, False
