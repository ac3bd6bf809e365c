"""The global constraints: each as one node, and decomposed for the engines that lack it.

A decomposition reads the constraint's terms on the stack, and takes them off.
"""

from solver.kernels.jit import signed, subroutine
from solver.kernels.sorting import sort_by_offset
from solver.model.arithmetic import choice, no_less, product, single
from solver.model.builder import (
    Builder,
    Term,
    close,
    constant,
    drop,
    push,
    read,
    top,
    write,
)
from solver.model.logic import all_of, any_of, at_least, at_most, both, equals, negated, within
from solver.model.sums import add, total
from solver.problems.nodes import (
    CIRCUIT,
    DEMAND,
    END,
    FORBIDDEN,
    NONE,
    PRESENT,
    START,
    SUM,
    TASK,
    VARIABLE,
)

VALUES_PER_PAIR = 16  # So many values of an `all_different` are as much work as one pair of terms.


@subroutine
def whole_constraint(b: Builder, operation: int, base: int, arity: int) -> Term:
    """Only a table has an `arity`."""
    if operation != CIRCUIT:
        for at in range(base, top(b)):
            write(b.stack, at, single(b, read(b.stack, at)))
    return close(b, operation, base, (arity, signed(0)), (signed(0), signed(1)))


@subroutine
def push_task(b: Builder, start: Term, length: Term, demand: Term, present: Term) -> None:
    """A task that takes no time, or needs nothing, is in nobody's way."""
    present = both(b, present, both(b, at_least(b, length, 1), at_least(b, demand, 1)))
    if present[1] or present[2]:
        length = no_less(b, length, 0)
        for term in start, length, add(b, start, length, 1), no_less(b, demand, 0), present:
            push(b, term)


@subroutine
def sole_variable(b: Builder, term: Term) -> int:
    """The variable that a term is a table of, or NONE."""
    node = b.nodes[term[0]]
    if node["operation"] == VARIABLE:
        return term[0]
    return signed(node["least"] if node["operation"] == SUM else NONE)


@subroutine
def decompose_element(b: Builder, base: int) -> Term:
    index, result = read(b.stack, base), read(b.stack, top(b) - 1)
    for at in range(top(b) - 2, base, -1):
        result = choice(b, equals(b, index, at - base - 1), read(b.stack, at), result)
    return drop(b, base, result)


@subroutine
def decompose_all_different(b: Builder, base: int) -> Term:
    end, values = top(b), 0.0
    for at in range(base, end):
        term = read(b.stack, at)
        variable = sole_variable(b, term)
        values += 1 if not term[1] else 1e18 if variable == NONE else b.nodes[variable]["high"] + 1
    if values <= VALUES_PER_PAIR * (end - base) * (end - base - 1) / 2:
        return drop(b, base, _different_by_values(b, base))
    for one in range(base, end):
        for other in range(base, one):
            gap = add(b, read(b.stack, one), read(b.stack, other), -1)
            push(b, negated(equals(b, gap, 0)))
    return drop(b, base, all_of(b, end))


@subroutine
def _different_by_values(b: Builder, base: int) -> Term:
    """At most one term takes each value. With no value to spare, exactly one does, as in Sudoku."""
    first = top(b)
    for at in range(base, first):
        term = number, coefficient, offset = read(b.stack, at)
        node = b.nodes[number]
        if coefficient and node["operation"] == SUM:
            start = top(b)
            push(b, (at, signed(0), offset))
            for inner in range(node["first"], node["end"]):
                push(b, (at, signed(0), offset + coefficient * b.terms[inner]["coefficient"]))
            sort_distinct(b, start)
        else:
            for index in range(node["high"] + 1 if term[1] else 1):
                push(b, (at, signed(0), offset + coefficient * index))
    last, values = top(b), 0
    sort_by_offset(b.stack, first, last)
    for at in range(first, last):
        values += at == first or b.stack[at]["offset"] != b.stack[at - 1]["offset"]
    at = first
    while at < last:
        takers, value = top(b), b.stack[at]["offset"]
        while at < last and b.stack[at]["offset"] == value:
            push(b, equals(b, read(b.stack, signed(b.stack[at]["node"])), value))
            at += 1
        push(b, within(b, total(b, takers), signed(values == first - base), 1))
    push(b, constant(signed(values >= first - base)))
    return all_of(b, last)


@subroutine
def sort_distinct(b: Builder, start: int) -> None:
    """Sort the stack's terms by their offsets, and keep one for each offset."""
    sort_by_offset(b.stack, start, top(b))
    kept = start
    for at in range(start, top(b)):
        if kept == start or b.stack[at]["offset"] != b.stack[kept - 1]["offset"]:
            write(b.stack, kept, read(b.stack, at))
            kept += 1
    b.tally[0]["top"] = kept


@subroutine
def decompose_table(b: Builder, operation: int, base: int, arity: int) -> Term:
    cells, matches = base + arity, top(b)
    for row in range(cells, matches, arity):
        start = top(b)
        for column in range(arity):
            push(b, equals(b, read(b.stack, base + column), b.stack[row + column]["offset"]))
        push(b, all_of(b, start))
    parts = top(b)
    for at in range(matches, parts):
        push(b, read(b.stack, at))
    push(b, any_of(b, parts))
    if operation == FORBIDDEN:
        return drop(b, base, negated(all_of(b, parts)))
    # Each value needs a row that has it. This lets propagation see all that the table rules out.
    for column in range(arity):
        operand, first = read(b.stack, base + column), top(b)
        for row in range(parts - matches):
            push(b, (row, signed(0), b.stack[cells + row * arity + column]["offset"]))
        at, last = first, top(b)
        sort_by_offset(b.stack, first, last)
        while at < last:
            start, value = top(b), b.stack[at]["offset"]
            push(b, negated(equals(b, operand, value)))
            while at < last and b.stack[at]["offset"] == value:
                push(b, read(b.stack, matches + b.stack[at]["node"]))
                at += 1
            push(b, any_of(b, start))
        push(b, drop(b, first, all_of(b, last)))
    return drop(b, base, all_of(b, parts))


@subroutine
def decompose_no_overlap(b: Builder, base: int) -> Term:
    end = top(b)
    for one in range(base, end, TASK):
        for other in range(base, one, TASK):
            start = top(b)
            for first, second in (one, other), (other, one):
                push(b, negated(read(b.stack, first + PRESENT)))
                push(b, at_most(b, read(b.stack, first + END), read(b.stack, second + START)))
            push(b, any_of(b, start))
    return drop(b, base, all_of(b, end))


@subroutine
def decompose_cumulative(b: Builder, base: int) -> Term:
    """The load is highest at the start of some task."""
    end = top(b)
    for task in range(base, end - 1, TASK):
        loads, time = top(b), read(b.stack, task + START)
        for other in range(base, end - 1, TASK):
            start = top(b)
            push(b, read(b.stack, other + PRESENT))
            push(b, at_most(b, read(b.stack, other + START), time))
            push(b, negated(at_most(b, read(b.stack, other + END), time)))
            push(b, product(b, all_of(b, start), read(b.stack, other + DEMAND)))
        push(b, at_most(b, total(b, loads), read(b.stack, end - 1)))
    return drop(b, base, all_of(b, end))


@subroutine
def decompose_circuit(b: Builder, base: int) -> Term:
    """A walk from place 0 first comes back after as many steps as there are places."""
    end, place = top(b), constant(0)
    for step in range(base, end):
        push(b, within(b, read(b.stack, step), 0, end - base - 1))
        start = top(b)
        push(b, place)
        for at in range(base, end):
            push(b, read(b.stack, at))
        place = decompose_element(b, start)
        push(b, equals(b, place, 0) if step == end - 1 else negated(equals(b, place, 0)))
    start = top(b)
    for at in range(base, end):
        push(b, read(b.stack, at))
    push(b, decompose_all_different(b, start))
    return drop(b, base, all_of(b, end))
