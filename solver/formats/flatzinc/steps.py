"""Steps that drive the builder. Python writes them down, and one kernel takes them all.

A step's operands are terms whose "node" is the number of an earlier step.
"""

from array import array
from collections.abc import Iterable
from functools import partial

import numpy as np

from solver.arrays import Int64s, Records
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.references import refer
from solver.model import arithmetic, logic
from solver.model.builder import (
    Builder,
    Term,
    add_root,
    bounds,
    constant,
    drop,
    push,
    read,
    scaled,
    top,
    whole,
    write,
)
from solver.model.globals import push_task, whole_constraint
from solver.model.sums import add, total
from solver.problems import nodes as op
from solver.problems.nodes import NONE, OPERATIONS, TERM

# A step is one of these or an operation of the nodes, and has two numbers, `least` and `most`.
ANY = OPERATIONS
ODD = OPERATIONS + 1
CLAMP = OPERATIONS + 2
NARROW = OPERATIONS + 3  # Clamp only a term whose bounds have grown so wide as to risk overflow.
COPY = OPERATIONS + 4  # The variable that its second operand counts takes its first one's span.
REQUIRE = OPERATIONS + 5  # `least` is the owner.
MINIMISE = OPERATIONS + 6  # Its result is the lowest value of the objective.

WIDE = 2**31
FIELDS = 5  # The operation, `least`, `most`, and where its operands start and end.


class Steps:
    def __init__(self) -> None:
        self._steps, self._operands = array("q", [op.SUM, 0, 0, 0, 0]), array("q")

    def add(self, operation: int, operands: Iterable[Term], least: int = 0, most: int = 0) -> Term:
        """Raises OverflowError for a number past 64 bits."""
        numbers = self._operands
        first = len(numbers)
        for operand in operands:
            numbers.extend(operand)
        self._steps.extend((operation, least, most, first, len(numbers)))
        return len(self._steps) // FIELDS - 1, 1, 0

    def take(self, sizes: Int64s, most: int) -> tuple[Builder, Records]:
        """Returns the builder, and the result of each step."""
        steps = np.frombuffer(self._steps, np.int64).reshape(-1, FIELDS)
        results = np.zeros(len(steps), TERM)
        take = partial(_take, steps, np.frombuffer(self._operands, np.int64), results)
        return Builder.of(sizes, len(steps) // 2).completed(take, most), results


@kernel
def _take(steps: Int64s, operands: Int64s, results: Records, builder: Builder) -> None:
    b = refer(builder)
    tally = b.tally[0]
    for now in range(tally["done"], len(steps)):
        step, roots = steps[now], tally["roots"]
        for at in range(step[3], step[4], 3):
            push(b, scaled(b, read(results, operands[at]), operands[at + 1], operands[at + 2]))
        if not tally["fault"]:
            write(results, now, drop(b, 0, _apply(b, step[0], step[1], step[2])))
        if tally["fault"]:
            tally["done"], tally["roots"] = now, roots
            return


@subroutine
def _apply(b: Builder, operation: int, least: int, most: int) -> Term:
    """The operands are all that is on the stack."""
    first, second = read(b.stack, 0), read(b.stack, 1)
    if operation == op.SUM:
        return total(b, 0)
    if operation == op.WITHIN:
        return logic.within(b, total(b, 0), least, most)
    if operation == op.VARIABLE:
        return whole(least) if b.nodes[least]["high"] else constant(0)
    if operation == ANY:
        return logic.any_of(b, 0)
    if operation == ODD:
        return logic.odd(b, 0)
    if operation == op.EXCESS:
        return arithmetic.excess(b, first, least, most)
    if operation == op.CHOICE:
        return arithmetic.choice(b, first, second, read(b.stack, 2))
    if operation == op.PRODUCT:
        return arithmetic.product(b, first, second)
    if operation == op.MAXIMUM:
        return arithmetic.maximum(b, 0)
    if operation == op.QUOTIENT or operation == op.REMAINDER:
        return arithmetic.divide(b, operation, first, second)
    if operation == op.ELEMENT:
        return arithmetic.element(b, 0)
    if operation == op.NO_OVERLAP or operation == op.CUMULATIVE:
        return _resource(b, operation)
    if operation < OPERATIONS:
        return whole_constraint(b, operation, 0, least)
    if operation == REQUIRE:
        logic.require(b, first, least)
        return constant(0)
    low, high = bounds(b, first)
    if operation == MINIMISE:
        add_root(b, scaled(b, first, 1, -low), NONE, 1)
        return constant(low)
    if operation == COPY:
        low = min(max(low, least), most)
        b.nodes[second[2]]["high"] = width = max(min(high, most) - low, 0)
        return (second[2], signed(1), low) if width else constant(low)
    if operation == NARROW and high - low <= max(WIDE, 2 * (most - least)):
        return first
    return arithmetic.clamp(b, first, least, most)


@subroutine
def _resource(b: Builder, operation: int) -> Term:
    """The operands are a start, a length and a demand for each task, and then the capacity."""
    base, load = top(b), constant(0)
    capacity = read(b.stack, base - 1)
    for at in range(0, base - 1, 3):
        demand = read(b.stack, at + 2)
        load = add(b, load, constant(bounds(b, demand)[1]), signed(bounds(b, demand)[1] > 0))
        push_task(b, read(b.stack, at), read(b.stack, at + 1), demand, constant(1))
    if top(b) == base or load[2] <= bounds(b, capacity)[0]:
        return constant(1)
    if operation == op.CUMULATIVE:
        push(b, arithmetic.no_less(b, capacity, 0))
    return whole_constraint(b, operation, base, 0)
