"""MaxSAT for a SAT solver: every clause is hard, and a soft one holds where its goal is true."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s
from solver.kernels.lists import starts_of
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
        clauses, soft = weighted.clauses, weighted.weights != HARD
        literals = as_formula(clauses).literals
        lengths = np.diff(clauses.starts)
        guarded = soft & (lengths > 1)
        guards = clauses.variables + 1 + np.arange(np.count_nonzero(guarded), dtype=np.int32)
        goals = literals[clauses.starts[:-1]]
        goals[guarded] = guards
        formula = Formula(
            clauses.variables + len(guards),
            np.insert(literals, clauses.starts[1:][guarded].astype(np.int64), -guards),
            starts_of(lengths + guarded),
        )
        return cls(formula.only(~soft | guarded), goals[soft], weighted.weights[soft])
