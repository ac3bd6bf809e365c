"""A MaxSAT problem as its searches want it."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt8s
from solver.layouts.clauses import Clauses, count_true, normalise
from solver.problems import HARD, WeightedFormula
from solver.problems.score import Score

NO_FLOOR = Score(0, 0)


class WeightedClauses(NamedTuple):
    """The clauses that a search can do something about: none is empty or weighs nothing."""

    clauses: Clauses
    weights: Int64s
    floor: Score  # What the empty clauses add to every assignment's score.

    @classmethod
    def of(cls, problem: WeightedFormula) -> Self:
        matters = problem.weights != 0
        formula, weights = problem.formula.only(matters), problem.weights[matters]
        clauses = normalise(formula)
        floor = score_of(weights[np.diff(formula.starts) == 0])
        return cls(clauses, weights[clauses.origins], floor)

    @classmethod
    def all_hard(cls, clauses: Clauses) -> Self:
        return cls(clauses, np.full(len(clauses.origins), HARD), Score(clauses.empty))

    def broken(self, values: UInt8s) -> NDArray[np.bool_]:
        broken: NDArray[np.bool_] = count_true(self.clauses, values) == 0
        return broken

    def score(self, values: UInt8s) -> Score:
        return score_of(self.weights[self.broken(values)], self.floor)


def score_of(broken: Int64s, floor: Score = NO_FLOOR) -> Score:
    """The score of an assignment that breaks clauses of these weights, on top of `floor`."""
    hard = broken == HARD
    return Score(floor.unsatisfied + int(hard.sum()), floor.cost + int(broken[~hard].sum()))
