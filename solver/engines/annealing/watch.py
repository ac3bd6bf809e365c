"""`neurons=N`: follow some neurons through a search. It only looks, so it changes no result."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver.arrays import Float32s, Float64s, Integers, Records
from solver.engines.annealing.schedule import ScheduleParameters
from solver.problems import Csp, Problem, Quadratic
from solver.problems.neurons import FOLLOWED, NEURONS, new_rows
from solver.run.log import Log
from solver.run.run import Run
from solver.run.thinning import Thinning
from solver.run.trace import ROWS_PER_STRIDE

VALUES_PER_STRIDE = 2**18  # Many neurons are thinned sooner than the trace, to bound their size.


class Watch:
    """Numbers the sweeps as the trace does, and logs the values of `variables` after some."""

    def __init__(self, variables: Integers, log: Log) -> None:
        self.variables = variables  # From 0, in the problem that is annealed.
        self._log = log
        self._thinning = Thinning(min(ROWS_PER_STRIDE, VALUES_PER_STRIDE // len(variables)))
        self._sweeps = 0
        self._followed_sweeps = 0
        self._skipped_last: Records | None = None

    def add(self, temperatures: Float64s, values: Float32s) -> None:
        """Take the next sweeps. The temperature is NaN once the followed try has ended."""
        followed = np.flatnonzero(~np.isnan(temperatures))
        rows = new_rows(len(followed), len(self.variables))
        rows["sweep"] = self._sweeps + 1 + followed
        rows["temperature"], rows["values"] = temperatures[followed], values[followed]
        self._sweeps += len(temperatures)
        if len(rows):
            first = self._followed_sweeps + 1
            self._followed_sweeps += len(rows)
            due = self._thinning.due(self._followed_sweeps) - first
            self._log.append(NEURONS, rows[due])
            self._skipped_last = None if len(rows) - 1 in due else rows[-1:]

    def close(self) -> None:
        """End with the last sweep, even where the stride passed over it."""
        if self._skipped_last is not None:
            self._log.append(NEURONS, self._skipped_last)


@contextmanager
def watching(
    problem: Problem, parameters: ScheduleParameters, run: Run, places: Integers | None = None
) -> Iterator[Watch | None]:
    """A watch on variables spread evenly over the problem, if this thread is to keep one.

    `places` has the place of each variable, where the anneal has them in another order.
    """
    count = min(parameters.neurons, problem.variables)
    if not count or run.thread:
        yield None
        return
    variables = np.arange(count) * problem.variables // count
    names = (
        [problem.names[i] for i in variables]
        if isinstance(problem, Csp | Quadratic)
        else variables + 1
    )
    run.log.append(FOLLOWED, np.array(names))
    watch = Watch(variables if places is None else places[variables], run.log)
    try:
        yield watch
    finally:
        watch.close()
