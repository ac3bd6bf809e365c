"""Models as JSON: `domains` by variable name, a list of `constraints`, and perhaps an objective."""

from collections.abc import Mapping
from typing import Any

from solver.errors import InputError, excerpt
from solver.formats.json.constraints import PAST_LIMIT, ConstraintReader
from solver.formats.json.domains import read_domains
from solver.formats.json.places import Place, is_list, is_text
from solver.formats.json.tally import Tally
from solver.formats.reading import Reading
from solver.formats.rules.scope import Scope
from solver.formats.rules.terms import number
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Csp
from solver.problems.constraints import Objective
from solver.problems.expressions import MAX_NUMBER


def read_csp(document: Mapping[str, Any], limits: Limits = DEFAULT_LIMITS) -> Reading:
    """Read the keys of a model. Any other key of the document is the caller's business."""
    tally = Tally(limits)
    scope = Scope(read_domains(document.get("domains"), tally))
    reader = ConstraintReader(scope, tally)
    listed = document.get("constraints", ())
    if not is_list(listed):
        place = Place("`constraints`", ("constraints",))
        raise place.refusal(f"should be a list, not {excerpt(listed)}.")
    constraints = tuple(reader.read(i, each) for i, each in enumerate(listed))
    objective, magnitude = _read_objective(document, reader)
    if magnitude + sum(each.weight or 0 for each in constraints) > MAX_NUMBER:
        raise InputError(f"The weights and the objective together {PAST_LIMIT}")
    if "constraints" not in document and not objective:
        tally.warn("absent", "There is no `constraints` list, so any values are a solution.")
    problem = Csp(scope.names, scope.domains, constraints, objective)
    return Reading(problem, tuple(tally.warnings.values()))


def _read_objective(
    document: Mapping[str, Any], reader: ConstraintReader
) -> tuple[Objective | None, int]:
    """The objective, and how large it can be in either direction."""
    keys = [key for key in ("minimize", "maximize") if document.get(key) is not None]
    if not keys:
        return None, 0
    key, text = keys[0], document[keys[0]]
    place = Place(f"`{key}`", (key,))
    if len(keys) > 1:
        raise place.refusal("does not go with `maximize`. Subtract one from the other.")
    if not isinstance(text, str) or not is_text(text):
        raise place.refusal(f'should be an expression, as in "2 * a + b", not {excerpt(text)}.')
    term = reader.read_expression(text, place, number)
    maximize = key == "maximize"
    floor = -term.most if maximize else term.least
    return Objective(term.expression, maximize, floor, text), term.magnitude
