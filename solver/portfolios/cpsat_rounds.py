"""How `auto` uses CP-SAT on a model. It cannot be resumed, so it runs in rounds.

A model with many variables to each sum is first solved with only its most promising variables
free, and any other gets a short trial. If the bound is then near the cost, one long round follows.
After that, the styles of search take turns. Work is in CP-SAT's own units, each about a second.
"""

from typing import Any

import numpy as np

from solver.engines.exact.cpsat import CpSat, Proto, reduced_costs
from solver.engines.exact.cpsat.reduced_costs import ReducedCosts
from solver.layouts.flat import Flat
from solver.run.run import Run
from solver.run.search import Computing, Search

# At its defaults, CP-SAT can spend seconds on presolving a model that it then solves at once.
BRISK: dict[str, Any] = {
    "probing_deterministic_time_limit": 0.1,
    "merge_at_most_one_work_limit": 1e7,
    "max_presolve_iterations": 2,
}
WITHOUT_RELAXATION = BRISK | {"linearization_level": 0}
NEIGHBOURHOODS = BRISK | {
    "interleave_search": True,
    "interleave_batch_size": 1,
    "use_lns_only": True,
}
MAX_PLANNED = 20.0  # A longer time limit gets more rounds, and not longer ones.
TRIAL_SHARE, LONG_SHARE, SHORT_SHARE = 0.08, 0.45, 0.05  # Of the time limit.
TIGHT = 0.7  # A bound that is this share of the cost shows that the linear relaxation helps.
THOROUGH, GROWTH = 6, 2  # A thorough round is this many short ones long, and both keep growing.
FIRST_SHORTLIST, SHORTLIST_GROWTH, SHORTLIST_WORK = 20, 1.6, 0.8


def search(flat: Flat, run: Run, time_limit: float, workers: int) -> Search:
    planned = min(time_limit, MAX_PLANNED)
    with CpSat(Proto(flat)) as cpsat:
        yield from cpsat.load()
        costs = (yield from _shortlists(cpsat, run)) if reduced_costs.suits(flat) else None

        def play(work: float, style: dict[str, Any]) -> Computing[bool]:
            """Returns whether the round has lowered the cost."""
            before = run.findings.best_cost
            if run.findings.settled:
                return False
            if costs and before is not None:
                yield from cpsat.add([costs.holding(costs.too_dear(before))])
            options = style | {"max_deterministic_time": work * workers, "num_workers": workers}
            yield from cpsat.optimise(run, **options)
            return run.findings.best_cost != before

        if not costs:
            yield from play(planned * TRIAL_SHARE, BRISK)
        if run.findings.bound > TIGHT * (run.findings.best_cost or 0):
            yield from play(planned * LONG_SHARE, BRISK)
        short = planned * SHORT_SHARE
        while not run.findings.settled:
            if workers == 1:  # Several workers have all the styles between them.
                while (yield from play(short, WITHOUT_RELAXATION)):
                    pass
                while run.findings.decided and (yield from play(short, NEIGHBOURHOODS)):
                    pass
            short *= GROWTH
            yield from play(THOROUGH * short, {})


def _shortlists(cpsat: CpSat, run: Run) -> Computing[ReducedCosts]:
    """Free ever more variables, the cheapest to move first, until CP-SAT no longer finishes."""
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
    return costs
