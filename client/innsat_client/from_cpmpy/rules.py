"""Write CPMpy's expressions in the syntax of rules."""

import keyword
from numbers import Real
from typing import Any

import cpmpy
import numpy as np
from cpmpy.expressions.core import BoolVal
from cpmpy.expressions.utils import get_bounds, is_boolexpr
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl

from innsat_client.models import Json

MAX_DEPTH = 25  # A deeper part gets a variable of its own, to stay within the service's limit.

INFIX = {"sum": "+", "sub": "-", "mul": "*", "and": "and", "or": "or"} | {
    comparison: comparison for comparison in ("==", "!=", "<", "<=", ">", ">=")
}
CALLS = {
    "not": "(not {})",
    "-": "(-{})",
    "->": "implies({})",
    "abs": "abs({})",
    "min": "min([{}])",
    "max": "max([{}])",
    "xor": "xor([{}])",
    "alldifferent": "all_different([{}])",
}
SUPPORTED = frozenset({*INFIX, *CALLS, "wsum"})


class RuleWriter:
    def __init__(self) -> None:
        self.domains: Json = {}  # Of each variable that has been written.
        self.definitions: list[Any] = []  # Constraints that new variables need, still unwritten.

    def declare(self, variable: Any) -> str:
        is_bool = isinstance(variable, _BoolVarImpl)
        domain = "bool" if is_bool else {"min": int(variable.lb), "max": int(variable.ub)}
        name = str(variable.name)
        if self.domains.setdefault(name, domain) != domain:
            raise ValueError(f"Two different variables of the model are both named {name!r}.")
        return name

    def write(self, expression: Any, depth: int = 0) -> str:
        if isinstance(expression, NegBoolView):
            return f"(not {self.write(~expression)})"
        if isinstance(expression, _NumVarImpl):
            name = self.declare(expression)
            is_plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
            return name if is_plain else f"var({name!r})"
        if isinstance(expression, BoolVal):
            return str(bool(expression.value()))
        if isinstance(expression, Real | np.bool_):
            return str(whole(expression))
        if getattr(expression, "name", None) not in SUPPORTED:
            raise ValueError(f"The service cannot take {expression}.")
        if depth == MAX_DEPTH:
            return self.write(self.as_variable(expression))
        if expression.name == "wsum":
            pairs = zip(*expression.args, strict=True)
            return f"({' + '.join(f'{whole(w)} * {self.write(x, depth + 1)}' for w, x in pairs)})"
        operands = [self.write(each, depth + 1) for each in expression.args]
        if expression.name in INFIX:
            return "(" + f" {INFIX[expression.name]} ".join(operands) + ")"
        return CALLS[expression.name].format(", ".join(operands))

    def as_variable(self, expression: Any) -> Any:
        if is_variable(expression):
            return expression
        is_condition = is_boolexpr(expression)
        variable = cpmpy.boolvar() if is_condition else cpmpy.intvar(*get_bounds(expression))
        self.definitions.append(variable == expression)
        return variable


def whole(number: Any) -> int:
    if int(number) != number:
        raise ValueError(f"The model has the fraction {number}. Scale it up to a whole number.")
    return int(number)


def is_variable(expression: Any) -> bool:
    return isinstance(expression, _NumVarImpl) and not isinstance(expression, NegBoolView)
