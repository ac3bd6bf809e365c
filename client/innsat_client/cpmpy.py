"""innsat as a solver for CPMpy. Importing this makes `model.solve(solver="innsat")` work.

It needs the client's extra: `innsat-client[cpmpy]`.
"""

import os
import time
import warnings
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any, Self, cast

import cpmpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.utils import flatlist
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

from innsat_client.clients import Client
from innsat_client.from_cpmpy.parameters import by_name, fixes, to_request
from innsat_client.from_cpmpy.rules import SUPPORTED, RuleWriter
from innsat_client.from_cpmpy.values import show, solution_of, status_of
from innsat_client.models import Json, Result

SOLUTIONS_PER_JOB = 100_000


class InnsatSolver(SolverInterface):  # type: ignore[misc]
    """Solves on a service. Without a `url`, it takes INNSAT_URL. Other options go to `Client`."""

    supported_global_constraints = supported_reified_global_constraints = SUPPORTED

    def __init__(
        self, cpm_model: Any = None, subsolver: None = None, url: str | None = None, **options: Any
    ) -> None:
        url = url or os.environ.get("INNSAT_URL")
        self.client = Client(url, **options) if url else Client(**options)
        self.result: Result | None = None  # Of the latest job.
        self._model = cpmpy.Model()
        self._hints: Json = {}
        self._assumptions: list[Any] = []
        super().__init__("innsat", cpm_model, subsolver)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return version("innsat-client")

    @property
    def native_model(self) -> Json:
        """The document that the service is sent."""
        return self._request({})[0]

    def solver_var(self, cpm_var: Any) -> Any:
        """The variable as a rule writes it."""
        text = RuleWriter().write(cpm_var)
        return self._varmap.setdefault(text, text)

    def add(self, cpm_expr: Any) -> Self:
        constraints = toplevel_list(cpm_expr, merge_and=False)
        get_variables(constraints, collect=self.user_vars)
        self._model.constraints += constraints
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        get_variables(expr, collect=self.user_vars)
        self._model.objective_, self._model.objective_is_min = expr, minimize

    def has_objective(self) -> bool:
        return self._model.objective_ is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Start later searches from these values. They need not be a solution."""
        variables = flatlist([cpm_vars])
        get_variables(variables, collect=self.user_vars)
        self._hints = {}
        for variable, value in zip(variables, flatlist([vals]), strict=True):
            if variable.lb <= value <= variable.ub:
                if variable.is_bool():
                    variable, value = fixes(variable if value else ~variable)
                self._hints[str(variable.name)] = value

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        **parameters: Any,
    ) -> bool:
        """Other keyword arguments, such as `seed`, are the job's parameters."""
        result = self._run(time_limit, assumptions, parameters)
        is_solved: bool = self._solve_return(self.cpm_status)
        show(self.user_vars, solution_of(result))
        self.objective_value_ = result.objective if is_solved and self.has_objective() else None
        return is_solved

    def solveAll(  # noqa: N802
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **parameters: Any,
    ) -> int:
        """Count the solutions, and call or print `display` for each."""
        if self.has_objective():
            raise NotSupportedError("innsat does not list all the optimal solutions.")
        started, left = time.monotonic(), time_limit
        assumptions = [] if assumptions is None else list(assumptions)
        get_variables(assumptions, collect=self.user_vars)
        variables = self._variables()
        found: list[list[int]] = []
        while True:
            wanted = min(SOLUTIONS_PER_JOB, (solution_limit or 2**63) - len(found))
            listing = {
                **parameters,
                "solutions": wanted,
                "initial": None,
                "over": variables,
            }
            result = self._run(left, assumptions, listing, found)
            for solution in cast(list[Json], result.solutions or []):
                found.append([solution[str(each.name)] for each in variables])
                show(self.user_vars, solution)
                self.print_display(display)
            left = time_limit and time_limit - (time.monotonic() - started)
            is_late = (result.count or 0) < wanted or (left is not None and left <= 0)
            if result.complete or is_late or len(found) == solution_limit:
                break
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - started
        if not found:
            show(self.user_vars, {})
        elif result.complete and len(found) != solution_limit:
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL
        else:
            self.cpm_status.exitstatus = ExitStatus.FEASIBLE
        if time_limit is None and not result.complete and len(found) != solution_limit:
            warnings.warn("The service stopped before it had listed every solution.", stacklevel=2)
        return len(found)

    def get_core(self) -> list[Any]:
        """Assumptions of the latest `solve` that cannot all hold."""
        if self.result is None or self.cpm_status.exitstatus != ExitStatus.UNSATISFIABLE:
            raise ValueError(
                "There is a core only after `solve` has found that nothing is a solution."
            )
        blamed = set((self.result.conflict or {}).get("assumptions", ()))
        words = by_name({"assume": self._assumptions})["assume"]
        return [each for each, word in zip(self._assumptions, words, strict=True) if word in blamed]

    def _run(
        self,
        time_limit: float | None,
        assumptions: Iterable[Any] | None,
        parameters: Json,
        known: list[list[int]] | None = None,
    ) -> Result:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("The time limit must be positive.")
        self._assumptions = [] if assumptions is None else flatlist(list(assumptions))
        get_variables(self._assumptions, collect=self.user_vars)
        own = {"assume": self._assumptions or None, "initial": self._hints or None}
        document, parameters = self._request({"time_limit": time_limit, **own, **parameters})
        if known:
            scope = parameters["over"]
            document["constraints"].append({"type": "forbidden", "scope": scope, "tuples": known})
        self.result = self.client.solve(document, **parameters)
        self.cpm_status = status_of(self.result)
        return self.result

    def _request(self, parameters: Json) -> tuple[Json, Json]:
        return to_request(self._model, parameters, self._variables())

    def _variables(self) -> list[Any]:
        return sorted(self.user_vars, key=lambda variable: str(variable.name))


def _register() -> None:
    """CPMpy has no hook for this, so its list is extended. Its default stays the first."""
    others = cpmpy.SolverLookup.base_solvers
    cpmpy.SolverLookup.base_solvers = staticmethod(lambda: [*others(), ("innsat", InnsatSolver)])


_register()
