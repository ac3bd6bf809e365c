"""The trace of a run: a row for each sweep, thinned as it grows."""

import threading

import numpy as np

from solver.arrays import Records
from solver.problems.score import Score
from solver.problems.trace import ABSENT, ROW
from solver.run.thinning import Thinning

ROWS_PER_STRIDE = 10_000


class Trace:
    """Numbers the sweeps, and keeps each `stride`-th. The stride doubles every 10,000 rows."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._chunks: list[Records] = []
        self._taken = 0
        self._thinning = Thinning(ROWS_PER_STRIDE)
        self._sweeps = 0
        self._skipped_last: Records | None = None
        self._lowest = {"best": np.uint64(2**64 - 1), "best_cost": np.uint64(2**64 - 1)}
        self._seconds = 0.0
        self._closed = False

    def add(self, engine: str, rows: Records, seconds: float, best: Score | None = None) -> None:
        """Take the rows of the sweeps up to `seconds`, by when the run's best was `best`.

        Kernels read no clock, so the rows are spread evenly over the time since the last ones.
        """
        with self._lock:
            if self._closed or not len(rows):
                return
            first = self._sweeps + 1
            self._sweeps += len(rows)
            due = self._thinning.due(self._sweeps)
            last_is_due = len(due) > 0 and due[-1] == self._sweeps
            sweeps = due if last_is_due else np.append(due, self._sweeps)
            picked = rows[sweeps - first]
            picked["engine"] = engine
            picked["sweep"] = sweeps
            began, self._seconds = self._seconds, max(self._seconds, seconds)
            picked["seconds"] = began + (self._seconds - began) * (sweeps - first + 1) / len(rows)
            if best:
                _lower_to(picked[-1:], best)
            self._carry_lowest(picked)
            if len(due):
                self._chunks.append(picked[: len(due)])
            self._skipped_last = None if last_is_due else picked[-1:]

    def _carry_lowest(self, rows: Records) -> None:
        """An engine knows its own best; the trace shows the best of the whole run."""
        for name, lowest in self._lowest.items():
            column = rows[name].view(np.uint64)  # Unsigned, ABSENT is above every count.
            column[:] = np.minimum.accumulate(np.minimum(column, lowest))
            self._lowest[name] = column[-1]

    def close(self) -> None:
        """End the trace with the last sweep, even where the stride passed over it."""
        with self._lock:
            if not self._closed and self._skipped_last is not None:
                self._chunks.append(self._skipped_last)
            self._closed = True

    def take_new(self) -> Records:
        """The rows kept since the last call."""
        with self._lock:
            chunks, self._taken = self._chunks[self._taken :], len(self._chunks)
        return _joined(chunks)

    def rows(self) -> Records:
        with self._lock:
            return _joined(self._chunks)


def _lower_to(row: Records, best: Score) -> None:
    """Let in what engines on other threads, or with no rows of their own, have found."""
    known = {"best": best.unsatisfied}
    if best.unsatisfied == 0 and row["cost"][0] != ABSENT:
        known["best_cost"] = best.cost
    for name, value in known.items():
        if not 0 <= row[name][0] <= value:
            row[name] = value


def _joined(chunks: list[Records]) -> Records:
    return np.frombuffer(bytearray().join(chunk.data for chunk in chunks), ROW)
