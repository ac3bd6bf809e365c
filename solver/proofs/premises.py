"""What a proof starts from: the clauses as read, and then a unit clause for each assumption."""

from solver.problems import Formula
from solver.problems.question import Choices


def with_units(formula: Formula, assumed: Choices) -> Formula:
    if not assumed.size:
        return formula
    return formula.followed_by(Formula.of_units(assumed.literals()))
