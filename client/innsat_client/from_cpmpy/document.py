"""A CPMpy model as a document. CPMpy itself decomposes the constraints that rules lack."""

from collections.abc import Iterator
from typing import Any

from cpmpy.expressions.core import Expression
from cpmpy.transformations.cse import CSEMap
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables_model
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from innsat_client.from_cpmpy.rules import SUPPORTED, RuleWriter, is_variable, whole
from innsat_client.models import Json

MAX_NAME_LENGTH = 200
TABLES = {"table": "allowed", "negative_table": "forbidden"}


def to_document(model: Any) -> Json:
    """Each constraint is named as CPMpy prints it, and so is each part that it falls into."""
    translator = _Translator()
    for variable in get_variables_model(model):
        translator.writer.declare(variable)
    constraints = [
        {"name": name, **part}
        for constraint in toplevel_list(model.constraints, merge_and=False)
        for name in [str(constraint)[:MAX_NAME_LENGTH]]
        for part in translator.constraints([constraint])
    ]
    document = {"domains": translator.writer.domains, "constraints": constraints}
    if model.objective_ is not None:
        text, needed = translator.objective(model.objective_)
        document["minimize" if model.objective_is_min else "maximize"] = text
        constraints += [{"name": "objective", **part} for part in translator.constraints(needed)]
    return document


class _Translator:
    def __init__(self) -> None:
        self.writer = RuleWriter()
        self._options = {"supported_reified": SUPPORTED, "csemap": CSEMap()}

    def constraints(self, waiting: list[Any]) -> Iterator[Json]:
        total = no_partial_functions(toplevel_list(waiting))
        waiting = decompose_in_tree(total, supported=SUPPORTED.union(TABLES), **self._options)
        while waiting := waiting + self.writer.definitions:
            self.writer.definitions = []
            yield from map(self._constraint, toplevel_list(waiting))
            waiting = []

    def objective(self, expression: Any) -> tuple[str, list[Any]]:
        """Its text, and the constraints that define the variables which it needed."""
        if not isinstance(expression, Expression):
            return self.writer.write(expression), []
        total, guards = safen_objective(expression)
        plain, definitions = decompose_objective(total, supported=SUPPORTED, **self._options)
        return self.writer.write(plain), guards + definitions

    def _constraint(self, constraint: Any) -> Json:
        if constraint.name in TABLES:
            columns, rows = constraint.args
            scope = [self.writer.declare(self.writer.as_variable(each)) for each in columns]
            tuples = [list(map(whole, row)) for row in rows]
            return {"type": TABLES[constraint.name], "scope": scope, "tuples": tuples}
        if constraint.name == "alldifferent" and all(map(is_variable, constraint.args)):
            scope = list(map(self.writer.declare, constraint.args))
            if len(set(scope)) == len(scope):
                return {"type": "all_different", "scope": scope}
        return {"rule": self.writer.write(constraint)}
