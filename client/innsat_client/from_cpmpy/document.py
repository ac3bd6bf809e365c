"""A CPMpy model as a document. CPMpy itself decomposes the constraints that rules lack.

Each constraint becomes one of the service's, which also defines any variables that it adds.
Nothing is shared between two, so a conflict names just the constraints that clash.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import is_num
from cpmpy.transformations.cse import CSEMap
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables_model
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from innsat_client.from_cpmpy.rules import SUPPORTED, RuleWriter, is_variable
from innsat_client.models import Json

MAX_RULE_LENGTH = 1_900_000  # Just within the service's limit.
PARTIAL = frozenset({"div", "mod", "element", "nd_element"})
TABLES = {"table": "allowed", "negative_table": "forbidden"}


def _decompose_inverse(inverse: Any) -> Any:
    """CPMpy looks a constant up as Python does, so one out of range may count from the end."""
    forward = inverse.args[0]
    if any(is_num(each) and not 0 <= each < len(forward) for each in forward):
        return [BoolVal(False)], []
    return inverse.decompose()


OWN_DECOMPOSITIONS = {"inverse": _decompose_inverse}


def to_document(model: Any, more_variables: Iterable[Any] = ()) -> Json:
    """Each constraint is named as CPMpy prints it."""
    writer = RuleWriter()
    for variable in (*get_variables_model(model), *more_variables):
        writer.declare(variable)
    constraints = [
        {"name": str(constraint), **part}
        for constraint in toplevel_list(model.constraints, merge_and=False)
        for part in _typed(writer, constraint) or _rules(writer, [constraint])
    ]
    document = {"domains": writer.domains, "constraints": constraints}
    if (objective := model.objective_) is not None:
        needed = []
        if isinstance(objective, Expression):
            total, guards = safen_objective(objective)
            objective, definitions = decompose_objective(
                total, SUPPORTED, SUPPORTED, CSEMap(), OWN_DECOMPOSITIONS
            )
            needed = guards + definitions
        document["minimize" if model.objective_is_min else "maximize"] = writer.write(objective)
        constraints += [{"name": "objective", **part} for part in _rules(writer, needed)]
    return document


def _typed(writer: RuleWriter, constraint: Any) -> list[Json]:
    """A table or an `all_different` over distinct variables needs no rule."""
    if constraint.name not in (*TABLES, "alldifferent"):
        return []
    columns = constraint.args[0] if constraint.name in TABLES else constraint.args
    scope = [writer.declare(each) for each in columns if is_variable(each)]
    if not scope or len(set(scope)) < len(columns):
        return []
    if constraint.name == "alldifferent":
        return [{"type": "all_different", "scope": scope}]
    return [
        {"type": TABLES[constraint.name], "scope": scope, "tuples": constraint.args[1].tolist()}
    ]


def _rules(writer: RuleWriter, constraints: list[Any]) -> Iterator[Json]:
    """One rule for them all, unless it would be too long."""
    total = no_partial_functions(toplevel_list(constraints), safen_toplevel=PARTIAL)
    waiting = decompose_in_tree(
        total, SUPPORTED, SUPPORTED, csemap=CSEMap(), decompose_custom=OWN_DECOMPOSITIONS
    )
    parts: list[str] = []
    length = 0
    while waiting := waiting + writer.definitions:
        writer.definitions = []
        for text in map(writer.write, toplevel_list(waiting)):
            if parts and length + len(text) > MAX_RULE_LENGTH:
                yield {"rule": " and ".join(parts)}
                parts, length = [], 0
            parts.append(text)
            length += len(text) + len(" and ")
        waiting = []
    if parts:
        yield {"rule": " and ".join(parts)}
