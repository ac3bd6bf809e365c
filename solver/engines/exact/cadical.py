"""CaDiCaL, as an incremental solver in a child process."""

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from solver.arrays import Int32s, UInt8s
from solver.engines.exact.children.channel import Message
from solver.engines.exact.children.child import Child, warm_parent
from solver.problems import Formula
from solver.run.search import Computing

PROGRAM, NAME = f"{__package__}.children.cadical", "CaDiCaL"
# Ticks, fitted to CaDiCaL's time on random and structured benchmarks.
PER_LITERAL_ADDED, PER_PROPAGATION, PER_CONFLICT = 200, 100, 15_000
CONFLICTS_PER_CALL = 100_000  # So a child whose parent was killed ends before long.

Literals: TypeAlias = Sequence[int] | Int32s


class Answer(NamedTuple):
    satisfiable: bool | None  # None when the conflicts ran out.
    values: UInt8s  # A model, where satisfiable.
    core: list[int]  # Where unsatisfiable, assumptions that cannot all hold; empty if none matter.


class Cadical:
    """Its methods are searches: `answer = yield from cadical.solve(...)`.

    Later clauses may bring new variables; models cover the first `variables`. `extend` lets
    CaDiCaL add variables of its own, but then it gives only a verdict, with no model or core.
    """

    def __init__(self, variables: int, seed: int = 0, *, extend: bool = False, **options: int):
        self.variables = variables
        self.conflicts = self.propagations = 0
        self.child = Child.of(PROGRAM, NAME)
        options = {"seed": int(seed) % 2**30, **options}
        self._setup: dict[str, Any] = {"variables": variables, "extend": extend, "options": options}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.child.close()

    def fork(self) -> Self:
        """A solver that knows all that this one does, and goes its own way from here."""
        twin = copy(self)
        twin.child = self.child.fork()
        return twin

    def write_proof(self, descriptor: int) -> Computing[None]:
        """Have binary LRAT written to a socket or a file. It must come before any other call."""
        setup, self._setup = self._setup, {}
        yield from self.child.ask("start", b"", [descriptor], **setup)

    def add(self, formula: Formula) -> Computing[None]:
        numbers = formula.starts.tobytes() + formula.literals.tobytes()
        yield from self._ask("add", numbers, clauses=formula.clauses)
        yield PER_LITERAL_ADDED * len(formula.literals)

    def declare(self, variables: int) -> Computing[None]:
        """Have models cover this many variables, although no clause may mention the last."""
        yield from self.add(Formula.of([[variables, -variables]] if variables else []))

    def prefer(self, literals: Literals) -> Computing[None]:
        """Decide these variables this way from now on, in place of CaDiCaL's saved phases."""
        yield from self._ask("prefer", _packed(literals))

    def solve(
        self, conflicts: int, assumptions: Literals = (), *, units: Literals = (), **options: int
    ) -> Computing[Answer]:
        """Search for up to `conflicts` more conflicts. What is learnt is kept for the next call.

        `units` are added as clauses first, which saves a call.
        """
        reply, payload, _ = yield from self._ask(
            "solve",
            _packed(units) + _packed(assumptions),
            units=len(units),
            conflicts=int(conflicts),
            options=options,
        )
        literals = np.frombuffer(payload, np.int32)
        yield self._ticks(reply, len(literals))
        values = np.zeros(self.variables, np.uint8)
        if reply["satisfiable"]:
            values[: len(literals)] = literals[: self.variables] > 0
        core = literals.tolist() if reply["satisfiable"] is False else []
        return Answer(reply["satisfiable"], values, core)

    def decide(
        self, assumptions: Literals = (), conflicts: int | None = None, *, units: Literals = ()
    ) -> Computing[Answer]:
        """Like `solve`, but with no limit unless one is given."""
        answer = yield from self.solve(conflicts or CONFLICTS_PER_CALL, assumptions, units=units)
        while answer.satisfiable is None and not conflicts:
            answer = yield from self.solve(CONFLICTS_PER_CALL, assumptions)
        return answer

    def enumerate(
        self, conflicts: int, most: int, variables: Int32s, one_hot: bool
    ) -> Computing[tuple[UInt8s, bool]]:
        """Up to `most` models, one in each row, and whether it is proved that no other is left.

        A new clause forbids each model's values of `variables`, or only its true ones if `one_hot`.
        """
        reply, payload, _ = yield from self._ask(
            "enumerate", _packed(variables), conflicts=conflicts, most=most, one_hot=one_hot
        )
        literals = np.frombuffer(payload, np.int32)
        yield self._ticks(reply, len(literals))
        models = np.zeros((reply["models"], self.variables), np.uint8)
        if reply["models"]:
            models[:] = literals.reshape(reply["models"], -1)[:, : self.variables] > 0
        return models, reply["satisfiable"] is False

    def _ticks(self, reply: dict[str, Any], literals: int) -> float:
        ticks = PER_CONFLICT * (reply["conflicts"] - self.conflicts + 5)
        ticks += PER_PROPAGATION * (reply["propagations"] - self.propagations + literals)
        self.conflicts, self.propagations = reply["conflicts"], reply["propagations"]
        return float(ticks)

    def _ask(self, method: str, payload: bytes, **fields: Any) -> Computing[Message]:
        if self._setup:
            yield from self.child.ask("start", **self._setup)
            self._setup = {}
        return (yield from self.child.ask(method, payload, **fields))


def warm_up() -> None:
    """Start CaDiCaL's parent process now, so that no job waits for it."""
    warm_parent(PROGRAM, NAME)


def _packed(literals: Literals) -> bytes:
    return np.asarray(literals, np.int32).tobytes()
