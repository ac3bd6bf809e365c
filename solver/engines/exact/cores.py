"""Core-guided search, which proves lower bounds: OLL (Morgado, Dodaro and Marques-Silva, 2014).

Assume every goal. A core is a set of goals that cannot all hold, so its least weight is certain to
be paid: that moves from the goals to the bound, and new goals charge for a second failure in the
core, a third, and so on. At every step, a solution costs the bound plus the goals that it fails.
"""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple

from pysat.card import ITotalizer

from solver.engines.exact.cadical import Cadical
from solver.engines.exact.feasible import find_solution, new_solver, next_budget, report
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import Formula
from solver.run.run import Run
from solver.run.search import Search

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

    def __init__(self, relaxation: Relaxation, bound: int) -> None:
        self.bound = bound
        self.weights = Counter[int]()
        for goal, weight in zip(
            relaxation.goals.tolist(), relaxation.weights.tolist(), strict=True
        ):
            self.weights[goal] += weight
        self._variables = relaxation.formula.variables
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
        objective = Objective(relaxation, weighted.floor.cost)
        # Heavy goals come first, so that early cores pay much and early models are good.
        lightest = max(objective.weights.values(), default=0) // 2
        while (known_cost := run.findings.best_cost) is not None and objective.bound < known_cost:
            objective.harden(known_cost)
            yield from cadical.add(objective.take_new_clauses())
            assumed = [goal for goal, weight in objective.weights.items() if weight >= lightest]
            yield PER_GOAL * len(objective.weights)
            answer = yield from cadical.solve(next_budget(cadical), assumed)
            if answer.satisfiable is False:
                core = sorted(answer.core, key=objective.weights.__getitem__, reverse=True)
                objective.pay((yield from _shrink(cadical, core)))
                run.bound(NAME, objective.bound)
            elif answer.satisfiable:
                report(weighted, run, NAME, answer.values)
                if not objective.add_allowances():
                    left_out = (w for w in objective.weights.values() if w < lightest)
                    lightest = max(left_out, default=0) // 2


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
