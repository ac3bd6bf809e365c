"""Keep the store told of a running job, from a thread of its own.

So the lease is renewed whatever the job is busy with, and a slow broker never holds up the search.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Self

import numpy as np

from solver.problems.result import Result
from solver.questions.solutions import STREAM as SOLUTIONS
from solver.run.driver import Progress
from worker.errors import Unavailable
from worker.model import Claim
from worker.store import Store
from worker.store.attempts import Outcome
from worker.store.blobs.layout import Chunk
from worker.store.traces import chunk_rows
from worker.streams import StreamWriter

REPORT_SECONDS = 0.05  # A cancel is heard in the reply to a report.
SNAPSHOT_SECONDS = 0.25
SNAPSHOT_SHARE = 0.05  # Of the time, at most, goes on checking the best so far.


class Reporter:
    def __init__(self, store: Store, claim: Claim, leaving: Callable[[], bool]) -> None:
        self.cancel = threading.Event()
        self._store = store
        self._claim = claim
        self._leaving = leaving
        self._heard: deque[Progress] = deque()
        self._progress: Progress | None = None
        self._chunks: list[Chunk] = []  # Kept until the store has acknowledged them.
        self._best: Result | None = None  # Likewise.
        self._rows = 0
        self.streams = StreamWriter(store, claim)
        # The best so far would be kept with a `count` that the stored solutions have passed.
        self._takes_snapshots = {"solutions", "samples"}.isdisjoint(claim.job.parameters)
        self._snapshot_score: tuple[int | None, int | None] = (None, None)
        self._snapshot_due = 0.0
        self._done = threading.Event()
        self._reporting = threading.Lock()
        self._thread = threading.Thread(target=self._keep_reporting, name="reporter", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._done.set()
        with self._reporting:  # Lets a report that is under way finish. No other will start.
            pass

    def on_progress(self, progress: Progress) -> None:
        self._heard.append(progress)

    def send(
        self, result: Result | None = None, outcome: Outcome | None = None, error: str | None = None
    ) -> None:
        self._gather()
        self._send_streams()
        verdict = self._store.attempts.report(
            self._claim.job.id,
            self._claim.holder,
            progress=self._progress,
            chunks=self._chunks,
            result=result or self._best,
            outcome=outcome,
            error=error,
        )
        self._progress, self._chunks, self._best = None, [], None
        if verdict != "go_on":
            self.cancel.set()

    def complete(self, result: Result) -> Result:
        """Store the last rows of the streams, while the lease is still being renewed.

        Returns the result, corrected for any rows that could not be stored.
        """
        streams = self.streams
        # A cancelled job must not wait for the blob store. At a shutdown, the job runs again.
        hurried = self.cancel.is_set() and not self._leaving()
        while True:
            with self._reporting:
                self._gather()
                if not streams.send_one(hurried=hurried):
                    break
        if result.count == 1 and not streams.stored.get(SOLUTIONS) and not self._leaving():
            with self._reporting:  # A solution that was not proved the cheapest is in no report.
                streams.add({SOLUTIONS: result.streams[SOLUTIONS]})
                streams.send_one(hurried=hurried)
        warnings = (*result.warnings, *filter(None, streams.refused.values()))
        if SOLUTIONS in streams.refused:
            result = replace(result, count=streams.stored[SOLUTIONS], complete=False)
        return replace(result, warnings=warnings)

    def _send_streams(self) -> None:
        """For no longer than a report's period, so that the lease is renewed in time."""
        deadline = time.monotonic() + REPORT_SECONDS
        with suppress(Unavailable):  # The blob store may be away while Redis is not.
            while time.monotonic() < deadline and self.streams.send_one():
                pass
        if SOLUTIONS in self.streams.refused:
            self.cancel.set()

    def _keep_reporting(self) -> None:
        while not self._done.wait(REPORT_SECONDS):
            if self._leaving():
                self.cancel.set()
            with self._reporting, suppress(Unavailable):
                if self._done.is_set():
                    return
                self._gather()
                self._best = self._best_if_due() or self._best
                self.send()

    def _best_if_due(self) -> Result | None:
        progress, began = self._progress, time.monotonic()
        if not (progress and self._takes_snapshots):
            return None
        if began < self._snapshot_due or self.cancel.is_set():
            return None
        if (progress.best, progress.cost) == self._snapshot_score:
            return None
        self._snapshot_score = (progress.best, progress.cost)
        try:
            best = progress.snapshot()
            return None if best.proof else best  # No result may name a proof that is not stored.
        except Exception:  # The lease must go on. The run's own last check will meet this again.
            return None
        finally:
            pause = max(SNAPSHOT_SECONDS, (time.monotonic() - began) / SNAPSHOT_SHARE)
            self._snapshot_due = began + pause

    def _gather(self) -> None:
        """Readers may have seen the stored rows, so a later attempt adds only those beyond them."""
        while self._heard:
            self._progress = self._heard.popleft()
            self.streams.add(self._progress.streams)
            rows = self._progress.rows
            first = max(self._rows, self._claim.rows)
            new = rows[first - self._rows :]
            new["seconds"] = np.maximum(new["seconds"], self._claim.traced_seconds)
            self._chunks += chunk_rows(new, first)
            self._rows += len(rows)
