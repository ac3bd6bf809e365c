"""A worker: Celery's main process with its pool, and what it adds to keep the store true."""

import gc
import logging
import mmap
import multiprocessing
import os
import secrets
import socket
import tempfile
import threading
import warnings
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import billiard
import psutil
from billiard.common import human_status
from celery import bootsteps, signals
from celery.exceptions import SecurityWarning, WorkerLostError
from celery.worker import state

from solver.engines.exact import cadical, cpsat, kissat
from solver.machine import usable_cores
from worker import memory, task
from worker.errors import Unavailable
from worker.overseer import Overseer
from worker.queue import TASK, celery_app
from worker.slot import Slot, kill
from worker.spares import Spares
from worker.store import Store

TICK_SECONDS = 1
OVERSEE_SECONDS = 0.05
SPARE_SECONDS = 0.2
TICKS_TO_NOTICE = 10  # A busy worker can be slow to learn of a dead pool process.
LEAVING_SECONDS = 3  # What running jobs are given to hand themselves back.


class Worker:
    def __init__(self, store: Store) -> None:
        self.name = f"{secrets.token_hex(4)}@{socket.gethostname()}"
        self.slots = store.settings.workers or usable_cores()
        self._store = store
        self._leaving = mmap.mmap(-1, 1)  # Shared with the pool, and has no lock to die holding.
        self._oom_kills = deque([memory.oom_kills()], TICKS_TO_NOTICE)  # The count at each tick.
        self._pool_slots = [Slot.shared() for _ in range(self.slots)]
        self._spares = Spares(store, self._work_as_spare)
        self._overseer = Overseer(store)

    def run(self) -> None:
        """Work until SIGTERM or Ctrl-C. Compile the kernels first: the pool inherits them."""
        celery = celery_app(self._store.link)

        def solve(message: Any) -> None:
            slot = self._pool_slots[billiard.current_process().index]
            task.work(self._store, message.request.id, self._is_leaving, slot)

        celery.task(solve, name=TASK, bind=True, shared=False)
        chores = {
            TICK_SECONDS: self._tick,
            OVERSEE_SECONDS: self._oversee,
            SPARE_SECONDS: self._add_spares,
        }
        celery.steps["consumer"].add(_repeating(chores))
        logging.getLogger("celery.worker.request").addFilter(_is_not_about_a_lost_process)
        signals.setup_logging.connect(self._keep_our_logging)
        signals.worker_process_init.connect(self._on_fork)
        signals.task_failure.connect(self._on_failure)
        signals.worker_shutting_down.connect(self._on_shutdown)
        # Running as root is Celery's worry because of pickles, and none is accepted.
        warnings.simplefilter("ignore", SecurityWarning)
        # On macOS it would spawn, whatever Celery is told, and a child would inherit nothing.
        billiard.set_start_method("fork", force=True)
        # The pool's files have no names, and a folder of their own would outlast a kill.
        vars(multiprocessing.current_process())["_config"]["tempdir"] = tempfile.gettempdir()
        gc.freeze()  # The collector would otherwise copy every inherited page into each child.
        self._celery = celery.Worker(
            hostname=self.name,
            concurrency=self.slots,
            pool="prefork",
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        self._celery.start()
        self._spares.join()
        with suppress(Unavailable):
            self._store.statistics.heartbeat(self.name, self.slots, alive=False)

    def _tick(self) -> None:
        self._oom_kills.append(memory.oom_kills())
        with suppress(Unavailable):
            self._store.statistics.heartbeat(self.name, self.slots)
            self._store.tidy()

    def _oversee(self) -> None:
        self._celery.pool.maintain_pool()  # Left to itself, a dead slot is idle for five seconds.
        for holder, exit_code in self._spares.collect():
            self._died(holder, human_status(exit_code))
        self._overseer.oversee([*self._pool_slots, *self._spares.slots])

    def _add_spares(self) -> None:
        if len(state.reserved_requests) >= self.slots and not self._is_leaving():
            self._spares.start_if_needed()

    def _work_as_spare(self, holder: str, slot: Slot) -> None:
        self._occupy(slot)
        task.work(self._store, holder, self._is_leaving, slot, spare=True)

    def _occupy(self, slot: Slot) -> None:
        slot.job, slot.pid = b"", os.getpid()
        memory.confine(memory.job_limit(self._store.settings))

    def _is_leaving(self) -> bool:
        return bool(self._leaving[0])

    def _keep_our_logging(self, **_: Any) -> None:
        """Celery leaves logging alone once anything listens to this signal."""

    def _on_fork(self, **_: Any) -> None:
        self._occupy(self._pool_slots[billiard.current_process().index])
        cadical.warm_up()
        cpsat.warm_up()
        kissat.warm_up()

    def _on_failure(self, task_id: str, exception: Exception, **_: Any) -> None:
        if isinstance(exception, WorkerLostError):
            how = str(exception).removeprefix("Worker exited prematurely: ").partition(" Job:")[0]
            self._died(task_id, how)

    def _died(self, holder: str, how: str) -> None:
        self._overseer.died(holder, memory.explain_death(how, self._oom_kills[0]))

    def _on_shutdown(self, **_: Any) -> None:
        self._leaving[0] = 1
        held = [request.id for request in state.reserved_requests]
        held += [slot.holder.decode() for slot in self._spares.slots]
        deadline = threading.Timer(LEAVING_SECONDS, self._leave_now, [held])
        deadline.daemon = True
        deadline.start()

    def _leave_now(self, held: list[str]) -> None:
        """Some job is deep in a long step, or the broker is away."""
        with suppress(Unavailable):
            for holder in held:
                self._store.attempts.report(None, holder, outcome="handed_back")
        kill(psutil.Process().children(recursive=True))
        os._exit(0)


def _is_not_about_a_lost_process(record: logging.LogRecord) -> bool:
    """The job's own line in the log says so, where a job was lost with it."""
    return "WorkerLostError" not in record.getMessage()


def _repeating(chores: dict[float, Callable[[], None]]) -> type:
    """A step that has Celery's own event loop do chores while it is connected to the broker."""

    class Repeat(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)
        timers: tuple[Any, ...] = ()

        def start(self, consumer: Any) -> None:
            for seconds, chore in chores.items():
                chore()
                self.timers += (consumer.timer.call_repeatedly(seconds, chore),)

        def stop(self, consumer: Any) -> None:
            for timer in self.timers:
                timer.cancel()
            self.timers = ()

    return Repeat
