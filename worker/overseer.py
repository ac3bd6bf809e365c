"""End a job that will not end by itself, by killing its slot's process and all that it started.

This runs in the worker's main process, where nothing that a job does can hold it up.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import psutil

from solver.problems.result import Result
from worker import memory
from worker.errors import Unavailable
from worker.slot import Slot, kill
from worker.store import Store
from worker.task import Ending

LATE_SECONDS = 0.3  # Past its deadline, for a job to end by itself.
# It must also have had this much of a core, so that one which only waits for a core is spared.
LATE_CPU_SECONDS = 0.15
STUCK_SECONDS = 30  # For one that waits for something, or is making the last check of its answer.
STOP_SECONDS = 0.5  # From being told to stop, to its deadline.
INSPECT_SECONDS = 0.25
UNFINISHED = "The job was stopped before it had an assignment to show."


@dataclass
class Case:
    """What is known of one attempt at a job."""

    process: psutil.Process
    cpu_when_inspected: float = 0.0
    cpu_when_due: float | None = None
    told_to_stop: float = math.inf

    @property
    def cpu(self) -> float:
        return sum(self.process.cpu_times()[:2])


class Overseer:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._max_bytes = memory.job_limit(store.settings)
        self._cases: dict[tuple[int, bytes, float], Case] = {}
        self._unreported: dict[str, tuple[str | None, Ending]] = {}  # By the lease's holder.
        self._next_inspection = 0.0

    def oversee(self, slots: Iterable[Slot]) -> None:
        now, earlier, self._cases = time.monotonic(), self._cases, {}
        busy = [(slot, Slot.from_buffer_copy(slot)) for slot in slots if slot.job]
        inspecting = now >= self._next_inspection
        inspecting &= any(now > seen.started + INSPECT_SECONDS for _, seen in busy)
        children = _children_by_parent() if inspecting else None
        for slot, seen in busy:
            with suppress(psutil.Error):  # The pool tells of a process that has died.
                key = seen.pid, seen.job, seen.started
                case = self._cases[key] = earlier.get(key) or Case(psutil.Process(seen.pid))
                ending = _if_overdue(seen, case, now)
                if children and not ending:
                    ending = self._inspect(seen, case, children)
                if ending and bytes(slot) == bytes(seen):
                    kill([*case.process.children(recursive=True), case.process])
                    self._unreported[seen.holder.decode()] = seen.job.decode(), ending
                    slot.job = b""
        if inspecting:
            self._next_inspection = now + INSPECT_SECONDS
        self._report()

    def died(self, holder: str, how: str) -> None:
        """Give up a dead process's lease at once."""
        self._unreported.setdefault(holder, (None, Ending(None, "lost", how)))
        self._report()

    def _inspect(self, slot: Slot, case: Case, children: dict[int, list[int]]) -> Ending | None:
        # The slot's own children only wait to be forked. The copies do the solving.
        solvers = [pid for each in children[slot.pid] for pid in _descendants(each, children)]
        if memory.exceeds([slot.pid, *solvers], self._max_bytes):
            return Ending.out_of_memory(self._max_bytes, slot.has_cache)
        cpu, before = case.cpu, case.cpu_when_inspected
        if cpu > before:  # It is at work, but may be too busy to renew its lease or hear a cancel.
            case.cpu_when_inspected = cpu
            with suppress(Unavailable):
                if self._store.attempts.report(slot.job.decode(), slot.holder.decode()) != "go_on":
                    case.told_to_stop = min(case.told_to_stop, time.monotonic())
        return None

    def _report(self) -> None:
        with suppress(Unavailable):
            for holder, (job_id, (result, outcome, error)) in list(self._unreported.items()):
                self._store.attempts.report(
                    job_id, holder, result=result, outcome=outcome, error=error
                )
                del self._unreported[holder]


def _if_overdue(slot: Slot, case: Case, now: float) -> Ending | None:
    """The store keeps the best checked answer that the job has reported, if there is one."""
    late = now - min(slot.deadline, case.told_to_stop + STOP_SECONDS)
    if late < 0 or slot.deadline == math.inf:
        return None
    if case.cpu_when_due is None:
        case.cpu_when_due = case.cpu
    has_run_on = not slot.checking and case.cpu - case.cpu_when_due >= LATE_CPU_SECONDS
    if late < (LATE_SECONDS if has_run_on else STUCK_SECONDS):
        return None
    nothing = Result(
        status="UNKNOWN",
        engine=slot.algorithm.decode(),
        stop="time_limit" if now >= slot.deadline else "cancelled",
        seconds=now - slot.started,
        sweeps=0,
        seed=slot.seed,
        warnings=(UNFINISHED,),
    )
    return Ending(nothing, "finished")


def _children_by_parent() -> dict[int, list[int]]:
    """One pass over the machine's processes serves every slot."""
    children = defaultdict(list)
    for process in psutil.process_iter(["ppid"]):
        children[process.info["ppid"]].append(process.pid)
    return children


def _descendants(pid: int, children: dict[int, list[int]]) -> list[int]:
    return [each for child in children[pid] for each in (child, *_descendants(child, children))]
