"""Give a search more of the time while it does well, by charging it less for its work."""

from collections import deque
from collections.abc import Container
from contextlib import closing

from solver.run.findings import Findings
from solver.run.search import Search

BOOST = 12  # How many times its usual share a search then gets.
# Bounds tend to rise with the logarithm of the time. So if the gap is no more than the rise since
# this share of the time, it should close in a few times as long again.
LOOK_BACK = 1 / 8


def while_closing(search: Search, findings: Findings, small_gap: float, trial: float) -> Search:
    """Boost a search while the bound rises fast enough to reach the cost, or is nearly there.

    For its first `trial` ticks it is boosted whatever the bound does.
    """
    spent = 0.0
    history = deque([(spent, findings.bound)])
    with closing(search):
        for ticks in search:
            spent += ticks
            bound, cost = findings.bound, findings.best_cost
            if bound > history[-1][1]:
                history.append((spent, bound))
            while len(history) > 1 and history[1][0] <= LOOK_BACK * spent:
                history.popleft()
            near = cost is not None and cost - bound <= bound - history[0][1] + small_gap
            yield ticks / BOOST if near or spent < trial else ticks


def while_leading(search: Search, findings: Findings, engines: Container[str]) -> Search:
    """Boost a search while the best solution is from one of these engines."""
    with closing(search):
        for ticks in search:
            best = findings.best
            leading = best and not best.score.unsatisfied and best.engine in engines
            yield ticks / BOOST if leading else ticks
