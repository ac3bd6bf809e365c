"""Recount what an assignment breaks, from the problem as read.

Nothing here is shared with the engines, so a fault in one of them cannot vouch for itself.
"""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Values
from solver.check import models, quadratic
from solver.problems import HARD, Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.score import Score

CLAUSES_AT_ONCE = 2**18  # Bounds the checker's scratch memory.


def score(problem: Problem, values: Values) -> Score:
    if len(values) != problem.variables:
        raise ValueError(f"{len(values)} values for {problem.variables} variables")
    match problem:
        case Formula():
            return Score(int(broken_clauses(problem, values).sum()))
        case WeightedFormula():
            weights = problem.weights[broken_clauses(problem.formula, values)]
            return Score(int((weights == HARD).sum()), int(weights[weights != HARD].sum()))
        case Graph():
            ends = values[problem.edges]
            return Score(int((ends[:, 0] == ends[:, 1]).sum()), len(np.unique(values)))
        case Csp():
            return models.score(problem.dag, values)
        case Quadratic():
            return Score(0, *quadratic.costs(problem, values[None]))


def costs(problem: Problem, rows: Values) -> list[int]:
    if isinstance(problem, Quadratic):
        return quadratic.costs(problem, rows)
    return [score(problem, values).cost for values in rows]


def broken_clauses(formula: Formula, values: Values) -> NDArray[np.bool_]:
    true = values != 0
    # Negative literals index from the end.
    literal_holds = np.concatenate([[False], true, ~true[::-1]])
    broken = np.empty(formula.clauses, bool)
    for first in range(0, formula.clauses, CLAUSES_AT_ONCE):
        starts = formula.starts[first : first + CLAUSES_AT_ONCE + 1]
        true_so_far = np.zeros(starts[-1] - starts[0] + 1, np.uint32)
        np.cumsum(literal_holds[formula.literals[starts[0] : starts[-1]]], out=true_so_far[1:])
        broken[first : first + CLAUSES_AT_ONCE] = np.diff(true_so_far[starts - starts[0]]) == 0
    return broken
