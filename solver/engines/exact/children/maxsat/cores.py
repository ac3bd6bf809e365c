"""Core-guided search: assume every goal, and pay for each core that turns up."""

from collections.abc import Generator, Iterator

from solver.engines.exact.children.maxsat.objective import Objective
from solver.engines.exact.children.maxsat.rivals import pay_for_rivals
from solver.engines.exact.children.maxsat.sat import Sat

CONFLICTS, CONFLICTS_TO_SHRINK, CONFLICTS_TO_EXHAUST = 2_000, 300, 1_000
# Shrinking may take this many ticks, and this many times the ticks that finding the core took.
SHRINKING, SHRINKING_RATIO = 20e6, 3
PER_GOAL = 80  # Ticks of bookkeeping in each round.


class CoreSearch:
    def __init__(self, sat: Sat, objective: Objective) -> None:
        self.known_cost = 0  # The caller keeps this at the cost of the best solution.
        self._sat, self._objective = sat, objective
        self._unpaid = 0  # A bound that a core proves before it is shrunk and paid for.

    @property
    def bound(self) -> int:
        """Hardening keeps only the solutions under the known cost, so nothing more is proved."""
        return min(max(self._objective.bound, self._unpaid), self.known_cost)

    def steps(self) -> Iterator[list[int] | None]:
        """Yields each model that it finds, and None between calls to the solver."""
        sat, objective = self._sat, self._objective
        yield from pay_for_rivals(sat, objective)
        began = sat.ticks
        while self.bound < self.known_cost:
            objective.harden(self.known_cost)
            sat.ticks += PER_GOAL * len(objective.weights)
            satisfiable = self._solve(objective.assumed(), CONFLICTS)
            if satisfiable is None:
                yield None
                continue
            if satisfiable:
                yield sat.model()
                if not (yield from self._exhaust()):
                    objective.demand_more()
            else:
                budget = SHRINKING + SHRINKING_RATIO * (sat.ticks - began)
                self._pay((yield from self._shrink(sat.core(), budget)))
                yield None
            began = sat.ticks

    def _shrink(self, core: list[int], budget: float) -> Generator[None, None, list[int]]:
        """Drop the goals that the core is a core without, trying the lightest first."""
        sat, weights = self._sat, self._objective.weights
        core.sort(key=weights.__getitem__, reverse=True)
        if core:
            self._unpaid = max(self._unpaid, self._objective.bound + weights[core[-1]])
        needed: list[int] = []
        end = sat.ticks + budget
        while core and len(needed) + len(core) > 1 and sat.ticks < end:
            yield None
            goal = core.pop()
            if sat.solve(needed + core, CONFLICTS_TO_SHRINK) is False:
                smaller = set(sat.core())
                needed = [each for each in needed if each in smaller]
                core = [each for each in core if each in smaller]
            else:
                needed.append(goal)
        return needed + core

    def _exhaust(self) -> Generator[None, None, bool]:
        """Write the allowances that are due, and loosen each for as long as it fails alone."""
        any_due = False
        while goal := self._objective.next_allowance():
            any_due = True
            if self._solve([goal], CONFLICTS_TO_EXHAUST) is False:
                self._objective.pay([goal])
            yield None
        return any_due

    def _pay(self, core: list[int]) -> None:
        if core:
            self._objective.pay(core)
        else:  # The hardened goals leave no solution, so none is cheaper than the known one.
            self._unpaid = self.known_cost

    def _solve(self, assumptions: list[int], conflicts: int) -> bool | None:
        self._sat.add(self._objective.take_new_clauses())
        return self._sat.solve(assumptions, conflicts)
