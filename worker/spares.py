"""Slots beyond the usual ones, forked when a key with nothing running would have to wait."""

import multiprocessing
import secrets
import signal
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import NamedTuple

from celery import platforms

from worker.errors import Unavailable
from worker.slot import Slot
from worker.store import Store


class Spare(NamedTuple):
    process: BaseProcess
    slot: Slot
    holder: str


class Spares:
    def __init__(self, store: Store, work: Callable[[str, Slot], None]) -> None:
        self._store = store
        self._work = work
        self._spares: list[Spare] = []

    @property
    def slots(self) -> list[Slot]:
        return [spare.slot for spare in self._spares]

    def start_if_needed(self) -> None:
        starting = sum(not slot.job for slot in self.slots)
        if room := self._store.settings.spare_workers - len(self._spares):
            with suppress(Unavailable):
                for _ in range(min(room, self._store.attempts.count_shut_out() - starting)):
                    self._start()

    def collect(self) -> Iterator[tuple[str, int]]:
        """Forget those that have ended, and give the holder and the exit code of each that died."""
        for spare in [each for each in self._spares if each.process.exitcode is not None]:
            self._spares.remove(spare)
            if spare.process.exitcode:
                yield spare.holder, spare.process.exitcode

    def join(self) -> None:
        for spare in self._spares:
            spare.process.join()

    def _start(self) -> None:
        holder, slot = f"spare-{secrets.token_hex(8)}", Slot.shared()

        def run() -> None:
            platforms.set_pdeathsig("SIGKILL")
            for number in signal.SIGINT, signal.SIGTERM:  # The main process says when to leave.
                signal.signal(number, signal.SIG_IGN)
            self._work(holder, slot)

        process = multiprocessing.get_context("fork").Process(target=run)
        process.start()
        self._spares.append(Spare(process, slot, holder))
