"""Write CPMpy's expressions in the syntax of rules."""

import keyword
from collections.abc import Callable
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
    "circuit": "circuit([{}])",
}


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
        if isinstance(expression, list | tuple | np.ndarray):
            return f"[{', '.join(self.write(each, depth + 1) for each in expression)}]"
        if getattr(expression, "name", None) not in SUPPORTED:
            raise ValueError(f"The service cannot take {expression}.")
        if depth >= MAX_DEPTH:
            return self.write(self.as_variable(expression))
        if expression.name in SPECIAL:
            return SPECIAL[expression.name](self, expression, depth + 1)
        operands = [self.write(each, depth + 1) for each in expression.args]
        if expression.name in INFIX:
            return "(" + f" {INFIX[expression.name]} ".join(operands) + ")"
        return CALLS[expression.name].format(", ".join(operands))

    def as_variable(self, expression: Any) -> Any:
        """Something as good as the expression that is short enough to be written many times."""
        if isinstance(expression, _NumVarImpl | Real | np.bool_):
            return expression
        is_condition = is_boolexpr(expression)
        variable = cpmpy.boolvar() if is_condition else cpmpy.intvar(*get_bounds(expression))
        self.definitions.append(variable == expression)
        return variable

    def _weighted_sum(self, expression: Any, depth: int) -> str:
        pairs = zip(*expression.args, strict=True)
        return f"({' + '.join(f'{whole(w)} * {self.write(x, depth)}' for w, x in pairs)})"

    def _element(self, expression: Any, depth: int) -> str:
        array, *indices = (self.write(each, depth) for each in expression.args)
        return array + "".join(f"[{index}]" for index in indices)

    def _division(self, expression: Any, depth: int) -> str:
        """CPMpy rounds towards zero, and rules round down."""
        operator = "//" if expression.name == "div" else "%"
        if all(get_bounds(each)[0] >= 0 for each in expression.args):
            x, y = (self.write(each, depth) for each in expression.args)
            return f"({x} {operator} {y})"
        x, y = (self.write(self.as_variable(each)) for each in expression.args)
        size = f"(abs({x}) {operator} abs({y}))"
        is_negative = f"xor({x} < 0, {y} < 0)" if expression.name == "div" else f"{x} < 0"
        return f"(-{size} if {is_negative} else {size})"

    def _membership(self, expression: Any, depth: int) -> str:
        member, values = (self.write(each, depth) for each in expression.args)
        return f"({member} in {values})"

    def _table(self, expression: Any, _: int) -> str:
        columns = [self.write(self.as_variable(each)) for each in expression.args[0]]
        rows = (", ".join(map("{} == {}".format, columns, row)) for row in expression.args[1])
        matches = f"any([{', '.join(f'all([{row}])' for row in rows)}])"
        return matches if expression.name == "table" else f"(not {matches})"

    def _schedule(self, expression: Any, depth: int) -> str:
        """CPMpy's also tie each task to its end, and allow no negative amount."""
        function = expression.name.removesuffix("_optional")
        starts, lengths, *rest = expression.args
        presence = [rest.pop()] if expression.name != function else []
        load = [rest.pop(-2), rest.pop()] if function == "cumulative" else []
        arguments = (self.write(each, depth) for each in (starts, lengths, *load, *presence))
        parts = [f"{function}({', '.join(arguments)})"]

        def not_negative(amounts: list[Any]) -> list[str]:
            doubtful = (each for each in amounts if get_bounds(each)[0] < 0)
            return [f"{self.write(each, depth)} >= 0" for each in doubtful]

        parts += not_negative(load[1:])
        for task in range(len(starts)):
            needs = not_negative([amounts[task] for amounts in (lengths, *load[:1])])
            if rest:
                times = (self.write(each[task], depth) for each in (starts, lengths, rest[0]))
                needs.append("{} + {} == {}".format(*times))
            if presence:
                needs = [f"implies({self.write(presence[0][task], depth)}, {x})" for x in needs]
            parts += needs
        return f"({' and '.join(parts)})"


SPECIAL: dict[str, Callable[[RuleWriter, Any, int], str]] = {
    "wsum": RuleWriter._weighted_sum,
    "element": RuleWriter._element,
    "nd_element": RuleWriter._element,
    "div": RuleWriter._division,
    "mod": RuleWriter._division,
    "indomain": RuleWriter._membership,
    "table": RuleWriter._table,
    "negative_table": RuleWriter._table,
    "no_overlap": RuleWriter._schedule,
    "no_overlap_optional": RuleWriter._schedule,
    "cumulative": RuleWriter._schedule,
    "cumulative_optional": RuleWriter._schedule,
}
SUPPORTED = frozenset({*INFIX, *CALLS, *SPECIAL})


def whole(number: Any) -> int:
    if int(number) != number:
        raise ValueError(f"The model has the fraction {number}. Scale it up to a whole number.")
    return int(number)


def is_variable(expression: Any) -> bool:
    return isinstance(expression, _NumVarImpl) and not isinstance(expression, NegBoolView)
