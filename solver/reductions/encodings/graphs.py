"""Colourings as models. Unlike `graph_to_cnf`, this keeps those that only swap two colours."""

import numpy as np

from solver.arrays import Int32s, Int64s, UInt8s, Values
from solver.errors import TooLarge
from solver.problems import Graph
from solver.problems.question import Choices
from solver.reductions.clausal.circuit import DEFINITION
from solver.reductions.encodings.base import Encoding
from solver.reductions.graph_to_cnf import formula_of_blocks

MAX_CLAUSES = 10_000_000


class GraphEncoding(Encoding):
    """A variable for each vertex and colour, of which each vertex has exactly one."""

    one_hot = True

    def __init__(self, graph: Graph, colours: int) -> None:
        if colours * (graph.clauses + graph.variables * colours // 2) > MAX_CLAUSES:
            raise TooLarge(
                f"With {colours} colours, this graph makes over {MAX_CLAUSES:,} clauses, "
                "which is too many for this question."
            )
        numbers = np.arange(1, graph.variables * colours + 1, dtype=np.int32)
        self._has = has = numbers.reshape(graph.variables, colours)
        pairs = -has[:, np.column_stack(np.triu_indices(colours, 1))].reshape(-1, 2)
        clashes = -has[graph.edges].transpose(0, 2, 1).reshape(-1, 2)
        self.formula = formula_of_blocks(has.size, [has, pairs, clashes])
        definitions = np.full(len(has) + len(pairs), DEFINITION)
        edges = np.repeat(np.arange(graph.clauses), colours)
        self.owners = np.concatenate([definitions, edges]).astype(np.int32)

    @property
    def digits(self) -> Int64s:
        vertices, colours = np.indices(self._has.shape).reshape(2, -1)
        return np.column_stack([vertices, self._has.ravel(), colours])

    def literals(self, choices: Choices) -> Int32s:
        return self._has[choices.variables, choices.values]

    def bits(self, variables: Int64s) -> Int32s:
        return self._has[variables].ravel()

    def lift_all(self, models: UInt8s) -> Values:
        own = models[:, : self._has.size]
        colours: Values = own.reshape(len(models), *self._has.shape).argmax(axis=2)
        return colours
