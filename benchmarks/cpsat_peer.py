"""CP-SAT alone on a pseudo-Boolean file, through its own Python interface."""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver.check.models import score
from solver.problems import HARD, Csp
from solver.problems.sums import NO_MAX, NO_MIN, Sums


class Finish(NamedTuple):
    settled: bool
    objective: float | None  # None with no solution, and 0 with nothing to optimise.
    seconds: float

    def __str__(self) -> str:
        answer = "no solution" if self.objective is None else str(self.objective)
        return f"{answer}, proved in {self.seconds:.1f} s" if self.settled else answer


class Peer:
    def __init__(self, problem: Csp) -> None:
        sums = problem.source
        assert isinstance(sums, Sums)
        self.problem, self.model = problem, cp_model.CpModel()
        self.variables = [self.model.new_bool_var(name) for name in problem.names]
        columns = [*self.variables, *map(self.product, sums.products)]

        def total(start: int, end: int | None = None) -> Any:
            terms = [columns[each] for each in sums.columns[start:end].tolist()]
            return cp_model.LinearExpr.weighted_sum(terms, sums.coefficients[start:end].tolist())

        paid: list[Any] = []
        for row, weight in enumerate(sums.weights.tolist()):
            limits = max(sums.mins.item(row), NO_MIN + 1), min(sums.maxes.item(row), NO_MAX - 1)
            constraint = self.model.add_linear_constraint(
                total(*sums.starts[row : row + 2]), *limits
            )
            if weight != HARD:
                constraint.only_enforce_if(~(broken := self.model.new_bool_var("")))
                paid.append(weight * broken)
        if sums.max_cost is not None:
            self.model.add(sum(paid) <= sums.max_cost)
        if problem.minimised:
            self.model.minimize(sum(paid) + sums.sign * total(sums.starts[-1]))

    def product(self, literals: list[int]) -> Any:
        product = self.model.new_bool_var("")
        factors = [self.variables[x - 1] if x > 0 else ~self.variables[-x - 1] for x in literals]
        self.model.add_bool_and(factors).only_enforce_if(product)
        self.model.add_bool_or([product, *(~each for each in factors)])
        return product

    def solve(self, limit: float) -> Finish:
        cpsat = cp_model.CpSolver()
        cpsat.parameters.num_workers, cpsat.parameters.linearization_level = 1, 2
        cpsat.parameters.max_time_in_seconds = limit
        status, objective = cpsat.solve(self.model), None
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            broken, cost = score(self.problem.dag, np.array(list(map(cpsat.value, self.variables))))
            assert not broken
            objective = self.problem.objective_of(cost)
        return Finish(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), objective, cpsat.wall_time)
