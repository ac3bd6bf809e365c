"""Glucose (Audemard and Simon) in a child process, with the search for cores beside it."""

from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import UInt8s
from solver.engines.exact.children.channel import Message
from solver.engines.exact.children.child import Child
from solver.layouts.relaxation import Relaxation
from solver.problems import Formula
from solver.run.search import SLICE, Computing

PROGRAM, NAME = f"{__package__}.children.maxsat.program", "Glucose"
PER_GOAL, PER_MESSAGE = 600, 300_000  # Ticks.
CLAUSES_PER_MESSAGE = 10_000


class Advance(NamedTuple):
    bound: int  # It is at most the known cost.
    values: UInt8s | None  # A model, if one turned up.
    ticks: float


class Glucose:
    """Its methods are searches. Models cover the first `variables`."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.child = Child.of(PROGRAM, NAME)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.child.close()

    def add(self, formula: Formula) -> Computing[None]:
        """It goes in parts, so that a large formula does not hold up the other searches."""
        for first in range(0, formula.clauses, CLAUSES_PER_MESSAGE):
            starts = formula.starts[first : first + CLAUSES_PER_MESSAGE + 1]
            literals = formula.literals[starts[0] : starts[-1]]
            payload = (starts - starts[0]).tobytes() + literals.tobytes()
            yield from self._ask("add", payload, clauses=len(starts) - 1)

    def begin(self, relaxation: Relaxation, floor: int) -> Computing[None]:
        """Start a search for cores among the goals. Every solution costs `floor` besides."""
        formula, goals, weights = relaxation
        payload = np.column_stack([goals, weights]).astype(np.int64).tobytes()
        yield from self._ask("begin", payload, variables=formula.variables, floor=floor)
        yield PER_GOAL * len(goals)

    def advance(self, known_cost: int) -> Computing[Advance]:
        """Search on for solutions under `known_cost`, which must never rise.

        The ticks are left for the caller to yield, so that it can report what was found first.
        """
        reply, payload, _ = yield from self.child.ask(
            "advance", known_cost=known_cost, ticks=SLICE / 2
        )
        values = None
        if reply["found"]:
            literals = np.frombuffer(payload, np.int32)[: self.variables]
            values = np.zeros(self.variables, np.uint8)
            values[: len(literals)] = literals > 0
        return Advance(reply["bound"], values, PER_MESSAGE + reply["ticks"])

    def _ask(self, method: str, payload: bytes = b"", **fields: Any) -> Computing[Message]:
        reply = yield from self.child.ask(method, payload, **fields)
        yield PER_MESSAGE + reply.fields["ticks"]
        return reply
