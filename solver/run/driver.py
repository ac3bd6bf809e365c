"""The one loop that runs engines. It owns the clock, cancelling and progress reports.

Signals do not reach compiled code, so searches run on threads of their own and are stopped
between slices, while the calling thread stays free to report and to take a Ctrl-C.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.arrays import Records
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result, Stop
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search
from solver.run.verdict import judge

POLL_SECONDS = 0.02
REPORT_SECONDS = 0.1
# A slice on a huge problem can outlast this. It is then left to finish unheard.
GRACE_SECONDS = 0.15


@dataclass(frozen=True)
class Progress:
    fraction: float
    best: int | None  # The fewest broken clauses so far, by the engines' own count.
    cost: int | None  # What that assignment costs, where something is being minimised.
    rows: Records  # The trace rows since the last report.
    snapshot: Callable[[], Result]  # Checks the best so far: linear in the problem's size.


def drive(
    search: Callable[[Run], Search],
    problem: Problem,
    parameters: Parameters,
    on_progress: Callable[[Progress], None] | None,
    cancel: threading.Event | None,
) -> Result:
    """Step a search on each thread until there is a reason to stop, and judge what was found."""
    findings = Findings()
    halt = threading.Event()
    runs = [
        Run(findings, np.random.default_rng([parameters.seed, i]), i, parameters.trace and i == 0)
        for i in range(parameters.threads)
    ]
    searches = [_start(search(each), findings, halt) for each in runs]

    def report(fraction: float) -> None:
        if on_progress:
            best, cost = findings.best_score or (None, None)
            cost = cost if problem.minimised else None
            snapshot = partial(judge, problem, parameters, findings, None)
            on_progress(Progress(fraction, best, cost, findings.trace.take_new(), snapshot))

    def why_stop() -> Stop | None:
        exhausted = all(each.done() for each in searches)
        if findings.settled:
            return "solved"
        if exhausted or halt.is_set():
            return "exhausted"
        if cancel and cancel.is_set():
            return "cancelled"
        return "time_limit" if findings.seconds >= parameters.time_limit else None

    try:
        next_report = REPORT_SECONDS
        while not (stop := why_stop()):
            wait(searches, min(POLL_SECONDS, parameters.time_limit - findings.seconds))
            if findings.seconds >= next_report:
                scheduled = min(each.fraction for each in runs)
                report(min(1.0, max(scheduled, findings.seconds / parameters.time_limit)))
                next_report = findings.seconds + REPORT_SECONDS
    finally:
        halt.set()
    for ended in wait(searches, GRACE_SECONDS).done:
        ended.result()
    findings.trace.close()
    result = judge(problem, parameters, findings, "solved" if findings.settled else stop)
    report(1.0)
    return replace(result, trace=findings.trace.rows())


def _start(search: Search, findings: Findings, halt: threading.Event) -> Future[None]:
    """Run a search on a daemon thread, so that a long last slice never delays an exit."""
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            with closing(search):
                for _ in search:
                    if halt.is_set() or findings.settled:
                        break
            outcome.set_result(None)
        except BaseException as error:
            outcome.set_exception(error)
            halt.set()

    threading.Thread(target=work, name="search", daemon=True).start()
    return outcome
