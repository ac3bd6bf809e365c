"""Ctrl-C and SIGTERM, which end a search with its best so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupts:
    """A signal sets `event`. Where `impatient`, a second one raises KeyboardInterrupt."""

    def __init__(self, impatient: bool) -> None:
        self.event = threading.Event()
        self._impatient = impatient
        self._raises = False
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
        raises = self._raises or (self._impatient and self.event.is_set())
        self.event.set()
        if raises:
            raise KeyboardInterrupt
