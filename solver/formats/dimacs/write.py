"""Problems as clean DIMACS, and assignments as `v` lines. Both come in chunks.

Long arrays are only ever sliced, from the front to the back, so they need not be in memory.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s, UInt8s
from solver.formats.dimacs.scanner import MINUS, NEWLINE, SPACE, ZERO
from solver.kernels.jit import kernel
from solver.problems import HARD, Formula, Graph, WeightedFormula

NUMBERS_AT_ONCE = 100_000  # A multiple of every line's width.
VALUES_PER_LINE = 10
WIDEST = 23  # A mark and its blank, a sign, 19 digits and a blank.


def write_cnf(formula: Formula) -> Iterator[bytes]:
    yield b"p cnf %d %d\n" % (formula.variables, formula.clauses)
    yield from _clauses(formula)


def write_wcnf(problem: WeightedFormula) -> Iterator[bytes]:
    """With a header, unused variables survive, and no reader has to be told the kind."""
    top = 1 + sum(int(some.sum(where=some != HARD)) for some in _slices(problem.weights))
    top = max(top, 2)  # A top of 1 looks like a slip to the reader.
    yield b"p wcnf %d %d %d\n" % (problem.variables, problem.clauses, top)
    yield from _clauses(problem.formula, problem.weights, top)


def write_graph(graph: Graph) -> Iterator[bytes]:
    yield b"p edge %d %d\n" % (graph.variables, graph.clauses)
    for edges in _slices(graph.edges):
        yield from _lines("e", edges.ravel() + 1, width=2)


def write_literals(assignment: Int32s) -> Iterator[bytes]:
    last = len(assignment) - len(assignment) % NUMBERS_AT_ONCE
    for first in range(0, last + 1, NUMBERS_AT_ONCE):
        some = assignment[first : first + NUMBERS_AT_ONCE]
        yield from _lines("v", np.append(some, 0) if first == last else some, VALUES_PER_LINE)


def write_bits(assignment: Int32s) -> Iterator[bytes]:
    yield b"v "
    for some in _slices(assignment):
        yield ((some > 0).view(np.uint8) + ZERO).tobytes()
    yield b"\n"


def write_colours(colours: list[int]) -> Iterator[bytes]:
    return _lines("v", colours, VALUES_PER_LINE)


def _slices(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    return (array[i : i + NUMBERS_AT_ONCE] for i in range(0, len(array), NUMBERS_AT_ONCE))


def write_comments(formula: Formula | WeightedFormula) -> Iterator[bytes]:
    if formula.names:
        yield "".join(f"c varname {i} {name}\n" for i, name in formula.names.items()).encode()
    if formula.shown is not None:
        yield f"c p show {' '.join(map(str, (*formula.shown, 0)))}\n".encode()


def _clauses(formula: Formula, weights: Int64s | None = None, top: int = 0) -> Iterator[bytes]:
    first = 0
    while first < formula.clauses:
        starts = formula.starts[first : first + NUMBERS_AT_ONCE].astype(np.int64)
        count = max(1, int(np.searchsorted(starts[1:], starts[0] + NUMBERS_AT_ONCE)))
        literals = formula.literals[starts[0] : starts[count]].astype(np.int64)
        numbers = np.insert(literals, starts[1 : count + 1] - starts[0], 0)
        ends_line = numbers == 0
        if weights is not None:
            some = weights[first : first + count]
            beginnings = starts[:count] - starts[0] + np.arange(count)
            # Negated, since a top of 2^63 fits only so. `_spell` drops the sign.
            numbers = np.insert(numbers, beginnings, np.where(some == HARD, -top, -some))
            ends_line = np.insert(ends_line, beginnings, False)
        yield _spelt(numbers, ends_line, weighted=weights is not None)
        first += count


def _lines(mark: str, numbers: list[int] | NDArray[np.integer[Any]], width: int) -> Iterator[bytes]:
    for first in range(0, len(numbers), NUMBERS_AT_ONCE):
        some = np.array(numbers[first : first + NUMBERS_AT_ONCE], np.int64)
        ends_line = np.zeros(len(some), bool)
        ends_line[width - 1 :: width] = ends_line[-1] = True
        yield _spelt(some, ends_line, mark=ord(mark))


def _spelt(
    numbers: Int64s, ends_line: NDArray[np.bool_], mark: int = 0, weighted: bool = False
) -> bytes:
    text = np.empty(WIDEST * len(numbers), np.uint8)
    return text[: _spell(numbers, ends_line, mark, weighted, text)].tobytes()


@kernel
def _spell(
    numbers: Int64s, ends_line: NDArray[np.bool_], mark: int, weighted: bool, text: UInt8s
) -> int:
    """Write numbers in decimal, each line after `mark` if there is one, and count the bytes."""
    ten = np.uint64(10)
    at, starts_line = 0, True
    for i, number in enumerate(numbers):
        if starts_line and mark:
            text[at], text[at + 1] = mark, SPACE
            at += 2
        text[at] = MINUS
        at += (number < 0) & (not (weighted and starts_line))
        magnitude = rest = np.uint64(abs(number))
        end = at + 1
        while rest := rest // ten:
            end += 1
        for place in range(end - 1, at - 1, -1):
            text[place] = np.uint64(ZERO) + magnitude % ten
            magnitude //= ten
        at, starts_line = end + 1, ends_line[i]
        text[end] = NEWLINE if starts_line else SPACE
    return at
