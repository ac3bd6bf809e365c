"""What goes in and what comes out: problems as they were read, parameters and results.

To add a kind of problem, add its class here, its check to `solver.check` and an engine for it.
"""

from typing import Literal, TypeAlias, get_args

from solver.problems.csp import Constraint, Csp
from solver.problems.formula import HARD, Formula, WeightedFormula
from solver.problems.graph import Graph

Kind: TypeAlias = Literal["cnf", "wcnf", "graph", "csp"]
Problem: TypeAlias = Formula | WeightedFormula | Graph | Csp

KINDS: dict[Kind, type[Problem]] = {each.kind: each for each in get_args(Problem)}

__all__ = [
    "HARD",
    "KINDS",
    "Constraint",
    "Csp",
    "Formula",
    "Graph",
    "Kind",
    "Problem",
    "WeightedFormula",
]
