"""The one loop that runs searches. It owns the clock, cancelling and progress reports.

Signals do not reach compiled code, so searches run on threads of their own and are stopped
between slices, while the calling thread stays free to report and to take a Ctrl-C.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Records
from solver.check import assignments
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result, Stop
from solver.run import verdict
from solver.run.cubes.pool import ALONE, Team
from solver.run.findings import Findings
from solver.run.improvements import LoggedFindings
from solver.run.log import Log
from solver.run.run import Run
from solver.run.search import Search
from solver.run.stopping import Patience, is_within_gap
from solver.run.threads import SearchThread

POLL_SECONDS = 0.02
REPORT_SECONDS = 0.1
GRACE_SECONDS = 0.1  # A slice on a huge problem can outlast this, and is then not heard.


class Timing(NamedTuple):
    """For a caller that holds a run to its time limit from outside."""

    spent: float = 0.0  # The part of the limit that loading the problem has used.
    on_searched: Callable[[], None] = lambda: None  # Only the check of an answer is left to do.


UNTIMED = Timing()


@dataclass(frozen=True)
class Progress:
    fraction: float
    best: int | None  # The fewest broken clauses so far, by the engines' own count.
    cost: int | None  # What that assignment costs, where something is being minimised.
    rows: Records  # The trace rows since the last report.
    snapshot: Callable[[], Result]  # Checks the best so far: linear in the problem's size.
    objective: int | float | None = None  # The cost as the figure that the user asked to optimise.
    bound: int | float | None = None  # The best proved limit on that figure.
    streams: dict[str, NDArray[Any]] = field(default_factory=dict)  # Their rows since then.


class Driver:
    """Runs one search after another on a problem, all under one clock."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters,
        on_progress: Callable[[Progress], None] | None = None,
        cancel: threading.Event | None = None,
        judge: Callable[[Findings, Log, Stop | None], Result] | None = None,
        team: Team = ALONE,
        timing: Timing = UNTIMED,
    ) -> None:
        self._judge = judge or partial(verdict.judge, problem, parameters)
        self._problem, self._parameters = problem, parameters
        self._on_progress, self._cancel = on_progress, cancel
        self._next_report = REPORT_SECONDS
        self._timing = timing
        self._threads: list[SearchThread] = []
        self._check_seconds = 0.0  # What the last snapshot took.
        self.log = Log(timing.spent)
        enough = parameters.good_enough
        self.findings = (
            LoggedFindings(problem, self.log, enough) if problem.minimised else Findings(enough)
        )
        self.findings.check = partial(assignments.score, problem)
        self._runs = [
            Run(
                self.findings,
                np.random.default_rng([parameters.seed, thread]),
                thread,
                parameters.trace and thread == 0,
                self.log,
                team=team,
            )
            for thread in range(parameters.threads)
        ]

    def drive(self, search: Callable[[Run], Search], until: Callable[[], bool]) -> Stop:
        """Step a search on each thread until its aim is reached, or there is a reason to stop."""
        return self._drive([search(run) for run in self._runs], until)

    def optimise(self, search: Callable[[Run], Search], aim: Findings) -> Stop:
        """Search until `aim` is settled, or until `gap` or `patience` says to stop."""
        is_close = partial(is_within_gap, self._problem, self._parameters, self.findings)
        searches = [search(run) for run in self._runs]
        patience = Patience(self._parameters.patience, aim)
        stop = self._drive(searches, lambda: aim.settled or is_close(), patience)
        return "gap" if stop == "solved" and not aim.settled else stop

    def complete(self, search: Callable[[Run], Search]) -> Stop:
        """Step a search on one thread to its end, which counts as "solved"."""
        ended = threading.Event()

        def to_the_end() -> Search:
            yield from search(self._runs[0])
            ended.set()

        return self._drive([to_the_end()], ended.is_set)

    def conclude(self, stop: Stop) -> Result:
        """Judge what was found, and make the last report."""
        if all(thread.outcome.done() for thread in self._threads):
            self._timing.on_searched()
        self.log.trace.close()  # First, so that no row tells of an assignment that is ignored.
        self.findings.close()
        self._flush()
        self.log.close()
        result = self._judge(self.findings, self.log, stop)
        self._report(1.0)
        return replace(result, trace=self.log.trace.rows(), streams=self.log.streams())

    def _drive(
        self, searches: list[Search], until: Callable[[], bool], patience: Patience | None = None
    ) -> Stop:
        halt, log, limit = threading.Event(), self.log, self._parameters.time_limit
        threads = [SearchThread(search, until, halt) for search in searches]
        outcomes = [thread.outcome for thread in threads]
        self._threads += threads

        def why_stop() -> Stop | None:
            exhausted = all(each.done() for each in outcomes)
            if until():
                return "solved"
            if exhausted or halt.is_set():
                return "exhausted"
            if self._cancel and self._cancel.is_set():
                return "cancelled"
            if patience and patience.has_run_out(log.seconds):
                return "patience"
            # A long check must fit into the limit too.
            reserve = min(max(self._check_seconds - GRACE_SECONDS, 0), limit / 2)
            return "time_limit" if log.seconds >= limit - reserve else None

        try:
            while not (stop := why_stop()):
                wait(outcomes, min(POLL_SECONDS, limit - log.seconds))
                if log.seconds >= self._next_report:
                    scheduled = min(run.fraction for run in self._runs)
                    self._report(min(1.0, max(scheduled, log.seconds / limit)))
                    self._next_report = log.seconds + REPORT_SECONDS
        finally:
            halt.set()
            done = wait(outcomes, GRACE_SECONDS).done
            for thread in threads:
                thread.interrupt_soon()
        for ended in done:
            ended.result()
        return "solved" if until() else stop

    def _snapshot(self) -> Result:
        began = time.perf_counter()
        result = self._judge(self.findings, self.log, None)
        self._check_seconds = time.perf_counter() - began
        return result

    def _flush(self) -> None:
        if isinstance(self.findings, LoggedFindings):
            self.findings.flush()

    def _report(self, fraction: float) -> None:
        if not self._on_progress:
            return
        self._flush()
        problem, findings, log = self._problem, self.findings, self.log
        best, cost = findings.best_score or (None, None)
        cost = cost if problem.minimised else None
        objective = None if cost is None or best else problem.objective_of(cost)
        optimises = problem.minimised and not findings.good_enough
        bound = problem.objective_of(findings.bound) if optimises else None
        rows = log.trace.take_new()
        self._on_progress(
            Progress(fraction, best, cost, rows, self._snapshot, objective, bound, log.take_new())
        )
