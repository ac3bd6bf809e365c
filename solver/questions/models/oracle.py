"""CaDiCaL for what it answers quickly, and CP-SAT for the rest.

CaDiCaL keeps what it learns, so it answers most calls in a fraction of CP-SAT's time. But clauses
cannot show that thirty nurses are too few, and some models make too many of them.
"""

from collections.abc import Callable, Iterator, Set
from contextlib import closing

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.local.model import mend
from solver.model.flat import Flat
from solver.problems.nodes import Dag
from solver.problems.question import Choices, Rotation
from solver.questions.cpsat.oracle import CpSatOracle
from solver.questions.oracle import Oracle, Reply, Subsets
from solver.run.search import Computing, Search, limited

SAT_CONFLICTS = 4_000  # CaDiCaL's effort on one call. A call with a lower limit is for it alone.
SAT_PATIENCE = 200e6  # The ticks that it may take over one test, or between two solutions.


class ModelOracle(Oracle):
    def __init__(self, dag: Dag, flat: Flat, sat: Oracle | None, rng: np.random.Generator) -> None:
        self._dag, self._sat, self._rng = dag, sat, rng
        self._cpsat = CpSatOracle(flat, rng)
        self._fixed = Choices.of([])
        self._latest = np.zeros(flat.variables, np.int64)
        self.engine = (sat or self._cpsat).engine

    def solve(self, assumed: Choices, conflicts: int | None = None) -> Computing[Reply]:
        if self._sat:
            self.engine = self._sat.engine
            reply = yield from self._sat.solve(assumed, min(conflicts or 2**62, SAT_CONFLICTS))
            if reply.satisfiable is not None:
                return reply
        if conflicts is not None and conflicts < SAT_CONFLICTS:
            return Reply(None)
        self.engine = self._cpsat.engine
        return (yield from self._cpsat.solve(assumed, conflicts))

    def fix(self, assumed: Choices) -> Computing[None]:
        self._fixed = assumed
        for oracle in filter(None, (self._sat, self._cpsat)):
            yield from oracle.fix(assumed)

    def find_any(self, wanted: Choices, conflicts: int) -> Computing[Reply]:
        if self._sat:
            reply = yield from self._sat.find_any(wanted, conflicts)
            if reply.satisfiable is not None:
                return reply
        if (values := (yield from self._search_locally(wanted))) is not None:
            return Reply(True, values)
        return (yield from self._cpsat.find_any(wanted, conflicts))

    def draw(self, wished: Choices) -> Computing[Values | None]:
        if self._sat:
            values = yield from limited(self._sat.draw(wished), 10 * SAT_PATIENCE)
            if values is not None:
                return values
            self._sat.close()  # It was stopped in the middle of a call.
            self._sat = None
        return (yield from self._cpsat.draw(wished))

    def vary(self, solution: Values, is_open: Callable[[int, int], bool]) -> Iterator[Values]:
        self._latest = solution.astype(np.int64)
        return self._cpsat.vary(solution, is_open)

    def enumerate(self, over: Int64s, most: int, found: Callable[[Values], None]) -> Search:
        given: list[Values] = []
        waited = 0.0

        def pass_on(solutions: Values) -> None:
            nonlocal waited
            given.append(solutions)
            waited = 0.0
            found(solutions)

        if self._sat:
            with closing(self._sat.enumerate(over, most, pass_on)) as search:
                for ticks in search:
                    yield ticks
                    if waited > SAT_PATIENCE:
                        break
                    waited += ticks
                else:
                    return
        yield from self._cpsat.enumerate(over, most, found, given)

    def constraints(self, assumed: Choices, near: Values | None) -> Computing[Subsets]:
        second = yield from self._cpsat.constraints(assumed, near)
        if not self._sat:
            return second
        return _InTurn((yield from self._sat.constraints(assumed, near)), second)

    def close(self) -> None:
        for oracle in filter(None, (self._sat, self._cpsat)):
            oracle.close()

    def _search_locally(self, wanted: Choices) -> Computing[Values | None]:
        """Give each variable a value that is wanted, hold one of them there, and mend the rest."""
        start, drawn = self._latest.copy(), wanted.at(self._rng.permutation(wanted.size))
        start[drawn.variables] = drawn.values
        held = np.append(self._fixed.variables, drawn.variables[0])
        return mend(self._dag, start, held, self._rng)


class _InTurn(Subsets):
    """Asks the first until it takes too long over a test, and from then on the second."""

    def __init__(self, first: Subsets, second: Subsets) -> None:
        self._turns, self.members = [first, second], first.members

    def test(self, members: list[int]) -> Computing[Reply]:
        if len(self._turns) > 1:
            if reply := (yield from limited(self._turns[0].test(members), SAT_PATIENCE)):
                return reply
            self._turns.pop(0).close()
        return (yield from self._turns[0].test(members))

    def keep(self, member: int) -> None:
        for subsets in self._turns:
            subsets.keep(member)

    def rotate(self, member: int, witness: Values, undecided: Set[int]) -> Iterator[Rotation]:
        return self._turns[0].rotate(member, witness, undecided)

    def close(self) -> None:
        for subsets in self._turns:
            subsets.close()
