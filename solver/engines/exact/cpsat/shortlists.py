"""For a model with many variables to each sum: free the most promising ones first."""

import numpy as np

from solver.engines.exact.cpsat import reduced_costs
from solver.engines.exact.cpsat.reduced_costs import ReducedCosts
from solver.engines.exact.cpsat.solver import BRISK, CpSat
from solver.run.run import Run
from solver.run.search import Search

FIRST_SHORTLIST, SHORTLIST_GROWTH, SHORTLIST_WORK = 20, 1.6, 0.8


def search(cpsat: CpSat, run: Run) -> Search:
    """Free ever more until CP-SAT no longer finishes. Those that cannot pay stay fixed for good."""
    if not (reduced_costs.suits(cpsat.proto.flat) and cpsat.proto.may_presolve):
        return
    costs = ReducedCosts.of(cpsat.proto.flat, (yield from cpsat.row_prices()))
    run.bound("cpsat", costs.least_cost())
    order = np.argsort(costs.penalties, kind="stable")
    # The relaxation says nothing against the variables that have no penalty.
    free = FIRST_SHORTLIST + 2 * int(np.sum(costs.penalties < reduced_costs.NEGLIGIBLE))
    work = SHORTLIST_WORK
    while work > 0 and not run.findings.settled:
        known = run.findings.best_cost
        if 2 * free > len(order) - (0 if known is None else len(costs.too_dear(known))):
            break  # The next round, which is complete, will be little larger.
        extra = costs.holding(order[free:])
        if known is not None:
            extra += cpsat.proto.costing(0, known - 1)
        outcome = yield from cpsat.solve(extra, max_deterministic_time=work, **BRISK)
        if len(outcome.solution):
            cpsat.offer(run, outcome.solution)
        if outcome.status not in ("OPTIMAL", "INFEASIBLE"):
            break
        # A solution moves a held variable, or it is no better than the best of this round.
        bounds = costs.least_cost(costs.penalties[order[free]]), known
        optimum = outcome.bound if outcome.status == "OPTIMAL" else None
        bound = min(each for each in (*bounds, optimum) if each is not None)
        if known is not None and optimum is None and bound <= run.findings.bound:
            break  # The penalties are too much alike to tell the variables apart.
        run.bound("cpsat", bound)
        free, work = int(free * SHORTLIST_GROWTH) + 1, work - outcome.work
    if (known := run.findings.best_cost) is not None:
        yield from cpsat.add([costs.holding(costs.too_dear(known))])
