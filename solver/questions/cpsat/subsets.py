"""Subsets of a model's constraints, or of some assumptions, in CP-SAT."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from solver.engines.exact.cpsat import CpSat, Proto
from solver.engines.exact.cpsat.text import booleans
from solver.problems import HARD
from solver.problems.question import Choices
from solver.questions.cpsat.conditions import each_choice
from solver.questions.oracle import Reply, Subsets
from solver.run.search import Computing

CONFLICTS_PER_WORK = 10_000
CORE_WORK, CORE_WORK_FACTOR = 0.2, 10  # A core gets this, and this times what the proof took.


def work_limit(conflicts: int | None) -> dict[str, Any]:
    return {} if conflicts is None else {"max_deterministic_time": conflicts / CONFLICTS_PER_WORK}


def decide(
    cpsat: CpSat, write: Callable[[int | None], str], members: int, options: dict[str, Any]
) -> Computing[Reply]:
    """`write` gives the members' constraints, each under a guard if it is told the first one.

    Guards give a core, but they hinder CP-SAT's presolve. So the verdict comes without them.
    """
    outcome = yield from cpsat.solve(write(None), **options)
    if outcome.status == "UNKNOWN":
        return Reply(None)
    if outcome.status != "INFEASIBLE":
        return Reply(True, cpsat.proto.values_of(outcome.solution))
    if members > 1:
        first = cpsat.proto.variables
        guards = list(range(first, first + members))
        text = f"{booleans(members)}{write(first)} assumptions:{guards}"
        work = CORE_WORK + CORE_WORK_FACTOR * outcome.work
        outcome = yield from cpsat.solve(text, max_deterministic_time=work)
        # CP-SAT's core can hold a literal that was never assumed, and is then of no use.
        if outcome.status == "INFEASIBLE" and outcome.core and set(outcome.core) <= set(guards):
            return Reply(False, core=sorted(guard - first for guard in outcome.core))
    return Reply(False, core=list(range(members)))


class RowSubsets(Subsets):
    def __init__(self, proto: Proto, assumed: Choices) -> None:
        flat, self._proto = proto.flat, proto
        self._rows: defaultdict[int, list[int]] = defaultdict(list)
        for row in np.flatnonzero(flat.weights == HARD).tolist():
            self._rows[flat.owners.item(row)].append(row)
        self.members = list(self._rows)
        self._cpsat = CpSat(proto)
        self._unsent = chain(proto.definitions(), each_choice(flat, assumed))

    def test(self, members: list[int]) -> Computing[Reply]:
        yield from self._cpsat.add(self._unsent)
        self._unsent = chain()

        def write(first: int | None) -> str:
            return "".join(
                self._write(member, [] if first is None else [first + place])
                for place, member in enumerate(members)
            )

        reply = yield from decide(self._cpsat, write, len(members), {})
        return reply if reply.core is None else Reply(False, core=[members[i] for i in reply.core])

    def keep(self, member: int) -> None:
        self._unsent = chain(self._unsent, [self._write(member, [])])

    def close(self) -> None:
        self._cpsat.child.close()

    def _write(self, member: int, only_if: Sequence[int]) -> str:
        return "".join(self._proto.row(row, only_if) for row in self._rows[member])
