"""Ctrl-C and SIGTERM, which end a search with its best so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interrupts:
    """A signal sets `event`. Later ones do nothing, since `timeout` and `uv run` repeat them."""

    def __init__(self) -> None:
        self.event = threading.Event()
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
        if not self.event.is_set():
            self.event.set()
            if self._raises:
                raise KeyboardInterrupt
