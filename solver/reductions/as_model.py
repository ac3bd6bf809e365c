"""Formulas and graphs as models, for a question that only a model can put."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Int64s, Values
from solver.formats.json.csp import read_csp
from solver.formats.opb.model import model_of
from solver.problems import HARD, Csp, Formula, Graph, WeightedFormula
from solver.problems.question import Choices, Question
from solver.problems.sums import NO_MAX, Sums


class AsModel(NamedTuple):
    """`model` has the problem's variables and solutions, and its costs less `floor`."""

    model: Csp
    floor: int = 0
    palette: Int64s | None = None  # Of a graph: the colour that each index stands for, in order.
    movable: Flags | None = None  # No other variable need ever differ from the start.

    def indices(self, values: Values) -> Int64s:
        found = values if self.palette is None else np.searchsorted(self.palette, values)
        return found.astype(np.int64)

    def values(self, indices: Int64s) -> Values:
        return indices if self.palette is None else self.palette[indices]


def as_model(problem: Formula | WeightedFormula | Graph | Csp, question: Question) -> AsModel:
    if isinstance(problem, Csp):
        return AsModel(problem)
    if isinstance(problem, Graph):
        assert question.initial
        return _of_graph(problem, question.initial.overruled(question.assumed), question.colours)
    if isinstance(problem, Formula):
        return _of_clauses(problem, np.full(problem.clauses, HARD))
    return _of_clauses(problem.formula, problem.weights)


def _of_clauses(formula: Formula, weights: Int64s) -> AsModel:
    is_negative, starts = formula.literals < 0, formula.starts.astype(np.int64)
    negatives = np.diff(np.cumulative_sum(is_negative, include_initial=True)[starts])
    terms = np.abs(formula.literals) - 1, np.where(is_negative, -1, 1)
    limits = 1 - negatives, np.full(formula.clauses, NO_MAX)
    sums = Sums(starts, *terms, *limits, weights, Formula.of([], formula.variables), None, 0, 0)
    return AsModel(model_of(("",) * formula.variables, sums, {}))


def _of_graph(graph: Graph, start: Choices, colours: int | None) -> AsModel:
    """With enough colours, only a vertex that has none or is in a clash needs to change."""
    given = np.full(graph.variables, -1)
    given[start.variables] = start.values
    movable = given < 0
    movable[graph.edges[np.equal(*given[graph.edges].T) & ~movable[graph.edges[:, 0]]]] = True
    used, degrees = np.unique(start.values), np.bincount(graph.edges.ravel(), minlength=1)
    enough = max(len(used) + min(int(movable.sum()), int(degrees.max()) + 1), 1)
    size = min(enough, colours or enough)
    palette = np.union1d(used, np.setdiff1d(np.arange(size), used)[: size - len(used)])
    count = "sum(any(c[v] == k for v in range(n)) for k in range(size))"
    document = {
        "data": {"edges": graph.edges.tolist(), "n": graph.variables, "size": size},
        "domains": {"c": {"index": ["range(n)"], "domain": {"min": 0, "max": size - 1}}},
        "constraints": [{"for": "e in edges", "rule": "c[e[0]] != c[e[1]]"}],
        "minimize": None if colours else count,
    }
    model = read_csp(document).problem
    assert isinstance(model, Csp)
    floor = model.goal.floor if model.goal else 0
    return AsModel(model, floor, palette, movable if size == enough else None)
