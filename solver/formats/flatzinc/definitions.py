"""Which variables are functions of others, and an order in which to work them out."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.formats.flatzinc.builtins import Builtin
from solver.formats.flatzinc.items import Constraint, Items, Variable

SYMMETRIC = ("int_eq", "bool_eq", "bool_not")


class Definition(NamedTuple):
    owner: int  # The place of its constraint.
    place: int  # Of the variable among the arguments, or among the terms of an equation.
    inputs: list[Variable]


def definitions_of(items: Items, builtins: list[Builtin]) -> dict[Variable, Definition]:
    """Each comes after those of its inputs. `defines_var` is a hint, and a wrong one is ignored.

    The objective and a variable without bounds take any definition that there is.
    """
    found: dict[Variable, Definition] = {}
    spare, claimed = [], {constraint.defines for constraint in items.constraints}
    for owner, (constraint, builtin) in enumerate(zip(items.constraints, builtins, strict=True)):
        variable = constraint.defines
        if not variable and (result := _result(constraint, builtin)) not in claimed:
            variable = result
        if (
            variable
            and variable not in found
            and (new := _define(owner, constraint, builtin, variable))
        ):
            found[variable] = new
        elif builtin.result is not None or constraint.name == "int_lin_eq":
            spare.append(owner)
    wanted = {x for x in items.variables if x.domain is None or x is items.objective} - set(found)
    for owner in spare if wanted else ():
        constraint = items.constraints[owner]
        for variable in [each for each in _variables(constraint) if each in wanted][:2]:
            if new := _define(owner, constraint, builtins[owner], variable):
                found[variable] = new
                wanted.remove(variable)
                break
    return dict(_in_order(found))


def _result(constraint: Constraint, builtin: Builtin) -> Variable | None:
    """MiniZinc marks the result of an indexing as defined, but often does not say by what."""
    result = None if builtin.result is None else constraint.arguments[builtin.result]
    return result if isinstance(result, Variable) and result.is_defined else None


def _variables(constraint: Constraint) -> list[Variable]:
    arrays = (each if type(each) is list else (each,) for each in constraint.arguments)
    return [value for array in arrays for value in array if type(value) is Variable]


def _define(
    owner: int, constraint: Constraint, builtin: Builtin, variable: Variable
) -> Definition | None:
    inputs, arguments = _variables(constraint), constraint.arguments
    if inputs.count(variable) != 1:
        return None
    inputs.remove(variable)
    if constraint.name == "int_lin_eq" and variable in arguments[1] and not variable.is_bool:
        place = arguments[1].index(variable)
        return Definition(owner, place, inputs) if arguments[0][place:][:1] in ([1], [-1]) else None
    for place in (0, 1) if constraint.name in SYMMETRIC else (builtin.result,):
        if place is not None and arguments[place] is variable:
            is_typed = variable.is_bool == (builtin.types[place] == "b")
            return Definition(owner, place, inputs) if is_typed else None
    return None


def _in_order(waiting: dict[Variable, Definition]) -> Iterator[tuple[Variable, Definition]]:
    """A search in depth. A variable that is met again inside its own definition loses that."""
    for start in list(waiting):
        if start not in waiting:
            continue
        opened = {start: waiting.pop(start)}
        path = [(start, iter(opened[start].inputs))]
        while path:
            variable, inputs = path[-1]
            for needed in inputs:
                if needed in waiting:
                    opened[needed] = waiting.pop(needed)
                    path.append((needed, iter(opened[needed].inputs)))
                    break
                opened.pop(needed, None)
            else:
                path.pop()
                if variable in opened:
                    yield variable, opened.pop(variable)
