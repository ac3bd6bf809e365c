"""Do not rest on CP-SAT's word where doubting it is cheap."""

from collections.abc import Callable

from solver.problems.result import Stop
from solver.run.driver import Driver
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search

DOUBTED, DOUBT = "cpsat", 0.1  # The share of the time so far that goes to finding it wrong.


def settle(
    driver: Driver,
    search: Callable[[Run], Search],
    doubt: Callable[[Run], Search] | None,
    aim: Findings | None = None,
) -> Stop:
    """Search until nothing better can be found. A claim that `doubt` overturns does not count.

    `aim` has the findings about another problem, where the search is for that one's optimum.
    """
    findings, log = aim or driver.findings, driver.log
    stop = "solved" if findings.settled else driver.optimise(search, findings)
    if doubt and stop == "solved" and findings.proved_by == DOUBTED:
        deadline = (1 + DOUBT) * log.seconds
        driver.drive(doubt, until=lambda: not findings.settled or log.seconds > deadline)
        return settle(driver, search, None, aim)
    return stop
