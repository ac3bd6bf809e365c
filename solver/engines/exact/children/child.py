"""A child process, seen from its parent.

Starting Python takes a tenth of a second, so each program is started once and then only forked.
Any child can be forked: a copy of one that has loaded a problem has it loaded too, and what the
copy learns stays with the copy.
"""

import atexit
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, Self

import psutil

from solver.engines.exact.children.channel import CAN_BE_STOPPED, GONE, Channel, Message
from solver.run.search import Computing, Search

WAIT_SECONDS = 0.02
LAST_WORDS = 300  # Characters of a dead child's standard error to report.
# Clause learning reads memory at random, which huge pages speed up. Only glibc heeds this.
HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
ROOT = str(Path(__file__).parents[4])  # The path may have another project's `solver` before it.
MAIN = (
    f"import sys; sys.path.insert(0, {ROOT!r}); import solver; sys.path[:] = sys.argv[3:];"
    f"from {__package__}.serve import serve; serve(sys.argv[1], int(sys.argv[2]))"
)

_taking_turns = ContextVar("taking_turns", default=False)


def in_turns(search: Search) -> Search:
    """Let a search that waits for children share a thread: they run only during its slices.

    Its ticks are read off the clock, so a seed does not repeat a portfolio that has such a member.
    """
    with closing(search):
        while True:
            began, token = time.perf_counter_ns(), _taking_turns.set(True)
            try:
                if next(search, None) is None:
                    return
            finally:
                _taking_turns.reset(token)
            yield time.perf_counter_ns() - began


class Child:
    """Its methods that wait are searches: `reply = yield from child.ask("solve")`."""

    def __init__(self, name: str, end: Connection, errors: socket.socket) -> None:
        self.name = name  # The solver's, for messages.
        self.process: psutil.Process | None = None  # Known once the child has said hello.
        self._channel, self._errors = Channel(end), errors
        self._sending = threading.Lock()

    @classmethod
    def of(cls, module: str, name: str) -> "Child":
        """A new child that runs the program in `module`."""
        return warm_parent(module, name).fork()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """A child that has not said hello has been asked nothing, and ends with its socket."""
        if self.process:
            with suppress(psutil.Error):
                self.process.kill()
        self.disown()

    def disown(self) -> None:
        self._channel.end.close()
        self._errors.close()

    @property
    def is_waiting(self) -> bool:
        """Whether an idle child is still there. A dead one's socket can be read."""
        return not (self._channel.end.closed or self._channel.end.poll())

    def fork(self) -> "Child":
        """A copy of this child, which must be idle. Several threads may ask at once."""
        (ours, theirs), (errors, their_errors) = Pipe(), socket.socketpair()
        with theirs, their_errors, self._sending, suppress(ConnectionError):
            self._channel.send({"do": "fork"}, b"", [theirs.fileno(), their_errors.fileno()])
        return Child(self.name, ours, errors)  # If this child is dead, the copy seems so too.

    def ask(
        self, method: str, payload: bytes = b"", descriptors: Sequence[int] = (), **fields: Any
    ) -> Computing[Message]:
        """Call a method of the program, and wait for the first message that it sends."""
        if not self.process:
            hello = yield from self.receive()
            with suppress(psutil.NoSuchProcess):
                self.process = psutil.Process(hello.fields["pid"])
        try:
            self._channel.send({"do": method, **fields}, payload, descriptors)
        except ConnectionError:
            raise self._cause_of_death() from None
        return (yield from self.receive())

    def receive(self) -> Computing[Message]:
        while not self._channel.end.poll(WAIT_SECONDS):
            pauses = CAN_BE_STOPPED and _taking_turns.get()
            if pauses:
                self._signal(signal.SIGSTOP)
            yield 0.0  # Free, so that a portfolio starts nothing else, unless it takes turns.
            if pauses:
                self._signal(signal.SIGCONT)
        try:
            return self._channel.receive()
        except GONE:
            raise self._cause_of_death() from None

    def _signal(self, number: int) -> None:
        if self.process:
            with suppress(psutil.Error):
                self.process.send_signal(number)

    def _cause_of_death(self) -> Exception:
        said = b""
        with suppress(OSError):
            said = self._errors.recv(2**20, socket.MSG_DONTWAIT)
        last_words = said.decode(errors="replace")[-LAST_WORDS:].strip()
        if any(words in last_words for words in ("bad_alloc", "MemoryError", "out-of-memory")):
            return MemoryError(f"{self.name} ran out of memory")
        return ChildProcessError(f"{self.name} ended: {last_words or 'it was killed'}")


_parents: dict[str, tuple[Child, "subprocess.Popen[bytes]"]] = {}
_inherited: list[object] = []
_starting = threading.Lock()


def warm_parent(module: str, name: str) -> Child:
    """The idle child that has imported `module`. If it must be started, nothing waits for it."""
    with _starting:
        if module in _parents and not _parents[module][0].is_waiting:
            _stop(*_parents.pop(module))
        if module not in _parents:
            _parents[module] = _start(module, name)
        return _parents[module][0]


def _start(module: str, name: str) -> tuple[Child, "subprocess.Popen[bytes]"]:
    (ours, theirs), (errors, their_errors) = Pipe(), socket.socketpair()
    # The child inherits the mask, so a Ctrl-C is left for this process to handle.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        with theirs, their_errors:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", MAIN, module, str(theirs.fileno()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=their_errors.fileno(),
                pass_fds=[theirs.fileno()],
                env=HUGE_PAGES | os.environ,
            )
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return Child(name, ours, errors), process


def _stop(parent: Child, process: "subprocess.Popen[bytes]") -> None:
    parent.close()
    process.kill()
    process.wait()


@atexit.register
def _stop_all() -> None:
    while _parents:
        _stop(*_parents.popitem()[1])


def _forget_all() -> None:
    """A fork of this process starts parents of its own, which then inherit its limits."""
    global _starting
    _starting = threading.Lock()
    for parent, process in _parents.values():
        parent.disown()
        _inherited.append(process)  # Dropping it would warn that it is still running.
    _parents.clear()


os.register_at_fork(after_in_child=_forget_all)
