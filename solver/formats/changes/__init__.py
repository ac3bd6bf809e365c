"""A new problem from an old one, with `add`, `drop` and `data`. The old one stays as it is."""

from solver.errors import InputError
from solver.formats.changes.formulas import change_formula
from solver.formats.changes.graphs import change_graph
from solver.formats.changes.request import Change
from solver.formats.reading import Reading
from solver.limits import Limits
from solver.problems import Csp, Graph, Problem, Quadratic

__all__ = ["Change", "changed"]


def changed(reading: Reading, change: Change, limits: Limits) -> Reading:
    """`drop` names the constraints of the old problem. Raises InputError."""
    problem, warnings = _change(reading.problem, change, limits)
    return Reading(problem, tuple(dict.fromkeys(reading.warnings + warnings)))


def _change(problem: Problem, change: Change, limits: Limits) -> Reading:
    if isinstance(problem, Csp):
        from solver.formats.changes.models import change_model  # It is slow to import.

        return change_model(problem, change, limits)
    if isinstance(problem, Quadratic):
        raise InputError(f"A {problem.kind} cannot be changed in parts. Send the new one whole.")
    if change.data is not None:
        raise InputError(f"Only a model has `data`, and this is a {problem.kind}. Use `add`.")
    if isinstance(problem, Graph):
        return change_graph(problem, change, limits)
    return change_formula(problem, change, limits)
