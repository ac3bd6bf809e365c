"""CaDiCaL, in a child process.

python-sat's CaDiCaL holds the GIL and cannot be interrupted. In a process of its own it stalls
neither the clock, nor the other engines, nor a worker's lease, and it can be killed at once.
"""

import selectors
import signal
import subprocess
import sys
from collections.abc import Generator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, UInt8s
from solver.engines.exact import child
from solver.problems import Formula

WAIT_SECONDS = 0.02
# Nanoseconds, fitted to CaDiCaL's time on random and structured benchmarks.
PER_LITERAL_ADDED, PER_PROPAGATION, PER_CONFLICT = 200, 100, 15_000


class Answer(NamedTuple):
    satisfiable: bool | None  # None when the conflicts ran out.
    values: UInt8s  # A model, where satisfiable.
    core: list[int]  # Where unsatisfiable, assumptions that cannot all hold; empty if none matter.


class Cadical:
    """An incremental solver. Its methods are searches: `answer = yield from cadical.solve(...)`.

    Later clauses may bring new variables; models cover the first `variables`. `extend` lets
    CaDiCaL add variables of its own, but then it gives only a verdict, with no model or core.
    """

    def __init__(self, variables: int, seed: int = 0, *, extend: bool = False, **options: int):
        self.variables = variables
        self.conflicts = self.propagations = 0
        # The child inherits the mask, so a Ctrl-C is left for this process to handle.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", child.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        assert self._process.stdin and self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout
        options = {"seed": int(seed) % 2**30, **options}
        child.send(self._requests, {"variables": variables, "extend": extend, "options": options})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(BrokenPipeError):
            self._process.__exit__(None, None, None)
        self._process.wait()

    def add(self, formula: Formula) -> Generator[float, None, None]:
        numbers = formula.starts.tobytes() + formula.literals.tobytes()
        yield from self._ask({"do": "add", "clauses": formula.clauses}, numbers)
        yield PER_LITERAL_ADDED * len(formula.literals)

    def prefer(self, literals: Sequence[int] | Int32s) -> Generator[float, None, None]:
        """Decide these variables this way from now on, in place of CaDiCaL's saved phases."""
        yield from self._ask({"do": "prefer"}, np.asarray(literals, np.int32).tobytes())

    def solve(
        self, conflicts: int, assumptions: Sequence[int] | Int32s = (), **options: int
    ) -> Generator[float, None, Answer]:
        """Search for up to `conflicts` more conflicts. What is learnt is kept for the next call."""
        reply, literals = yield from self._ask(
            {"do": "solve", "conflicts": int(conflicts), "options": options},
            np.asarray(assumptions, np.int32).tobytes(),
        )
        cost = PER_CONFLICT * (reply["conflicts"] - self.conflicts + 5)
        cost += PER_PROPAGATION * (reply["propagations"] - self.propagations + len(literals))
        self.conflicts, self.propagations = reply["conflicts"], reply["propagations"]
        yield cost
        values = np.zeros(self.variables, np.uint8)
        if reply["satisfiable"]:
            values[literals[(literals > 0) & (literals <= self.variables)] - 1] = 1
        core = literals.tolist() if reply["satisfiable"] is False else []
        return Answer(reply["satisfiable"], values, core)

    def _ask(
        self, request: dict[str, Any], numbers: bytes
    ) -> Generator[float, None, tuple[dict[str, Any], Int32s]]:
        try:
            child.send(self._requests, request, numbers)
            with selectors.DefaultSelector() as selector:
                selector.register(self._replies, selectors.EVENT_READ)
                while not selector.select(WAIT_SECONDS):
                    yield 0.0  # Free, so that a portfolio starts nothing else on this thread.
            reply, literals = child.receive(self._replies)
        except (EOFError, BrokenPipeError):
            raise self._cause_of_death() from None
        return reply, np.frombuffer(literals, np.int32)

    def _cause_of_death(self) -> Exception:
        assert self._process.stderr
        last_words = self._process.stderr.read().decode(errors="replace")[-300:].strip()
        status = self._process.wait()
        if "bad_alloc" in last_words or "MemoryError" in last_words:
            return MemoryError("CaDiCaL ran out of memory")
        return ChildProcessError(f"CaDiCaL ended with status {status}: {last_words}")
