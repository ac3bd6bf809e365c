"""Where nodes are collected. A node that is asked for twice is made once.

A kernel cannot allocate. So one that runs out of room notes a fault and carries on with
meaningless terms, and its caller makes room and has that step done again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, Records, UInt8s
from solver.errors import TooLarge, Unsupported
from solver.kernels.jit import kernel, signed, subroutine
from solver.problems.nodes import (
    MAX_NUMBER,
    NODE,
    NONE,
    ROOT,
    SUM,
    TERM,
    Dag,
)

Term: TypeAlias = tuple[int, int, int]  # A node, its coefficient and an offset.

NO_NODES, NO_TERMS, NO_STACK, NO_ROOTS, OVERFLOW = range(1, 6)  # Faults.
MAX_TERMS = 50_000_000
MAX_REACH = 4.2e18  # Of any sum, whatever cancels in it. Two such numbers still fit 64 bits.
PAST_LIMIT = f"could pass the limit of {MAX_NUMBER:,}. Use smaller numbers or narrower ranges."

TALLY = np.dtype([(name, "i8") for name in ("nodes", "terms", "top", "roots", "fault", "done")])
# Scratch for a variable: the coefficients of its indicators in the sum that is being made.
GROUP = np.dtype([(name, "i8") for name in ("count", "least", "most", "indices")])


class Builder(NamedTuple):
    nodes: Records
    terms: Records
    roots: Records
    stack: Records  # The terms of the operations that are being made.
    table: Int64s  # An open hash table. An entry is 31 bits of hash above a node.
    marks: Int64s  # For each node, where it last stood in `terms`.
    groups: Records
    tally: Records

    @classmethod
    def of(cls, sizes: Int64s, room: int = 0) -> Self:
        """It has the variables and then an empty sum, so that a constant's node 0 exists."""
        room = 1 << (len(sizes) + room + 256).bit_length()
        nodes, tally = np.zeros(room, NODE), np.zeros(1, TALLY)
        nodes["high"][: len(sizes)], nodes["operation"][len(sizes)] = sizes - 1, SUM
        tally["nodes"] = len(sizes) + 1
        terms, roots, stack = np.zeros(2 * room, TERM), np.zeros(room, ROOT), np.zeros(room, TERM)
        table, marks = np.zeros(2 * room, np.int64), np.zeros(room, np.int64)
        return cls(nodes, terms, roots, stack, table, marks, np.zeros(len(sizes), GROUP), tally)

    def grown(self, most: int = MAX_TERMS) -> Self:
        """A builder with more of what this one has run out of."""
        tally = self.tally[0]
        fault, tally["fault"], tally["top"] = tally["fault"], 0, 0
        if fault == OVERFLOW:
            raise Unsupported(f"A number in the model {PAST_LIMIT}")
        name = {NO_NODES: "nodes", NO_TERMS: "terms", NO_STACK: "stack", NO_ROOTS: "roots"}[fault]
        if len(full := getattr(self, name)) >= most:
            raise TooLarge(f"The model expands to more than {most:,} terms, which is the limit.")
        grown = self._replace(**{name: larger(full, min(4 * len(full), most))})
        if fault == NO_NODES:
            table = np.zeros(2 << (len(grown.nodes) - 1).bit_length(), np.int64)
            _rehash(self.table, table)
            return grown._replace(table=table, marks=np.zeros(len(grown.nodes), np.int64))
        return grown

    def completed(self, step: Callable[["Builder"], None], most: int = MAX_TERMS) -> "Builder":
        """Call a kernel, which goes on from `done` in the tally, until it has had enough room."""
        builder: Builder = self
        builder.tally["done"] = 0
        step(builder)
        while builder.tally["fault"][0]:
            step(builder := builder.grown(most))
        return builder

    def finish(self) -> Dag:
        """The nodes that some root needs. This uses the builder up."""
        variables, tally = len(self.groups), self.tally[0]
        self.nodes["least"][:variables] = 0
        sizes, roots = self.nodes["high"][:variables] + 1, self.roots[: tally["roots"]]
        return pruned(Dag(sizes, self.nodes[: tally["nodes"]], self.terms, roots))


def pruned(dag: Dag) -> Dag:
    """Without the nodes that no root needs. This overwrites the arrays of the one given."""
    live, numbers = np.zeros(len(dag.nodes), np.uint8), np.zeros(len(dag.nodes), np.int64)
    live[: dag.variables + 1] = live[dag.roots["node"]] = True
    nodes, terms = _compact(dag.nodes, dag.terms, live, numbers)
    dag.roots["node"] = numbers[dag.roots["node"]]
    return Dag(dag.sizes, *map(copied, (dag.nodes[:nodes], dag.terms[:terms], dag.roots)))


def copied(records: Records) -> Records:
    """NumPy copies records field by field, which is ten times as slow."""
    return records.view(np.uint8).copy().view(records.dtype)


def larger(array: NDArray[Any], length: int) -> Any:
    grown = np.zeros((length, *array.shape[1:]), array.dtype)
    grown.view(np.uint8)[: len(array.view(np.uint8))] = array.view(np.uint8)
    return grown


@subroutine
def constant(value: int) -> Term:
    return signed(0), signed(0), signed(value)


@subroutine
def whole(node: int) -> Term:
    return signed(node), signed(1), signed(0)


@subroutine
def fail(b: Builder, fault: int) -> Term:
    b.tally[0]["fault"] = b.tally[0]["fault"] or fault
    return constant(0)


@subroutine
def bounds(b: Builder, term: Term) -> tuple[int, int]:
    node, coefficient, offset = term
    ends = coefficient * b.nodes[node]["low"], coefficient * b.nodes[node]["high"]
    return offset + min(ends), offset + max(ends)


@subroutine
def scaled(b: Builder, term: Term, factor: int, plus: int) -> Term:
    node, coefficient, offset = term
    low, high = b.nodes[node]["low"], b.nodes[node]["high"]
    slope, shift = float(coefficient) * factor, float(offset) * factor
    parts = max(abs(slope) * max(-low, high, 1), abs(shift), abs(shift + plus))
    if max(parts, abs(slope * low + shift + plus), abs(slope * high + shift + plus)) > MAX_REACH:
        return fail(b, OVERFLOW)
    return node if factor else 0, coefficient * factor, offset * factor + plus


@subroutine
def read(terms: Records, at: int) -> Term:
    return signed(terms[at]["node"]), terms[at]["coefficient"], terms[at]["offset"]


@subroutine
def write(terms: Records, at: int, term: Term) -> None:
    terms[at]["node"], terms[at]["coefficient"], terms[at]["offset"] = term


@subroutine
def top(b: Builder) -> int:
    """Note this before pushing an operation's terms. The operation takes all from there on."""
    return signed(b.tally[0]["top"])


@subroutine
def push(b: Builder, term: Term) -> None:
    if top(b) == len(b.stack):
        fail(b, NO_STACK)
    else:
        write(b.stack, top(b), term)
        b.tally[0]["top"] += 1


@subroutine
def drop(b: Builder, base: int, result: Term) -> Term:
    b.tally[0]["top"] = base
    return result


@subroutine
def add_root(b: Builder, term: Term, owner: int, weight: int) -> None:
    tally = b.tally[0]
    if tally["roots"] == len(b.roots):
        fail(b, NO_ROOTS)
    elif term[1] or term[2]:
        root = b.roots[tally["roots"]]
        root["node"], root["coefficient"], root["offset"] = term
        root["owner"], root["weight"] = owner, weight
        tally["roots"] += 1


@subroutine
def close(
    b: Builder, operation: int, base: int, limits: tuple[int, int], span: tuple[int, int]
) -> Term:
    """A node for an operation on the stack's terms, whose value lies in `span`."""
    first, count = b.tally[0]["terms"], top(b) - base
    if span[0] == span[1]:
        return drop(b, base, constant(span[0]))
    if first + count > len(b.terms):
        return drop(b, base, fail(b, NO_TERMS))
    for at in range(count):
        write(b.terms, first + at, read(b.stack, base + at))
    return drop(b, base, intern(b, operation, count, limits, span))


@subroutine
def intern(
    b: Builder, operation: int, count: int, limits: tuple[int, int], span: tuple[int, int]
) -> Term:
    """Find or make the node whose terms have been written just past the last ones."""
    if b.tally[0]["fault"]:
        return constant(0)
    first = b.tally[0]["terms"]
    code = _mix(_mix(operation + limits[0]) + limits[1])
    for at in range(first, first + count):
        node, coefficient, offset = read(b.terms, at)
        each = _mix(_mix(node + (coefficient << 32) + (coefficient >> 32)) + offset)
        code = code + each if operation == SUM else _mix(code) + each  # A sum has no order.
    code, mask = _mix(code) >> 33 & 0x7FFFFFFF, len(b.table) - 1
    slot = code & mask
    while b.table[slot]:
        known = b.table[slot] & 0xFFFFFFFF
        if b.table[slot] >> 32 == code and _is_same(b, known, operation, count, limits):
            return whole(known)
        slot = (slot + 1) & mask
    made = append(b, operation, count, limits, span)
    if made == NONE:
        return constant(0)
    b.table[slot] = code << 32 | made
    return whole(made)


@subroutine
def append(
    b: Builder, operation: int, count: int, limits: tuple[int, int], span: tuple[int, int]
) -> int:
    tally = b.tally[0]
    if tally["nodes"] == len(b.nodes):
        fail(b, NO_NODES)
        return NONE
    node = b.nodes[tally["nodes"]]
    node["operation"], node["first"] = operation, tally["terms"]
    node["least"], node["most"] = limits
    node["low"], node["high"] = span
    node["end"] = tally["terms"] = tally["terms"] + count
    tally["nodes"] += 1
    return signed(tally["nodes"] - 1)


@subroutine
def _mix(word: int) -> int:
    word = (word ^ word >> 31 & 0x1FFFFFFFF) * 0x2545F4914F6CDD1D
    return word ^ word >> 29 & 0x7FFFFFFFF


@subroutine
def _is_same(b: Builder, known: int, operation: int, count: int, limits: tuple[int, int]) -> bool:
    node, first = b.nodes[known], b.tally[0]["terms"]
    if node["operation"] != operation or node["end"] - node["first"] != count:
        return False
    for at in range(count):
        term = read(b.terms, node["first"] + at)
        other = b.marks[term[0]] if operation == SUM else first + at
        if not first <= other < first + count or read(b.terms, other) != term:
            return False
    return bool(node["least"] == limits[0] and node["most"] == limits[1])


@kernel
def _rehash(old: Int64s, new: Int64s) -> None:
    for entry in old:
        if entry:
            slot = entry >> 32 & len(new) - 1
            while new[slot]:
                slot = (slot + 1) & len(new) - 1
            new[slot] = entry


@kernel
def _compact(nodes: Records, terms: Records, live: UInt8s, numbers: Int64s) -> tuple[int, int]:
    """Move the live nodes and their terms down. `numbers` gets the new number of each."""
    for old in range(len(live) - 1, -1, -1):
        if live[old]:
            for at in range(nodes[old]["first"], nodes[old]["end"]):
                live[terms[at]["node"]] = True
    count = end = 0
    for old in range(len(live)):
        if live[old]:
            first = end
            for at in range(nodes[old]["first"], nodes[old]["end"]):
                node, coefficient, offset = read(terms, at)
                write(terms, end, (numbers[node], coefficient, offset))
                end += 1
            nodes[count], numbers[old] = nodes[old], count
            nodes[count]["first"], nodes[count]["end"] = first, end
            count += 1
    return count, end
