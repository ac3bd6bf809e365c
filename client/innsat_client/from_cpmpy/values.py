"""Put a result into a CPMpy model, as `model.solve()` does."""

from dataclasses import replace
from typing import Any

from cpmpy.solvers.solver_interface import ExitStatus, SolverStatus
from cpmpy.transformations.get_variables import get_variables_model

from innsat_client.models import Result

EXIT_STATUS = {
    "SATISFIABLE": ExitStatus.FEASIBLE,
    "OPTIMUM": ExitStatus.OPTIMAL,
    "UNSATISFIABLE": ExitStatus.UNSATISFIABLE,
    "UNKNOWN": ExitStatus.UNKNOWN,
}


def variable_names(model: Any) -> list[str]:
    return [str(variable.name) for variable in get_variables_model(model)]


def set_values(model: Any, result: Result) -> Result:
    """Without a solution, each variable is cleared. The result keeps only the model's own."""
    if isinstance(result.values, dict):
        result = replace(
            result, values={name: result.values[name] for name in variable_names(model)}
        )
    solution = result.values if isinstance(result.values, dict) and not result.unsatisfied else {}
    for variable in get_variables_model(model):
        variable._value = solution.get(str(variable.name))
    model.cpm_status = SolverStatus("innsat")
    model.cpm_status.exitstatus = EXIT_STATUS[result.status]
    model.cpm_status.runtime = result.seconds
    return result
