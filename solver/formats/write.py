"""Problems as clean DIMACS, and answers as the competitions print them. Both come in chunks."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt8s
from solver.formats.scanner import MINUS, NEWLINE, SPACE, ZERO
from solver.kernels.jit import kernel
from solver.problems import HARD, Csp, Formula, Graph, Kind, Problem, WeightedFormula
from solver.problems.result import Result

NUMBERS_AT_ONCE = 100_000  # A multiple of every line's width.
VALUES_PER_LINE = 10
WIDEST = 23  # A mark and its blank, a sign, 19 digits and a blank.


def dimacs(problem: Problem) -> Iterator[bytes]:
    """A file that reads back as the same problem. Constraints, having no DIMACS, are JSON."""
    sizes = problem.variables, problem.clauses
    match problem:
        case Formula():
            yield b"p cnf %d %d\n" % sizes
            yield from _clauses(problem)
        case WeightedFormula():
            # With a header, unused variables survive, and no reader has to be told the kind.
            top = int(problem.weights.sum(where=problem.weights != HARD)) + 1
            yield b"p wcnf %d %d %d\n" % (*sizes, top)
            yield from _clauses(problem.formula, problem.weights, top)
        case Graph():
            yield b"p edge %d %d\n" % sizes
            yield from _lines("e", problem.edges.ravel() + 1, width=2)
        case Csp():
            yield json.dumps(_document(problem)).encode() + b"\n"


def answer(kind: Kind, result: Result, warnings: Iterable[str] = ()) -> Iterator[bytes]:
    """The `c`, `o`, `s` and `v` lines. Under `s UNKNOWN`, `v` is the best assignment seen."""
    for warning in warnings:
        yield _comment(f"warning: {warning}")
    run = f"engine {result.engine}, seed {result.seed}, sweeps {result.sweeps}"
    yield _comment(f"{run}, seconds {result.seconds:.3f}, stop {result.stop or 'not yet'}")
    if result.unsatisfied:
        yield _comment(f"unsatisfied {result.unsatisfied} in the best assignment, which follows")
    if (cost := objective(result)) is not None:
        yield b"o %d\n" % cost
    yield b"s OPTIMUM FOUND\n" if result.status == "OPTIMUM" else f"s {result.status}\n".encode()

    if result.assignment is not None and kind == "wcnf":
        yield b"v %b\n" % ((result.assignment > 0).view(np.uint8) + ZERO).tobytes()
    elif result.assignment is not None:
        yield from _lines("v", np.append(result.assignment, np.int32(0)), VALUES_PER_LINE)
    elif isinstance(result.values, list):
        yield from _lines("v", result.values, VALUES_PER_LINE)
    elif result.values is not None:
        yield f"v {json.dumps(result.values)}\n".encode()


def objective(result: Result) -> int | None:
    """What an `o` line reports: the cost or the colours of an assignment that breaks no rule."""
    if result.unsatisfied:
        return None
    return result.colors if result.cost is None else result.cost


def _comment(text: str) -> bytes:
    return "".join(f"c {line}\n" for line in text.splitlines()).encode(errors="backslashreplace")


def _document(csp: Csp) -> dict[str, Any]:
    constraints = [
        {"type": each.type, "scope": [csp.names[i] for i in each.scope]}
        | ({} if each.type == "all_different" else {"tuples": each.tuples})
        for each in csp.constraints
    ]
    return {"domains": dict(zip(csp.names, csp.domains, strict=True)), "constraints": constraints}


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
