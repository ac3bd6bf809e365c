"""What a run writes down as it goes: the time, the sweeps, the trace and other rows."""

import threading
import time
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.run.trace import Trace


class Log:
    """One for the whole run, whatever its threads and reductions."""

    def __init__(self, spent: float = 0.0) -> None:
        self.sweeps = 0
        self.trace = Trace()
        self.warnings: list[str] = []
        self._streams: defaultdict[str, list[NDArray[Any]]] = defaultdict(list)
        self._taken: defaultdict[str, int] = defaultdict(int)
        self._closed = False
        self._started = time.perf_counter() - spent
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def count_sweeps(self, sweeps: int) -> None:
        with self._lock:
            self.sweeps += sweeps

    def append(self, stream: str, rows: NDArray[Any]) -> None:
        """Add rows to a stream, such as the solutions. They can be read while the run goes on."""
        with self._lock:
            if len(rows) and not self._closed:
                self._streams[stream].append(rows)

    def length(self, stream: str) -> int:
        with self._lock:
            return sum(map(len, self._streams.get(stream, ())))

    def take_new(self) -> dict[str, NDArray[Any]]:
        """The rows of each stream that were added since the last call."""
        with self._lock:
            new = {name: chunks[self._taken[name] :] for name, chunks in self._streams.items()}
            self._taken.update((name, len(chunks)) for name, chunks in self._streams.items())
        return {name: np.concatenate(chunks) for name, chunks in new.items() if chunks}

    def streams(self) -> dict[str, NDArray[Any]]:
        with self._lock:
            return {name: np.concatenate(chunks) for name, chunks in self._streams.items()}

    def close(self) -> None:
        """Take no more rows, since a search that is in a long last slice may still offer some."""
        self.trace.close()
        with self._lock:
            self._closed = True
