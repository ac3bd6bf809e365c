"""What a proof starts from: the clauses as read, and then a unit clause for each assumption."""

import numpy as np

from solver.problems import Formula
from solver.problems.question import Choices


def with_units(formula: Formula, assumed: Choices) -> Formula:
    if not assumed.size:
        return formula
    units = ((assumed.variables + 1) * (2 * assumed.values - 1)).astype(np.int32)
    ends = formula.starts[-1] + np.arange(1, len(units) + 1, dtype=np.uint32)
    literals, starts = np.append(formula.literals, units), np.append(formula.starts, ends)
    return Formula(formula.variables, literals, starts)
