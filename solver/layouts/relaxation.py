"""MaxSAT for a SAT solver: every clause is hard, and a soft one holds where its goal is true."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s
from solver.layouts.clauses import as_formula
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD, Formula


class Relaxation(NamedTuple):
    """The problem for a SAT solver: `formula` is all hard, and a goal for each soft clause.

    A goal is a literal that implies its clause: a unit clause's own, or else a new variable.
    """

    formula: Formula
    goals: Int32s
    weights: Int64s

    @classmethod
    def of(cls, weighted: WeightedClauses) -> Self:
        formula, soft = as_formula(weighted.clauses), weighted.weights != HARD
        guarded = soft & (np.diff(formula.starts) > 1)
        guards = formula.variables + 1 + np.arange(np.count_nonzero(guarded), dtype=np.int32)
        goals = formula.literals[formula.starts[:-1]]
        goals[guarded] = guards
        hard = formula.guarded(guarded, guards).only(~soft | guarded)
        return cls(hard, goals[soft], weighted.weights[soft])
