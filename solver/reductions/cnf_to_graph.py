"""Formulas that spell out a graph colouring, which is far easier to search as a graph."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Records, UInt32s, Values
from solver.layouts.clauses import Clauses
from solver.problems import Graph
from solver.problems.trace import new_rows
from solver.run.reduction import Keeps, Reduction


@dataclass
class CnfToGraph(Reduction):
    """Each colouring of `graph` with `colours` colours is a solution of the formula."""

    graph: Graph
    choices: UInt32s  # The variable for each vertex and colour.

    keeps = Keeps.NOTHING  # The graph may ask for more than the formula does.

    def __post_init__(self) -> None:
        self.colours = self.good_enough = self.choices.shape[1]

    def lift(self, values: Values) -> Values:
        chosen = np.zeros(self.choices.size, np.uint8)
        chosen[self.choices[np.arange(self.graph.variables), values]] = 1
        return chosen

    def lift_rows(self, rows: Records) -> Records:
        """The rows count edges and not clauses, so only that of a solution is kept."""
        solved = new_rows(int(0 in rows["unsatisfied"]))
        solved["unsatisfied"] = 0
        return solved


def find_graph(clauses: Clauses) -> CnfToGraph | None:
    """The graph that the clauses spell out, if they do.

    Each vertex has a clause of plain variables, one for each colour. Every other clause forbids
    a pair: two colours of one vertex, or one colour at both ends of an edge.
    """
    lengths = np.diff(clauses.starts)
    negated = (clauses.literals & 1).astype(bool)
    forbids = negated[clauses.starts[:-1]]
    if forbids.all() or (np.repeat(forbids, lengths) != negated).any():
        return None
    if (lengths[forbids] != 2).any() or np.ptp(lengths[~forbids]):
        return None
    choices = np.sort(clauses.literals[~negated].reshape(np.count_nonzero(~forbids), -1) >> 1)
    if not np.array_equal(np.sort(choices, axis=None), np.arange(clauses.variables)):
        return None
    places = np.argsort(choices, axis=None)[clauses.literals[negated].reshape(-1, 2) >> 1]
    ends, colours = np.divmod(places, choices.shape[1])
    is_edge = ends[:, 0] != ends[:, 1]
    if (colours[is_edge, 0] != colours[is_edge, 1]).any():
        return None
    return CnfToGraph(Graph.of(len(choices), ends[is_edge]), choices)
