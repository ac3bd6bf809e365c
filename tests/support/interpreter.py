"""What a rule means, by a plain walk of Python's own syntax tree. It shares nothing with innsat."""

import ast
import operator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

UNDEFINED = object()  # The value of an index that is out of range, or of a division by zero.
ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
}
COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda value, items: value in items,
    ast.NotIn: lambda value, items: value not in items,
}


def truth(value):
    return value is not UNDEFINED and bool(value)


def is_defined(value):
    return all(map(is_defined, value)) if isinstance(value, list) else value is not UNDEFINED


def no_overlap(starts, lengths, present=None):
    tasks = [
        (s, n)
        for i, (s, n) in enumerate(zip(starts, lengths, strict=True))
        if n > 0 and (not present or present[i])
    ]
    return all(s + n <= t or t + m <= s for (s, n), (t, m) in combinations(tasks, 2))


def cumulative(starts, lengths, demands, capacity, present=None):
    tasks = list(zip(starts, lengths, demands, present or [True] * len(starts), strict=True))
    loads = (sum(d for s, n, d, on in tasks if on and d > 0 and s <= t < s + n) for t in starts)
    return max(loads, default=0) <= capacity


def circuit(after):
    place, seen = 0, set()
    while place in range(len(after)) and place not in seen:
        seen.add(place)
        place = after[place]
    return place == 0 and len(seen) == len(after)


CONNECTIVES = {
    "any": any,
    "all": all,
    "xor": lambda x: sum(x) % 2 == 1,
    "implies": lambda x: x[1] or not x[0],
}
CONSTRAINTS = {"all_different": lambda x: len(set(x)) == len(x), "circuit": circuit}
FUNCTIONS = {
    "sum": sum,
    "min": min,
    "max": max,
    "abs": abs,
    "len": len,
    "range": lambda *x: list(range(*x)),
}


@lru_cache(1000)
def parse(text):
    return ast.parse(text.strip(), mode="eval").body


@lru_cache(10_000)
def names_in(node):
    return sorted({each.id for each in ast.walk(node) if isinstance(each, ast.Name)})


class Remembering(dict):
    """The names of one assignment. `memory` has a part's value by those of the names in it."""

    def __init__(self, data, values, memory):
        super().__init__(data, **values)
        self.assigned, self.memory = values, memory


def evaluate(node, names):
    if not isinstance(names, Remembering) or "var" in names_in(node):
        return _evaluate(node, names)
    key = node, *map(names.assigned.get, names_in(node))
    if key not in names.memory:
        names.memory[key] = _evaluate(node, names)
    return names.memory[key]


def _evaluate(node, names):
    def of(each):
        return evaluate(each, names)

    match node:
        case ast.Constant(value):
            return Fraction(str(value)) if isinstance(value, float) else value
        case ast.Name(name):
            return names[name]
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return list(map(of, items))
        case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
            return [evaluate(item, each) for each in turns(loops, names)]
        case ast.BoolOp(kind, parts):
            return (all if isinstance(kind, ast.And) else any)(truth(of(x)) for x in parts)
        case ast.UnaryOp(ast.Not(), operand):
            return not truth(of(operand))
        case ast.UnaryOp(ast.USub(), operand):
            return UNDEFINED if (value := of(operand)) is UNDEFINED else -value
        case ast.IfExp(test, then, otherwise):
            return of(then if truth(of(test)) else otherwise)
        case ast.BinOp(left, kind, right):
            left, right = of(left), of(right)
            if not is_defined([left, right]) or (
                isinstance(kind, ast.FloorDiv | ast.Mod) and not right
            ):
                return UNDEFINED
            return ARITHMETIC[type(kind)](left, right)
        case ast.Compare(first, kinds, others):
            sides = [of(first), *map(of, others)]
            links = zip(sides, kinds, sides[1:], strict=False)
            return all(is_defined([a, b]) and COMPARISONS[type(kind)](a, b) for a, kind, b in links)
        case ast.Subscript(items, key):
            items, key = of(items), of(key)
            if isinstance(items, dict):
                return items.get(
                    key if isinstance(key, str) or key is UNDEFINED else str(int(key)), UNDEFINED
                )
            return items[key] if items is not UNDEFINED and key in range(len(items)) else UNDEFINED
        case ast.Call(ast.Name(name), arguments):
            return call(name, list(map(of, arguments)), names)
    raise NotImplementedError(ast.dump(node))


def call(name, arguments, names):
    items = arguments[0] if len(arguments) == 1 else arguments
    if name == "var":
        return names[items]
    if name in CONNECTIVES:
        return CONNECTIVES[name](list(map(truth, items)))
    if name in CONSTRAINTS:
        return is_defined(items) and CONSTRAINTS[name](items)
    if name in ("no_overlap", "cumulative"):
        return is_defined(arguments) and globals()[name](*arguments)
    if not is_defined(items):
        return UNDEFINED
    return FUNCTIONS[name](*arguments) if name == "range" else FUNCTIONS[name](items)


def turns(loops, names):
    if not loops:
        yield names
        return
    for value in evaluate(loops[0].iter, names):
        inner = names | {loops[0].target.id: value}
        if all(evaluate(test, inner) for test in loops[0].ifs):
            yield from turns(loops[1:], inner)


def miss(node, names):
    """By how much a comparison of whole numbers fails."""
    sides, amount = [evaluate(each, names) for each in (node.left, *node.comparators)], 0
    for a, kind, b in zip(sides, node.ops, sides[1:], strict=False):
        if not is_defined([a, b]):
            amount += 1
        elif not COMPARISONS[type(kind)](a, b):
            amount += abs(a - b) + isinstance(kind, ast.Lt | ast.Gt | ast.NotEq)
    return amount
