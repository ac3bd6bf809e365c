"""Assumptions as a smaller problem of the same kind, so that every engine can take them.

The assumptions must not contradict each other: `find_clash` tells.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Values
from solver.kernels.lists import starts_of
from solver.model.rebuilding import fix
from solver.problems import Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.question import Choices, Question
from solver.run.findings import Refutation
from solver.run.reduction import Keeps, Reduction

NAME = "assume"


class Conditioning(Reduction):
    """`problem` keeps the source's variables. What it says of the assumed ones is overruled."""

    keeps = Keeps.EVERYTHING

    def __init__(self, problem: Problem, assumed: Choices) -> None:
        self.problem, self._assumed = problem, assumed

    def lift(self, values: Values) -> Values:
        # An index into a model's wide range may not fit the engine's type.
        whole = values.astype(np.int64 if isinstance(self.problem, Csp) else values.dtype)
        whole[self._assumed.variables] = self._assumed.values
        return whole

    def project(self, values: Values) -> Values:
        part = values.copy()
        part[self._assumed.variables] = 0  # In a model, the one value that is left has this index.
        return part


class Contraction(Reduction):
    """The vertices with one assumed colour become one vertex, and those vertices a clique."""

    keeps = Keeps.EVERYTHING

    def __init__(self, graph: Graph, assumed: Choices, colours: int | None) -> None:
        self._assumed, self._most = assumed, colours
        self._colours, firsts, groups = np.unique(
            assumed.values, return_index=True, return_inverse=True
        )
        self._leaders = assumed.variables[firsts]
        self._merged = np.arange(graph.variables)
        self._merged[assumed.variables] = self._leaders[groups]
        clique = self._leaders[np.column_stack(np.triu_indices(len(self._leaders), 1))]
        edges = np.concatenate([self._merged[graph.edges], clique])
        self.problem = Graph.of(graph.variables, edges)

    def lift(self, values: Values) -> Values:
        """Rename the colours, so that each leader has the one that was assumed."""
        used, classes = np.unique(values[self._merged], return_inverse=True)
        names = np.full(len(used), -1)
        names[classes[self._leaders]] = self._colours
        spare = np.setdiff1d(np.arange(len(used) + len(self._colours)), self._colours)
        names[names < 0] = spare[: np.count_nonzero(names < 0)]
        # Both of these change something only where two leaders clash.
        whole: Values = np.minimum(names, self._most - 1 if self._most else names)[classes]
        whole[self._assumed.variables] = self._assumed.values
        return whole

    def project(self, values: Values) -> Values:
        compact: Values = np.unique(values, return_inverse=True)[1]
        return compact


def condition(problem: Problem, question: Question) -> Conditioning | Contraction:
    assumed = question.assumed
    match problem:
        case Graph():
            return Contraction(problem, assumed, question.colours)
        case Csp():
            return Conditioning(_fixed(problem, assumed), assumed)
        case Quadratic():
            return Conditioning(replace(problem, clamped=assumed), assumed)
        case WeightedFormula():
            formula, kept = _given(problem.formula, assumed)
            return Conditioning(WeightedFormula(formula, problem.weights[kept]), assumed)
        case Formula():
            return Conditioning(_given(problem, assumed)[0], assumed)


def _fixed(model: Csp, assumed: Choices) -> Csp:
    """A copy in which each assumed variable has only that value. Costs stay as they are."""
    domains, fixed = list(model.domains), dict(np.transpose(assumed).tolist())
    for variable, index in fixed.items():
        domains[variable] = (domains[variable][index],)
    return replace(model, domains=tuple(domains), dag=fix(model.dag, fixed))


def _given(formula: Formula, assumed: Choices) -> tuple[Formula, Values]:
    """The clauses that are not yet satisfied, without their false literals, and their places."""
    signs = np.zeros(formula.variables + 1, np.int8)
    signs[assumed.variables + 1] = 2 * assumed.values - 1
    truth = signs[np.abs(formula.literals)] * np.sign(formula.literals).astype(np.int8)

    def per_clause(chosen: Flags) -> Values:
        return np.diff(starts_of(chosen)[formula.starts])

    is_open = per_clause(truth > 0) == 0
    left = (truth == 0) & np.repeat(is_open, np.diff(formula.starts))
    starts = starts_of(per_clause(left)[is_open])
    return Formula(formula.variables, formula.literals[left], starts), np.flatnonzero(is_open)


def find_clash(problem: Problem, question: Question) -> Refutation | None:
    """Two assumptions that give a variable two values, or both ends of an edge one colour."""
    variables, values = question.assumed
    first: dict[int, int] = {}
    for place, variable in enumerate(variables.tolist()):
        if values[earlier := first.setdefault(variable, place)] != values[place]:
            return Refutation(NAME, (earlier, place), (), minimal=True)
    if isinstance(problem, Graph) and first:
        colours = np.full(problem.variables, -1)
        colours[variables] = values
        low, high = colours[problem.edges].T
        for edge in np.flatnonzero((low == high) & (low >= 0))[:1].tolist():
            ends = sorted(first[end] for end in problem.edges[edge].tolist())
            # With one colour, the edge is a conflict by itself.
            blamed = () if question.colours == 1 else tuple(ends)
            return Refutation(NAME, blamed, (edge,), minimal=True)
    return None
