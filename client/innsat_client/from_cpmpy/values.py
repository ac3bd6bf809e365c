"""Put a result into a CPMpy model, as `model.solve()` does."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from cpmpy.solvers.solver_interface import ExitStatus, SolverStatus
from cpmpy.transformations.get_variables import get_variables_model

from innsat_client.models import Json, Result

EXIT_STATUS = {
    "SATISFIABLE": ExitStatus.FEASIBLE,
    "OPTIMUM": ExitStatus.OPTIMAL,
    "UNSATISFIABLE": ExitStatus.UNSATISFIABLE,
    "UNKNOWN": ExitStatus.UNKNOWN,
}


def set_values(model: Any, result: Result) -> Result:
    """Without a solution, each variable is cleared. The result keeps only the model's own."""
    variables = get_variables_model(model)
    show(variables, solution_of(result))
    model.cpm_status = status_of(result)
    if not isinstance(result.values, dict):
        return result
    names = (str(variable.name) for variable in variables)
    return replace(result, values={name: result.values[name] for name in names})


def solution_of(result: Result) -> Json:
    return result.values if isinstance(result.values, dict) and not result.unsatisfied else {}


def show(variables: Iterable[Any], solution: Json) -> None:
    for variable in variables:
        variable._value = solution.get(str(variable.name))


def status_of(result: Result) -> Any:
    status = SolverStatus("innsat")
    status.exitstatus = EXIT_STATUS[result.status]
    status.runtime = status.solve_time = result.seconds
    return status
