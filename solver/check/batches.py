"""Check many assignments at once. For a formula, 64 of them share each machine word."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt64s, Values
from solver.check import models
from solver.check.assignments import CLAUSES_AT_ONCE
from solver.problems import HARD, Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.question import Choices

WORDS_AT_ONCE = 2**20  # Bounds the scratch memory.


def hard_constraints(problem: Problem) -> NDArray[np.bool_]:
    if isinstance(problem, WeightedFormula):
        hard: NDArray[np.bool_] = problem.weights == HARD
        return hard
    if isinstance(problem, Csp):
        return problem.members.hard[problem.members.places]
    return np.full(problem.clauses, not isinstance(problem, Quadratic))


def find_broken(problem: Problem, rows: Values, among: NDArray[np.bool_]) -> tuple[Int64s, Int64s]:
    """Each pair of a row and a constraint, out of those marked in `among`, that the row breaks."""
    if rows.shape[1] != problem.variables:
        raise ValueError(f"{rows.shape[1]} values for {problem.variables} variables")
    pairs = [np.zeros((2, 0), np.int64), *_broken_pairs(problem, rows, among)]
    row, constraint = np.concatenate(pairs, axis=1)
    return row, constraint


def agree(rows: Values, assumed: Choices) -> NDArray[np.bool_]:
    """For each row and each assumption, whether it holds."""
    holds: NDArray[np.bool_] = rows[:, assumed.variables] == assumed.values
    return holds


def _broken_pairs(problem: Problem, rows: Values, among: NDArray[np.bool_]) -> Iterator[Int64s]:
    if isinstance(problem, Formula | WeightedFormula):
        formula = problem if isinstance(problem, Formula) else problem.formula
        step = 64 * max(1, WORDS_AT_ONCE // max(len(formula.literals), formula.variables, 1))
        for first in range(0, len(rows), step):
            for row, clause in _broken_clauses(formula, rows[first : first + step], among):
                yield np.array([first + row, clause])
    elif isinstance(problem, Graph):
        places = np.flatnonzero(among)
        low, high = problem.edges[places].T
        step = max(1, WORDS_AT_ONCE // max(len(places), 1))
        for first in range(0, len(rows), step):
            part = rows[first : first + step]
            row, edge = np.nonzero(part[:, low] == part[:, high])
            yield np.array([first + row, places[edge]])
    elif not isinstance(problem, Quadratic):
        for number, values in enumerate(rows):
            broken = [place for place in models.broken(problem.dag, values) if among[place]]
            yield np.array([[number] * len(broken), broken], np.int64)


def _broken_clauses(
    formula: Formula, rows: Values, among: NDArray[np.bool_]
) -> Iterator[tuple[Int64s, Int64s]]:
    true, real = _as_words(rows), _as_words(np.ones((len(rows), 1), np.uint8))
    # Negative literals index from the end.
    holds = np.concatenate([np.zeros_like(real), true, ~true[::-1]])
    for first in range(0, formula.clauses, CLAUSES_AT_ONCE):
        starts = formula.starts[first : first + CLAUSES_AT_ONCE + 1].astype(np.int64)
        # The 0 at the end gives an empty last clause something to point at.
        literals = np.append(formula.literals[starts[0] : starts[-1]], 0)
        satisfied = np.bitwise_or.reduceat(holds.take(literals, axis=0), starts[:-1] - starts[0])
        satisfied[starts[1:] == starts[:-1]] = 0
        broken = ~satisfied & real
        clauses = np.flatnonzero(broken.any(axis=1) & among[first : first + len(broken)])
        clause, row = np.nonzero(np.unpackbits(broken[clauses].view(np.uint8), axis=1))
        yield row, first + clauses[clause]


def _as_words(rows: Values) -> UInt64s:
    """For each variable, its value in every row as one bit."""
    packed = np.zeros((rows.shape[1], 8 * -(-len(rows) // 64)), np.uint8)
    packed[:, : -(-len(rows) // 8)] = np.packbits(np.ascontiguousarray(rows.T != 0), axis=1)
    return packed.view(np.uint64)
