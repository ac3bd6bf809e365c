"""Core-guided search, which proves lower bounds. `children.maxsat` has the method."""

from solver.engines.exact.feasible import report
from solver.engines.exact.glucose import Glucose
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.run.run import Run
from solver.run.search import Search

NAME = "cores"


def search(weighted: WeightedClauses, run: Run) -> Search:
    relaxation, floor = Relaxation.of(weighted), weighted.floor.cost
    beyond_any_cost = floor + int(relaxation.weights.sum()) + 1
    with Glucose(weighted.clauses.variables) as glucose:
        yield from glucose.add(relaxation.formula)
        yield from glucose.begin(relaxation, floor)
        while not run.findings.settled:
            known_cost = run.findings.best_cost
            bound, values, ticks = yield from glucose.advance(
                beyond_any_cost if known_cost is None else known_cost
            )
            if values is not None:
                report(weighted, run, NAME, values)
            if bound == beyond_any_cost:
                run.refute(NAME)
            else:
                run.bound(NAME, bound)
            yield ticks
