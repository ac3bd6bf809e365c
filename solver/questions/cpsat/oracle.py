"""CP-SAT as an oracle."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.exact.cpsat import CpSat, Proto
from solver.engines.exact.cpsat.text import any_of, booleans
from solver.model.flat import Flat
from solver.problems.question import Choices
from solver.questions.cpsat import conditions
from solver.questions.cpsat.enumeration import Lister
from solver.questions.cpsat.subsets import RowSubsets, decide, work_limit
from solver.questions.oracle import Oracle, Reply, Subsets
from solver.reductions.encodings.models import is_listed
from solver.run.search import Computing, Search


class CpSatOracle(Oracle):
    """Its child starts at the first call that needs one."""

    engine = "cpsat"

    def __init__(self, flat: Flat, rng: np.random.Generator) -> None:
        self._flat, self._proto, self._rng = flat, Proto(flat), rng
        self._cpsat: CpSat | None = None
        self._unsent: Iterable[str] = chain(self._proto.definitions(), self._proto.hard_rows())

    def solve(self, assumed: Choices, conflicts: int | None = None) -> Computing[Reply]:
        cpsat = yield from self._loaded()

        def write(first_guard: int | None) -> str:
            return "".join(conditions.each_choice(self._flat, assumed, first_guard))

        return (yield from decide(cpsat, write, assumed.size, work_limit(conflicts)))

    def fix(self, assumed: Choices) -> Computing[None]:
        self._unsent = chain(self._unsent, conditions.each_choice(self._flat, assumed))
        yield 0.0

    def find_any(self, wanted: Choices, conflicts: int) -> Computing[Reply]:
        cpsat, first = (yield from self._loaded()), self._proto.variables
        parts = [
            conditions.between(self._flat, *run, [guard])
            for guard, run in enumerate(conditions.runs(wanted), first)
        ]
        guards = list(range(first, first + len(parts)))
        hint = f"solution_hint{{vars:{guards} values:{[1] * len(guards)}}}"
        text = "".join([booleans(len(guards)), *parts, any_of(guards), hint])
        outcome = yield from cpsat.solve(
            text,
            random_seed=self._rng.integers(2**30),
            keep_all_feasible_solutions_in_presolve=True,  # Or it would settle for one guard.
            **work_limit(conflicts),
        )
        if outcome.status in ("INFEASIBLE", "UNKNOWN"):
            return Reply(None if outcome.status == "UNKNOWN" else False)
        return Reply(True, self._proto.values_of(outcome.solution))

    def vary(self, solution: Values, is_open: Callable[[int, int], bool]) -> Iterator[Values]:
        """Move each wide range up and down, for as long as that gives new solutions."""
        for variable in np.flatnonzero(~is_listed(self._flat)).tolist():
            for step in 1, -1:
                values = solution.astype(np.int64)
                while is_open(variable, index := int(values[variable]) + step):
                    values[variable] = index
                    if self._flat.score(values).unsatisfied:
                        break
                    yield values.copy()

    def enumerate(
        self, over: Int64s, most: int, found: Callable[[Values], None], given: Iterable[Values] = ()
    ) -> Search:
        """`given` has matrices of solutions that are not to come again."""
        lister = Lister((yield from self._loaded()), over, found)
        for solutions in given:
            yield from lister.forbid(solutions)
        yield from lister.search(most)

    def constraints(self, assumed: Choices, near: Values | None) -> Computing[Subsets]:
        yield 0.0
        return RowSubsets(self._proto, assumed)

    def close(self) -> None:
        if self._cpsat:
            self._cpsat.child.close()

    def _loaded(self) -> Computing[CpSat]:
        self._cpsat = self._cpsat or CpSat(self._proto)
        unsent, self._unsent = self._unsent, ()
        yield from self._cpsat.add(unsent)
        return self._cpsat
