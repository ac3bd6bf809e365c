"""The machine's loop. An instruction that meets a fault changes nothing, and can be run again."""

from solver.arrays import Int64s
from solver.formats.rules import code as c
from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.operators import apply
from solver.formats.rules.machine.values import Machine, Value
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.kernels.references import refer
from solver.model.builder import OVERFLOW, Term, add_root, bounds, constant, fail, scaled
from solver.model.logic import negated, require
from solver.problems.formula import HARD
from solver.problems.members import MAX_LABEL, PLACES
from solver.problems.nodes import MAX_NUMBER, NONE


@kernel
def run(machine: Machine, code: Int64s) -> None:
    """Run on from `next` in the state, to the end of the code or to a fault."""
    m = refer(machine)
    state, tally = m.state[0], m.b.tally[0]
    while state["next"] < len(code):
        now, free, roots = state["next"], state["free"], tally["roots"]
        what, at = code[now], code[now + 3]
        if state["top"] == len(m.cells):
            fail(m.b, v.NO_VALUES)
            return
        height, jump = _step(m, what, code[now + 1], code[now + 2], at)
        if tally["fault"]:
            state["free"], tally["roots"] = free, roots
            return
        state["top"], state["next"] = height, now + jump
        state["steps"] += 1


@inline
def _step(m: Machine, what: int, a: int, b: int, at: int) -> tuple[int, int]:
    """Returns the new end of the stack, and the jump."""
    top, on = m.state[0]["top"], signed(c.WIDTH)
    if what == c.LOAD:
        return _leave(m, top, v.placed(v.get(m, a), at)), on
    if what == c.APPLY:
        return _leave(m, top - a, apply(m, b, v.list_of(at, top - a, a))), on
    last = v.get(m, top - 1)
    if what == c.NEXT:
        items, turn = v.get(m, a), v.get(m, a + 1)
        if turn.offset == items.coefficient:
            return top, b
        if m.state[0]["steps"] > m.state[0]["max_steps"]:
            v.blame(m, v.TOO_LONG, items, items)
        v.put(m, a + 1, v.value_of(v.NOTHING, at, (turn.node, turn[3], turn.offset + 1), 0, 0))
        return _leave(m, top, v.item(m, items, turn.offset)), on
    if what == c.STORE:
        v.put(m, a, last)
        return top - 1, on
    if what == c.JUMP:
        return top, a
    if what == c.COPY:
        return _leave(m, top, v.get(m, top - a)), on
    if what == c.SLIDE:
        return _leave(m, top - 1 - a, last), on
    if what == c.FILTER:
        if not (v.LIST <= last.kind <= v.ARRAY or v.is_constant(last)):
            v.blame(m, v.NOT_DATA, last, last)
        # Here, as in Python, any number but 0 and any list that has an item count as true.
        truth = last.coefficient if last.kind >= v.LIST else v.number(m, last).offset
        return top - 1, on if truth else a
    if what == c.SETTLE:
        if _is_known_to_be(m, last, b & 1):
            return _leave(m, top - 1 - (b >> 1), v.whole_number(at, constant(b & 1))), a
        return top, on
    if what == c.THEN or what == c.ELSE:
        is_else = signed(what == c.ELSE)
        if _is_known_to_be(m, v.get(m, top - 1 - is_else), is_else):
            return _leave(m, top, last), a
        return top, on
    if what >= c.LABEL:
        return top - _add_to_model(m, what, a, b), on
    return _keep_lists(m, what, a, b, at), on


@subroutine
def _leave(m: Machine, cell: int, value: Value) -> int:
    if not v.has_failed(m):
        v.put(m, cell, value)
    return cell + 1


@subroutine
def _is_known_to_be(m: Machine, value: Value, truth: int) -> bool:
    return v.condition(m, value)[1:] == (0, truth)


@subroutine
def _keep_lists(m: Machine, what: int, a: int, b: int, at: int) -> int:
    """The instructions that start loops, and make or take apart lists. Returns the stack's end."""
    state = m.state[0]
    top, last = signed(state["top"]), v.get(m, state["top"] - 1)
    if what == c.ITERATE:
        # Its second cell has the heap's end, how many turns it will have made in all, and a count.
        turns = float(last.coefficient) * (v.get(m, b + 1).coefficient if b else 1)
        if v.LIST <= last.kind <= v.ARRAY and turns > state["max_turns"]:
            v.blame(m, v.TOO_LONG, last, last)
        v.length(m, last)
        v.put(m, a, last)
        v.put(m, a + 1, v.value_of(v.NOTHING, at, (state["free"], signed(turns), signed(0)), 0, 0))
        return top - 1
    if what == c.UNPACK:
        if v.length(m, last) != a:
            v.blame(m, v.UNEVEN, v.placed(last, at), v.whole_number(at, constant(a)))
        elif top + a > len(m.cells):
            fail(m.b, v.NO_VALUES)
        for place in range(0 if v.has_failed(m) else a):
            v.put(m, top - 1 + place, v.item(m, last, a - 1 - place))
        return top - 1 + a
    if what == c.RECLAIM:
        state["free"] = v.get(m, a + 1).node
    elif what == c.MARK or what == c.FORGET:
        v.put(m, a, v.value_of(v.NOTHING, at, constant(top - state["stack"]), 0, 0))
    else:
        count = a if what == c.LIST else top - state["stack"] - v.get(m, a).offset
        first = v.reserve(m, count)
        for place in range(0 if first == NONE else count):
            v.put(m, first + place, v.get(m, top - count + place))
        return _leave(m, top - count, v.list_of(at, first, count))
    return top


@subroutine
def _add_to_model(m: Machine, what: int, a: int, b: int) -> int:
    """Returns how many values it takes off the stack."""
    state, builder = m.state[0], m.b
    last, owner = v.get(m, state["top"] - 1), state["members"]
    if what == c.LABEL:
        if state["labels"] == len(m.labels):
            return fail(builder, v.NO_LABELS)[2]
        value, turn = v.get(m, a), v.get(m, b + 1).offset - 1
        m.labels[state["labels"]] = _label(m, value, turn)
        state["labels"] += 1
        return 0
    if owner == len(m.members):
        return fail(builder, v.NO_MEMBERS)[2]
    is_member = True
    if what == c.REQUIRE:
        require(builder, v.condition(m, last), owner)
    elif what == c.PREFER:
        weight, rule = v.number(m, last), v.get(m, state["top"] - 2)
        if not v.is_constant(last) or weight.offset < 0:
            v.blame(m, v.NEGATIVE if v.is_constant(last) else v.NOT_DATA, last, last)
        breach = v.term_of(rule) if b else negated(v.condition(m, rule))
        _add_cost(m, breach, owner, weight.offset, weight.places + (rule.places if b else 0))
    else:
        # An objective that is not always defined brings the constraint that it is.
        last = v.number(m, last)
        require(builder, v.definedness(m, last.defined), owner)
        objective, is_member = scaled(builder, v.term_of(last), b, 0), last.defined != v.ALWAYS
        state["floor"], state["floor_places"] = bounds(builder, objective)[0], last.places
        _add_cost(m, scaled(builder, objective, 1, -state["floor"]), NONE, 1, last.places)
    m.members[owner] = a
    state["members"] += is_member and not v.has_failed(m)
    return 2 if what == c.PREFER else 1


@subroutine
def _label(m: Machine, value: Value, turn: int) -> int:
    """A code as `Members` has them. What is neither a number nor text goes by its turn."""
    if v.is_constant(value) and not value.places:
        return v.coded(m, value)[2]
    if v.is_constant(value) and abs(value.offset) < MAX_LABEL:
        return -1 - 2 * (PLACES * (value.offset + MAX_LABEL) + value.places)
    return 2 * turn


@subroutine
def _add_cost(m: Machine, breach: Term, owner: int, weight: int, places: int) -> None:
    """All weights are kept with as many decimal places as any part of the cost has."""
    state, roots = m.state[0], m.b.roots
    if places > state["places"] and not v.has_failed(m):
        for at in range(m.b.tally[0]["roots"]):
            if roots[at]["weight"] != HARD:
                roots[at]["weight"] = _shifted(m, roots[at]["weight"], places - state["places"])
        state["places"] = places
    add_root(m.b, breach, owner, _shifted(m, weight, state["places"] - places))


@subroutine
def _shifted(m: Machine, weight: int, places: int) -> int:
    if places > 18 or weight * 10.0**places > MAX_NUMBER:
        fail(m.b, OVERFLOW)
    return signed(weight * signed(10) ** max(places, 0))
