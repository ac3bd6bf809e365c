"""What each operator and function makes of its operands."""

from solver.formats.rules import code as c
from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.comparing import all_different, compare, miss
from solver.formats.rules.machine.indexing import choose, subscript
from solver.formats.rules.machine.values import Machine, Value
from solver.kernels.jit import signed, subroutine
from solver.model import arithmetic, logic
from solver.model.builder import Term, bounds, constant, drop, push, read, scaled, top, whole
from solver.model.globals import push_task, whole_constraint
from solver.model.sums import total
from solver.problems import nodes as op
from solver.problems.nodes import NONE


@subroutine
def apply(m: Machine, operator: int, operands: Value) -> Value:
    """`operands` lists the top values of the stack."""
    at, first, last = operands.at, v.entry(m, operands, 0), v.entry(m, operands, operands[3] - 1)
    if operator == c.SUBSCRIPT:
        return subscript(m, at, first, last)
    if operator <= c.NOT_IN:
        return v.whole_number(at, compare(m, operator, first, last))
    if operator >= c.MISSED:
        return miss(m, at, operator - c.MISSED, first, last)
    if operator >= c.AND:
        items = first if operator >= c.OF_LIST else operands
        return _of_items(m, at, operator & c.OF_LIST - 1, items)
    if operator == c.ADD:
        return (
            _concatenate(m, operands) if first.kind >= v.LIST else _of_items(m, at, c.SUM, operands)
        )
    if operator == c.CHOOSE:
        return choose(m, at, first, v.entry(m, operands, 1), last)
    if operator == c.NOT:
        return v.whole_number(at, logic.negated(v.condition(m, first)))
    if operator == c.LEN:
        is_list = v.LIST <= first.kind <= v.ARRAY
        return v.whole_number(at, constant(first.coefficient if is_list else v.length(m, first)))
    if operator == c.RANGE:
        return _range(m, operands)
    if operator == c.NO_OVERLAP or operator == c.CUMULATIVE:
        return v.whole_number(at, _resource(m, operands, operator == c.CUMULATIVE))
    if operator == c.ALLOWED or operator == c.FORBIDDEN:
        return v.whole_number(at, _table(m, operator == c.ALLOWED, first, last))
    return _reckon(m, at, operator, v.number(m, first), v.number(m, last))


@subroutine
def _reckon(m: Machine, at: int, operator: int, left: Value, right: Value) -> Value:
    b, places, defined = (
        m.b,
        max(left.places, right.places),
        v.joined(m, left.defined, right.defined),
    )
    one, other = v.term_of(left), v.term_of(right)
    if operator == c.NEGATE:
        result = scaled(b, one, -1, 0)
    elif operator == c.ABS:
        result = arithmetic.excess(b, one, 0, 0)
    elif operator == c.MULTIPLY:
        result, places = arithmetic.product(b, one, other), left.places + right.places
    else:
        one, other = v.aligned(m, left, places), v.aligned(m, right, places)
        defined = v.also(m, defined, logic.negated(logic.equals(b, other, 0)))
        operation = op.QUOTIENT if operator == c.FLOOR else op.REMAINDER
        result = arithmetic.divide(b, operation, one, other)
        places = 0 if operator == c.FLOOR else places
    return v.made(m, at, result, places, defined)


@subroutine
def _of_items(m: Machine, at: int, operator: int, items: Value) -> Value:
    b, base, count = m.b, top(m.b), v.length(m, items)
    if operator == c.ALL_DIFFERENT:
        return v.whole_number(at, all_different(m, items))
    if operator <= c.XOR:
        for place in range(count):
            push(b, v.condition(m, v.item(m, items, place)))
        if operator == c.XOR:
            return v.whole_number(at, logic.odd(b, base))
        return v.whole_number(
            at, logic.any_of(b, base) if operator == c.OR else logic.all_of(b, base)
        )
    places, sign = 0, -1 if operator == c.MIN else 1
    defined = v.joined_with_items(m, signed(v.ALWAYS), items, count)
    for place in range(count):
        each = v.item(m, items, place)
        places = max(places, each.places if each.kind == v.NUMBER else 0)
    for place in range(count):
        each = v.item(m, items, place)
        each = v.integer(m, each) if operator == c.CIRCUIT else v.number(m, each)
        term = v.aligned(m, each, places)
        push(b, (term[0], sign * term[1], sign * term[2]))
    if operator == c.SUM:
        return v.made(m, at, total(b, base), places, defined)
    if operator == c.CIRCUIT:
        is_declared = count > 1 and items.kind != v.RANGE and items.offset < m.state[0]["heap"]
        if is_declared and bounds(b, read(b.stack, base)) == (1, count):
            v.blame(m, v.FROM_ONE, items, items)
        holds = whole_constraint(b, op.CIRCUIT, base, 0) if count else constant(1)
        return v.whole_number(at, v.where_defined(m, defined, holds))
    if top(b) == base:
        return v.blame(m, v.EMPTY, v.placed(items, at), items)
    return v.made(m, at, scaled(b, arithmetic.maximum(b, base), sign, 0), places, defined)


@subroutine
def _concatenate(m: Machine, lists: Value) -> Value:
    first = m.state[0]["free"]
    for place in range(lists.coefficient):
        each = v.entry(m, lists, place)
        count = v.length(m, each)
        start = v.reserve(m, count)
        for inner in range(0 if start == NONE else count):
            v.put(m, start + inner, v.item(m, each, inner))
    return v.list_of(lists.at, first, m.state[0]["free"] - first)


@subroutine
def _range(m: Machine, operands: Value) -> Value:
    count = operands.coefficient
    start = v.known(m, v.entry(m, operands, 0)) if count > 1 else 0
    end = v.known(m, v.entry(m, operands, min(count - 1, 1)))
    step = v.known(m, v.entry(m, operands, 2)) if count > 2 else 1
    if not step:
        return v.blame(m, v.ZERO_STEP, v.entry(m, operands, count - 1), operands)
    return v.value_of(v.RANGE, operands.at, (step, max(-((start - end) // step), 0), start), 0, 0)


@subroutine
def _places_in(m: Machine, items: Value, count: int) -> int:
    """The most decimal places in a list, which must have an item for each task."""
    if v.length(m, items) != count:
        v.blame(m, v.UNEVEN, items, v.whole_number(items.at, constant(count)))
    places = 0
    for place in range(0 if v.has_failed(m) else count):
        places = max(places, v.number(m, v.item(m, items, place)).places)
    return places


@subroutine
def _amount(m: Machine, value: Value, places: int) -> Term:
    term = v.aligned(m, v.number(m, value), places)
    if not term[1] and term[2] < 0 and v.is_constant(value):
        v.blame(m, v.NEGATIVE, value, value)
    return term


@subroutine
def _resource(m: Machine, operands: Value, is_shared: bool) -> Term:
    b, starts, lengths = m.b, v.entry(m, operands, 0), v.entry(m, operands, 1)
    count, last = v.length(m, starts), v.entry(m, operands, operands.coefficient - 1)
    ticks = max(_places_in(m, starts, count), _places_in(m, lengths, count))
    demands, capacity, units = lengths, v.whole_number(operands.at, constant(1)), 0
    if is_shared:
        demands, capacity = v.entry(m, operands, 2), v.number(m, v.entry(m, operands, 3))
        units = max(_places_in(m, demands, count), capacity.places)
    is_optional, defined = operands.coefficient == (5 if is_shared else 3), capacity.defined
    if is_optional:
        _places_in(m, last, count)
    count = 0 if v.has_failed(m) else count
    defined = v.joined_with_items(m, defined, starts, count)
    defined = v.joined_with_items(m, defined, lengths, count)
    defined = v.joined_with_items(m, defined, demands, count if is_shared else 0)
    base, load = top(b), constant(0)
    for task in range(count):
        start, length = v.number(m, v.item(m, starts, task)), v.item(m, lengths, task)
        demand = v.item(m, demands, task) if is_shared else capacity
        present = v.condition(m, v.item(m, last, task)) if is_optional else constant(1)
        needed = _amount(m, demand, units)
        load = scaled(b, load, 1, max(bounds(b, needed)[1], 0))  # It must fit 64 bits.
        push_task(b, v.aligned(m, start, ticks), _amount(m, length, ticks), needed, present)
    room = v.aligned(m, capacity, units)
    if top(b) == base or load[2] <= bounds(b, room)[0]:
        holds = drop(b, base, constant(1))
    else:
        if is_shared:
            push(b, arithmetic.no_less(b, room, 0))
        holds = whole_constraint(b, op.CUMULATIVE if is_shared else op.NO_OVERLAP, base, 0)
    return v.where_defined(m, defined, logic.both(b, holds, logic.at_least(b, room, 0)))


@subroutine
def _table(m: Machine, is_allowed: bool, scope: Value, cells: Value) -> Term:
    """Both are lists of plain numbers: variables, and indices into their domains."""
    b, base, arity = m.b, top(m.b), scope.coefficient
    for place in range(arity):
        variable = v.entry(m, scope, place).offset
        push(b, whole(variable) if b.nodes[variable]["high"] else constant(0))
    for place in range(cells.coefficient):
        push(b, v.term_of(v.entry(m, cells, place)))
    return whole_constraint(b, op.ALLOWED if is_allowed else op.FORBIDDEN, base, arity)
