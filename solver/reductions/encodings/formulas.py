"""A formula is its own encoding, once soft clauses have goals and unused variables are gone."""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s, UInt8s, Values
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.question import Choices, Question
from solver.reductions.clausal.circuit import DEFINITION
from solver.reductions.encodings.base import Encoding
from solver.reductions.renumbering import Renumbering

SPARE_VARIABLES = 64  # This many unused variables give more solutions than anyone can ask for.


class FormulaEncoding(Encoding):
    """`kept` lists the variables to encode, or is None for all of them."""

    direct = True

    def __init__(self, problem: Formula | WeightedFormula, kept: Int64s | None) -> None:
        self._variables, self._kept = problem.variables, kept
        if kept is not None:
            problem = Renumbering(problem, kept).problem  # type: ignore[type-var]
        if isinstance(problem, Formula):
            self.formula, self.owners = problem, np.arange(problem.clauses, dtype=np.int32)
            return
        hard = problem.weights == HARD
        soft = problem.only(~hard)
        guarded, self.goals, self.weights = Relaxation.of(WeightedClauses.of(soft))
        self.formula = problem.formula.only(hard).followed_by(guarded)
        owners = [np.flatnonzero(hard), np.full(guarded.clauses, DEFINITION)]
        self.owners = np.concatenate(owners).astype(np.int32)

    @property
    def digits(self) -> Int64s:
        variables = np.arange(self._variables) if self._kept is None else self._kept
        return np.column_stack([variables, self._numbers(variables), np.ones_like(variables)])

    def literals(self, choices: Choices) -> Int32s:
        numbers = self._numbers(choices.variables)
        return np.where(choices.values, numbers, -numbers)

    def bits(self, variables: Int64s) -> Int32s:
        return self._numbers(variables[self.covers(variables)])

    def covers(self, variables: Int64s) -> NDArray[np.bool_]:
        return super().covers(variables) if self._kept is None else np.isin(variables, self._kept)

    def lift_all(self, models: UInt8s) -> Values:
        if self._kept is None:
            return models[:, : self._variables]
        whole = np.zeros((len(models), self._variables), np.uint8)
        whole[:, self._kept] = models[:, : len(self._kept)]
        return whole

    def _numbers(self, variables: Int64s) -> Int32s:
        places = variables if self._kept is None else np.searchsorted(self._kept, variables)
        return places.astype(np.int32) + 1


def with_those_asked_about(used: Int64s, question: Question) -> Int64s:
    """The variables in use, and enough of the others to answer this question."""
    idle = question.over[: len(used) + question.assumed.size + SPARE_VARIABLES]
    idle = idle[~np.isin(idle, used) & ~np.isin(idle, question.assumed.variables)]
    return np.unique(np.concatenate([used, question.assumed.variables, idle[:SPARE_VARIABLES]]))
