"""Core-guided search, which proves lower bounds: OLL (Morgado, Dodaro and Marques-Silva, 2014).

Assume every goal. A core is a set of goals that cannot all hold, so its least weight is certain to
be paid: that moves from the goals to the bound, and new goals charge for a second failure in the
core, a third, and so on. At every step, a solution costs the bound plus the goals that it fails.
"""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple

from pysat.card import ITotalizer

from solver.arrays import Int32s, Int64s, UInt8s
from solver.engines.exact.cadical import Answer, Cadical
from solver.engines.exact.feasible import find_solution, new_solver, next_budget, report
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import Formula
from solver.run.run import Run
from solver.run.search import Computing, Search

NAME = "cores"
# Shrinking a core takes a call for each goal, so it is worth it only for small and easy ones.
LARGEST_CORE_TO_SHRINK, CONFLICTS_TO_SHRINK = 200, 300
PER_GOAL = 300  # Ticks of bookkeeping in each round.


class Allowance(NamedTuple):
    """The goal that at most `failures` of a core's goals fail."""

    counter: ITotalizer
    failures: int
    weight: int


class Objective:
    """The cost, rewritten core by core as a bound and weighted goals."""

    def __init__(self, goals: Int32s, weights: Int64s, variables: int, bound: int = 0) -> None:
        """New variables are numbered from `variables` + 1."""
        self.bound = bound
        self.weights = Counter[int]()
        for goal, weight in zip(goals.tolist(), weights.tolist(), strict=True):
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
                self._due.append(tight._replace(failures=tight.failures + 1))
        if len(core) > 1:
            counter = ITotalizer(failures, ubound=1, top_id=self._variables)
            self._take_clauses(counter)
            self._due.append(Allowance(counter, 1, weight))

    def add_allowances(self) -> bool:
        """Make goals of those that are due. Holding them back till now keeps cores small."""
        due = [each for each in self._due if each.failures < len(each.counter.lits)]
        self._due = []
        for allowance in due:
            allowance.counter.increase(allowance.failures, self._variables)
            self._take_clauses(allowance.counter)
            goal = -allowance.counter.rhs[allowance.failures]
            self.weights[goal] = allowance.weight
            self._allowances[goal] = allowance
        return bool(due)

    def assumed(self) -> list[int]:
        return [goal for goal, weight in self.weights.items() if weight >= self._lightest]

    def demand_more(self) -> bool:
        """After a model, assume further goals. If there are none, that model costs the bound."""
        if self.add_allowances():
            return True
        left_out = [weight for weight in self.weights.values() if weight < self._lightest]
        self._lightest = max(left_out, default=0) // 2
        return bool(left_out)

    def harden(self, known_cost: int) -> None:
        """Require each goal whose failure would alone cost more than a known solution."""
        for goal in [g for g, weight in self.weights.items() if self.bound + weight > known_cost]:
            self._clauses.append([goal])
            del self.weights[goal]

    def take_new_clauses(self) -> Formula:
        clauses, self._clauses = self._clauses, []
        return Formula.of(clauses)

    def _take_clauses(self, counter: ITotalizer) -> None:
        self._clauses += counter.cnf.clauses
        counter.cnf.clauses = []
        self._variables = max(self._variables, counter.top_id)


def search(weighted: WeightedClauses, run: Run) -> Search:
    relaxation = Relaxation.of(weighted)
    with new_solver(weighted, run) as cadical:
        yield from find_solution(cadical, relaxation, weighted, run)
        formula, goals, weights = relaxation
        objective = Objective(goals, weights, formula.variables, weighted.floor.cost)
        while (known_cost := run.findings.best_cost) is not None and objective.bound < known_cost:
            objective.harden(known_cost)
            answer = yield from _step(cadical, objective)
            run.bound(NAME, objective.bound)
            if answer.satisfiable:
                report(weighted, run, NAME, answer.values)
                objective.demand_more()


def cheapest(cadical: Cadical, objective: Objective) -> Computing[UInt8s | None]:
    """A model of the least cost, or None if there is no model."""
    while True:
        answer = yield from _step(cadical, objective)
        if answer.satisfiable is False and not answer.core:
            return None
        if answer.satisfiable and not objective.demand_more():
            return answer.values


def _step(cadical: Cadical, objective: Objective) -> Computing[Answer]:
    """Assume the goals, and pay for a core if they have one."""
    yield from cadical.add(objective.take_new_clauses())
    yield PER_GOAL * len(objective.weights)
    answer = yield from cadical.solve(next_budget(cadical), objective.assumed())
    if answer.core:
        core = sorted(answer.core, key=objective.weights.__getitem__, reverse=True)
        if not (core := (yield from _shrink(cadical, core))):
            return answer._replace(core=[])
        objective.pay(core)
    return answer


def _shrink(cadical: Cadical, core: list[int]) -> Generator[float, None, list[int]]:
    """Drop the goals that the core is a core without, trying the last first."""
    if len(core) > LARGEST_CORE_TO_SHRINK:
        return core
    needed: list[int] = []
    while core and len(needed) + len(core) > 1:
        goal = core.pop()
        answer = yield from cadical.solve(CONFLICTS_TO_SHRINK, needed + core)
        if answer.satisfiable is False:
            core = [each for each in core if each in answer.core]
        else:
            needed.append(goal)
    return needed + core
