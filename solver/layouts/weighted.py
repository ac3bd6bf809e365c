"""A MaxSAT problem as its searches want it."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt8s
from solver.layouts.clauses import Clauses, count_true, normalise
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.score import Score


class WeightedClauses(NamedTuple):
    """The clauses that a search can do something about: none is empty or weighs nothing."""

    clauses: Clauses
    weights: Int64s
    floor: Score  # What the empty clauses add to every assignment's score.

    @classmethod
    def of(cls, problem: WeightedFormula) -> Self:
        matters = problem.weights != 0
        formula, weights = select_clauses(problem.formula, matters), problem.weights[matters]
        clauses = normalise(formula)
        floor = _total(weights[np.diff(formula.starts) == 0])
        return cls(clauses, weights[clauses.origins], floor)

    def broken(self, values: UInt8s) -> NDArray[np.bool_]:
        broken: NDArray[np.bool_] = count_true(self.clauses, values) == 0
        return broken

    def score(self, values: UInt8s) -> Score:
        unsatisfied, cost = _total(self.weights[self.broken(values)])
        return Score(self.floor.unsatisfied + unsatisfied, self.floor.cost + cost)


def _total(weights: Int64s) -> Score:
    hard = weights == HARD
    return Score(int(hard.sum()), int(weights[~hard].sum()))


def select_clauses(formula: Formula, chosen: NDArray[np.bool_]) -> Formula:
    if chosen.all():
        return formula
    lengths = np.diff(formula.starts)
    starts = np.cumulative_sum(lengths[chosen], dtype=np.uint32, include_initial=True)
    return Formula(formula.variables, formula.literals[np.repeat(chosen, lengths)], starts)
