"""The cost as OLL rewrites it (Morgado, Dodaro and Marques-Silva, 2014).

A core is a set of goals that cannot all hold, so its least weight is certain to be paid: that
moves from the goals to the bound, and new goals charge for a second failure in the core, a third,
and so on. At every step, a solution costs the bound plus the goals that it fails.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from pysat.card import ITotalizer


class Allowance(NamedTuple):
    """The goal that at most `failures` of a core's goals fail."""

    counter: ITotalizer
    failures: int
    weight: int


class Objective:
    """A bound and weighted goals. The solver needs `take_new_clauses` before each call."""

    def __init__(
        self, goals: Iterable[int], weights: Iterable[int], variables: int, bound: int = 0
    ) -> None:
        """New variables are numbered from `variables` + 1."""
        self.bound = bound
        self.weights = Counter[int]()
        for goal, weight in zip(goals, weights, strict=True):
            self.weights[goal] += weight
        # Heavy goals come first, so that early cores pay much and early models are good.
        self._lightest = max(self.weights.values(), default=0) // 2
        self._variables = variables
        self._clauses: list[list[int]] = []
        self._allowances: dict[int, Allowance] = {}
        self._due: list[Allowance] = []

    def pay(self, core: list[int]) -> None:
        weight = min(self.weights[goal] for goal in core)
        self.bound += weight
        failures = [-goal for goal in core]
        self._clauses.append(failures)
        for goal in core:
            self.weights[goal] -= weight
            if not self.weights[goal]:
                del self.weights[goal]
            # Until now this goal implied the next looser one, which could stay unwritten.
            if tight := self._allowances.pop(goal, None):
                self._postpone(tight._replace(failures=tight.failures + 1))
        if len(core) > 1:
            counter = ITotalizer(failures, ubound=1, top_id=self._variables)
            self._take_clauses(counter)
            self._postpone(Allowance(counter, 1, weight))

    def pay_all_but_one(self, rivals: list[int]) -> None:
        """At most one of these goals holds, and none of them is an allowance.

        All but the heaviest are paid for. Each step down to a lighter weight is then charged by
        a new goal, that one of the goals above the step holds.
        """
        weights = {goal: self.weights.pop(goal) for goal in rivals}
        rivals = sorted(rivals, key=weights.__getitem__, reverse=True)
        self.bound += sum(weights.values()) - weights[rivals[0]]
        levels = [(weight, list(goals)) for weight, goals in groupby(rivals, weights.__getitem__)]
        above: list[int] = []
        for (weight, goals), (lighter, _) in zip(levels, [*levels[1:], (0, [])], strict=True):
            above += goals
            if len(above) > 1:
                self._variables += 1
                self._clauses.append([-self._variables, *above])
                above = [self._variables]
            self.weights[above[0]] = weight - lighter

    def next_allowance(self) -> int | None:
        """Make a goal of an allowance that is due. Holding them back keeps cores disjoint."""
        if not self._due:
            return None
        allowance = self._due.pop()
        allowance.counter.increase(allowance.failures, self._variables)
        self._take_clauses(allowance.counter)
        goal: int = -allowance.counter.rhs[allowance.failures]
        self.weights[goal] = allowance.weight
        self._allowances[goal] = allowance
        return goal

    def assumed(self) -> list[int]:
        lightest = self._lightest
        return [goal for goal, weight in self.weights.items() if weight >= lightest]

    def demand_more(self) -> bool:
        """After a model, assume further goals. If there are none, that model costs the bound."""
        if list(iter(self.next_allowance, None)):
            return True
        left_out = [weight for weight in self.weights.values() if weight < self._lightest]
        self._lightest = max(left_out, default=0) // 2
        return bool(left_out)

    def harden(self, known_cost: int) -> None:
        """Require each goal that any solution cheaper than `known_cost` must meet.

        This loses the other solutions, so from now on the bound holds only up to that cost.
        """
        gap = known_cost - self.bound
        if max(self.weights.values(), default=0) >= gap:
            for goal in [goal for goal, weight in self.weights.items() if weight >= gap]:
                self._clauses.append([goal])
                del self.weights[goal]

    def take_new_clauses(self) -> list[list[int]]:
        clauses, self._clauses = self._clauses, []
        return clauses

    def _postpone(self, allowance: Allowance) -> None:
        if allowance.failures < len(allowance.counter.lits):
            self._due.append(allowance)

    def _take_clauses(self, counter: ITotalizer) -> None:
        self._clauses += counter.cnf.clauses
        counter.cnf.clauses = []
        self._variables = max(self._variables, counter.top_id)
