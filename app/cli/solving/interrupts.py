"""Ctrl-C and SIGTERM, which end a search with its best so far."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# `timeout` and `uv run` pass a signal on to a process that has had it already.
ECHO_SECONDS = 1


class Interrupts:
    """A signal sets `event`. Where `impatient`, a later one raises KeyboardInterrupt."""

    def __init__(self, impatient: bool) -> None:
        self.event = threading.Event()
        self._impatient = impatient
        self._raises = False
        self._first = 0.0
        for number in signal.SIGINT, signal.SIGTERM:
            signal.signal(number, self._on_signal)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """For work that does not look at the event: here the first signal raises."""
        self._raises = True
        try:
            yield
        finally:
            self._raises = False

    def _on_signal(self, *_: object) -> None:
        if not self.event.is_set():
            self._first = time.monotonic()
            self.event.set()
            if self._raises:
                raise KeyboardInterrupt
        elif self._impatient and time.monotonic() - self._first > ECHO_SECONDS:
            raise KeyboardInterrupt
