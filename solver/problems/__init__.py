"""What goes in and what comes out: problems as they were read, parameters and results.

To add a kind of problem, add its class here, its check to `solver.check` and an engine for it.
"""

from typing import Literal, TypeAlias

from solver.problems.csp import Csp
from solver.problems.formula import HARD, Formula, WeightedFormula
from solver.problems.graph import Graph
from solver.problems.quadratic import Ising, MaxCut, Quadratic, Qubo

Kind: TypeAlias = Literal["cnf", "wcnf", "graph", "csp", "qubo", "ising", "maxcut"]
Problem: TypeAlias = Formula | WeightedFormula | Graph | Csp | Quadratic

KINDS: dict[Kind, type[Problem]] = {
    each.kind: each for each in (Formula, WeightedFormula, Graph, Csp, Qubo, Ising, MaxCut)
}
QUADRATIC_KINDS: tuple[Kind, ...] = Qubo.kind, Ising.kind, MaxCut.kind

__all__ = [
    "HARD",
    "KINDS",
    "QUADRATIC_KINDS",
    "Csp",
    "Formula",
    "Graph",
    "Ising",
    "Kind",
    "MaxCut",
    "Problem",
    "Quadratic",
    "Qubo",
    "WeightedFormula",
]
