"""The program that holds CP-SAT. Models and parameters come as protocol buffers in text form.

It uses the layer under `cp_model`, which would import pandas and take ten times as long to start.
"""

import math
import threading
from array import array
from collections.abc import Callable
from typing import Any, TypeAlias

from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model_helper

from solver.engines.exact.children.channel import Channel, Message, end_with_parent

Reply: TypeAlias = tuple[dict[str, Any], bytes]
UNLIMITED = 2**62  # As in the flat layout, which a child is too light to import.


class Program:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._model = cp_model_helper.CpModelProto()
        self._sending = threading.Lock()  # CP-SAT's workers report from their own threads.

    def add(self, request: Message) -> Reply:
        _merge(self._model, request.payload.decode())
        return {}, b""

    def solve(self, request: Message) -> Reply:
        """Solve the model with the payload added to it, which the next call does not see."""
        solver, listener = cp_model_helper.SolveWrapper(), _Listener(self._report_solution)
        if request.fields["report"]:
            solver.add_solution_callback(listener)
            solver.add_best_bound_callback(self._report_bound)
        fields, response = self._run(solver, request)
        return fields, array("q", response.solution).tobytes()

    def enumerate(self, request: Message) -> Reply:
        solver, solutions = cp_model_helper.SolveWrapper(), list[bytes]()

        def collect(response: Any) -> None:
            solutions.append(array("q", response.solution).tobytes())
            if len(solutions) >= request.fields["most"]:
                solver.stop_search()

        listener = _Listener(collect)
        solver.add_solution_callback(listener)
        fields, _ = self._run(solver, request, " enumerate_all_solutions:true")
        return {**fields, "count": len(solutions)}, b"".join(solutions)

    def relax(self, request: Message) -> Reply:
        """Solve a model of linear constraints in real numbers, with OR-Tools' Glop."""
        end_with_parent(self._channel)
        glop, objective = pywraplp.Solver.CreateSolver("GLOP"), self._model.objective
        variables = [glop.NumVar(*map(float, each.domain), "") for each in self._model.variables]
        for each in self._model.constraints:
            ends = (end * (1.0 if abs(end) < UNLIMITED else math.inf) for end in each.linear.domain)
            row = glop.Constraint(*ends)
            for variable, coefficient in zip(each.linear.vars, each.linear.coeffs, strict=True):
                row.SetCoefficient(variables[variable], float(coefficient))
        for variable, coefficient in zip(objective.vars, objective.coeffs, strict=True):
            glop.Objective().SetCoefficient(variables[variable], float(coefficient))
        glop.SetSolverSpecificParametersAsString(
            f"use_dual_simplex:true max_deterministic_time:{request.fields['work']}"
        )
        solved = glop.Solve() == glop.OPTIMAL
        prices = (row.dual_value() if solved else 0 for row in glop.constraints())
        return {}, array("d", prices).tobytes()

    def _run(self, solver: Any, request: Message, options: str = "") -> tuple[dict[str, Any], Any]:
        end_with_parent(self._channel)
        model, parameters = cp_model_helper.CpModelProto(), cp_model_helper.SatParameters()
        model.copy_from(self._model)  # `copy.copy` would give the same object.
        _merge(model, request.payload.decode())
        _merge(parameters, request.fields["parameters"] + options)
        solver.set_parameters(parameters)
        response = solver.solve(model)
        fields = {
            "status": response.status.name,
            "bound": response.inner_objective_lower_bound,
            "core": list(response.sufficient_assumptions_for_infeasibility),
            "work": response.deterministic_time,
            "reason": response.solution_info[:200],
        }
        return fields, response

    def _report_bound(self, bound: float) -> None:
        with self._sending:
            self._channel.send({"bound": bound})

    def _report_solution(self, response: Any) -> None:
        """Wait to be told to go on, so that the parent can give other searches their turn."""
        with self._sending:
            solution = array("q", response.solution).tobytes()
            self._channel.send({"work": response.deterministic_time}, solution)
            self._channel.receive()


class _Listener(cp_model_helper.SolutionCallback):
    def __init__(self, on_solution: Callable[[Any], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def OnSolutionCallback(self) -> None:  # noqa: N802
        self._on_solution(self.Response())  # type: ignore[no-untyped-call]


def _merge(message: Any, text: str) -> None:
    if not message.merge_text_format(text):
        raise ValueError(f"CP-SAT could not read {text[:100]}")
