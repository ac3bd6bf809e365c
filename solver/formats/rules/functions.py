"""The functions that a rule can call."""

from solver.formats.rules.comparisons import Comparer
from solver.formats.rules.terms import Items, Number, Term, add, call, logic, number
from solver.formats.rules.tokens import Fault


def apply(at: int, name: str, arguments: list[Term], comparer: Comparer) -> Number:
    match name, arguments:
        case "abs", [operand]:
            return call(at, "abs", [number(operand)])
        case "abs", _:
            raise Fault(at, "abs() takes one number.")
        case "implies", [premise, conclusion]:
            return logic(at, "or", [logic(at, "not", [premise]), conclusion])
        case "implies", _:
            raise Fault(at, "implies() takes two conditions, as in implies(a, b).")
        case _, [Items(_, items)]:
            return _apply_to_items(at, name, items, comparer)
        case _, [_, _, *_]:
            return _apply_to_items(at, name, arguments, comparer)
    raise Fault(at, f"{name}() takes a list, as in {name}([a, b]).")


def _apply_to_items(at: int, name: str, items: list[Term], comparer: Comparer) -> Number:
    match name:
        case "sum":
            return add(at, list(map(number, items)), [1] * len(items))
        case "all":
            return logic(at, "and", items)
        case "any":
            return logic(at, "or", items)
        case "xor":
            return logic(at, "xor", items)
        case "all_different":
            return comparer.all_different(at, items)
    if not items:
        raise Fault(at, f"{name}() of an empty list has no value.")
    return call(at, "min" if name == "min" else "max", list(map(number, items)))
