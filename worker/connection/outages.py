"""Log the store's loss and its return once each, however many calls meet them."""

import logging
import math
import os
import threading
import time

from worker.connection.causes import AWAY, FAILING_OVER

REPEAT_SECONDS = 60

log = logging.getLogger("innsat")


class Outages:
    """Calls overlap, so one that began before the last change tells nothing new."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pid = os.getpid()  # A worker speaks for the pool processes that it forks.
        self._changed_at = -math.inf
        self._causes: set[str] = set()  # Those of the present outage, if there is one.
        self._refusal = ("", -math.inf)

    def failed(self, began: float, cause: str, error: BaseException) -> None:
        """A later line is written only for a new cause that needs someone to act."""
        with self._lock:
            if self._causes:
                if cause in (AWAY, FAILING_OVER, *self._causes):
                    return
                event = "the job store is still away"
            elif began < self._changed_at:
                return
            else:
                event, self._changed_at = "the job store is away", time.monotonic()
            self._causes.add(cause)
        self._log(event, cause=cause, error=str(error))

    def succeeded(self, began: float) -> bool:
        """Whether this ends an outage."""
        with self._lock:
            if not self._causes or began < self._changed_at:
                return False
            lost_at, self._changed_at = self._changed_at, time.monotonic()
            self._causes.clear()
        self._log("the job store is back", seconds=round(self._changed_at - lost_at, 1))
        return True

    def refused(self, error: Exception) -> None:
        """The server is there, but will not do one thing. `tidy` may ask for it every second."""
        text, now = str(error), time.monotonic()
        if text != self._refusal[0] or now > self._refusal[1] + REPEAT_SECONDS:
            self._refusal = (text, now)
            log.error("the job store refused a command", extra={"error": text})

    def _log(self, event: str, **extra: object) -> None:
        if os.getpid() == self._pid:
            log.warning(event, extra=extra)
