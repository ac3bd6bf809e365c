"""A worker: Celery's main process with its pool, and what it adds to keep the store true."""

import gc
import mmap
import os
import secrets
import socket
import threading
import warnings
from collections import deque
from contextlib import suppress
from typing import Any

import billiard
import psutil
from celery import bootsteps, signals
from celery.exceptions import SecurityWarning, WorkerLostError
from celery.worker import state

from solver.engines.exact import cadical, cpsat, kissat
from solver.machine import usable_cores
from worker import memory, task
from worker.errors import Unavailable
from worker.queue import TASK, celery_app
from worker.store import Store

TICK_SECONDS = 1
TICKS_TO_NOTICE = 10  # Celery can take five seconds to report a dead pool process.
LEAVING_SECONDS = 3  # What running jobs are given to hand themselves back.


class Worker:
    def __init__(self, store: Store) -> None:
        self.name = f"{secrets.token_hex(4)}@{socket.gethostname()}"
        self.slots = store.settings.workers or usable_cores()
        self._store = store
        self._leaving = mmap.mmap(-1, 1)  # Shared with the pool, and has no lock to die holding.
        self._oom_kills = deque([memory.oom_kills()], TICKS_TO_NOTICE)  # The count at each tick.

    def run(self) -> None:
        """Work until SIGTERM or Ctrl-C. Compile the kernels first: the pool inherits them."""
        celery = celery_app(self._store.link)

        def solve(message: Any, *_: str) -> None:  # A message from format 1 also names a job.
            task.work(self._store, message.request.id, lambda: bool(self._leaving[0]))

        celery.task(solve, name=TASK, bind=True, shared=False)
        celery.steps["consumer"].add(_every(TICK_SECONDS, self._tick))
        signals.setup_logging.connect(self._keep_our_logging)
        signals.worker_process_init.connect(self._on_fork)
        signals.task_failure.connect(self._on_failure)
        signals.worker_shutting_down.connect(self._on_shutdown)
        # Running as root is Celery's worry because of pickles, and none is accepted.
        warnings.simplefilter("ignore", SecurityWarning)
        # On macOS it would spawn, whatever Celery is told, and a child would inherit nothing.
        billiard.set_start_method("fork", force=True)
        gc.freeze()  # The collector would otherwise copy every inherited page into each child.
        celery.Worker(
            hostname=self.name,
            concurrency=self.slots,
            pool="prefork",
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()
        with suppress(Unavailable):
            self._store.statistics.heartbeat(self.name, self.slots, alive=False)

    def _tick(self) -> None:
        self._oom_kills.append(memory.oom_kills())
        with suppress(Unavailable):
            self._store.statistics.heartbeat(self.name, self.slots)
            self._store.tidy()

    def _keep_our_logging(self, **_: Any) -> None:
        """Celery leaves logging alone once anything listens to this signal."""

    def _on_fork(self, **_: Any) -> None:
        memory.confine(self._store.settings.max_job_memory_bytes)
        cadical.warm_up()
        cpsat.warm_up()
        kissat.warm_up()

    def _on_failure(self, task_id: str, exception: Exception, **_: Any) -> None:
        """Give up a dead pool process's lease at once, and say how it died."""
        if isinstance(exception, WorkerLostError):
            how = str(exception).removeprefix("Worker exited prematurely: ").partition(" Job:")[0]
            error = memory.explain_death(how, self._oom_kills[0])
            with suppress(Unavailable):
                self._store.attempts.report(None, task_id, outcome="lost", error=error)

    def _on_shutdown(self, **_: Any) -> None:
        self._leaving[0] = 1
        held = [request.id for request in state.reserved_requests]
        deadline = threading.Timer(LEAVING_SECONDS, self._leave_now, [held])
        deadline.daemon = True
        deadline.start()

    def _leave_now(self, held: list[str]) -> None:
        """Some job is deep in a long step, or the broker is away."""
        with suppress(Unavailable):
            for holder in held:
                self._store.attempts.report(None, holder, outcome="handed_back")
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        os._exit(0)


def _every(seconds: float, chore: Any) -> type:
    """A step that has Celery's own event loop do a chore while it is connected to the broker."""

    class Repeat(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            chore()
            self.timer = consumer.timer.call_repeatedly(seconds, chore)

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    return Repeat
