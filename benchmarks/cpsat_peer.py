"""CP-SAT alone on a pseudo-Boolean file, through its own Python interface."""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver.check.models import score
from solver.problems import HARD, Csp
from solver.problems.expressions import Call, Expression, Sum, Variable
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
        assert isinstance(problem.constraints, Sums)
        self.problem, self.model, sums = problem, cp_model.CpModel(), problem.constraints
        self.variables = [self.model.new_bool_var(name) for name in problem.names]
        self.products: dict[Expression, Any] = {}
        paid: list[Any] = []
        for row, weight in enumerate(sums.weights.tolist()):
            places = slice(*sums.starts[row : row + 2])
            terms = [self.write(sums.column(each)) for each in sums.columns[places].tolist()]
            total = cp_model.LinearExpr.weighted_sum(terms, sums.coefficients[places].tolist())
            limits = max(sums.mins.item(row), NO_MIN + 1), min(sums.maxes.item(row), NO_MAX - 1)
            constraint = self.model.add_linear_constraint(total, *limits)
            if weight != HARD:
                constraint.only_enforce_if(~(broken := self.model.new_bool_var("")))
                paid.append(weight * broken)
        if sums.max_cost is not None:
            self.model.add(sum(paid) <= sums.max_cost)
        if objective := problem.objective:
            paid.append(objective.sign * self.write(objective.expression))
        if paid:
            self.model.minimize(sum(paid))

    def write(self, expression: Expression) -> Any:
        match expression:
            case Variable(index):
                return self.variables[index]
            case Sum(terms, coefficients, constant):
                written = [self.write(term) for term in terms]
                return cp_model.LinearExpr.weighted_sum(written, coefficients) + constant
            case Call("not", (operand,)):
                return ~self.write(operand)
            case Call("and", operands) if expression not in self.products:
                product = self.products[expression] = self.model.new_bool_var("")
                factors = [self.write(each) for each in operands]
                self.model.add_bool_and(factors).only_enforce_if(product)
                self.model.add_bool_or([product, *(~each for each in factors)])
        return self.products.get(expression, expression)

    def solve(self, limit: float) -> Finish:
        cpsat = cp_model.CpSolver()
        cpsat.parameters.num_workers, cpsat.parameters.linearization_level = 1, 2
        cpsat.parameters.max_time_in_seconds = limit
        status, objective = cpsat.solve(self.model), None
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            broken, cost = score(self.problem, np.array(list(map(cpsat.value, self.variables))))
            assert not broken
            objective = self.problem.objective_of(cost)
        return Finish(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), objective, cpsat.wall_time)
