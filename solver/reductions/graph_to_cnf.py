"""Colouring as clauses, so that `cdcl` can prove a number of colours too few, or find it enough."""

import numpy as np

from solver.arrays import Values
from solver.problems import Formula
from solver.reductions.palette import Palette
from solver.run.reduction import Keeps, Reduction


class GraphToCnf(Reduction):
    """A variable for each vertex and colour. A vertex may have several: the first is taken."""

    keeps = Keeps.SATISFIABILITY  # Of colourings that differ only in names, most are left out.

    def __init__(self, palette: Palette) -> None:
        vertices, size = self._shape = palette.graph.vertices, palette.size
        has = np.arange(1, vertices * size + 1, dtype=np.int32).reshape(vertices, size)
        clashes = -has[palette.graph.edges()].transpose(0, 2, 1).reshape(-1, 2)
        # Colours can be renamed so that the nth vertex of any list has one of the first n. A
        # clique at the head of the list is thereby fixed.
        clique = palette.palettes.clique[palette.palettes.clique < vertices]
        listed = np.concatenate([clique, np.setdiff1d(np.arange(min(vertices, size)), clique)])
        renamed = -has[listed[:size]][np.triu_indices(min(len(listed), size), 1, size)]
        self.formula = formula_of_blocks(has.size, [has, clashes, renamed[:, None]])

    def lift(self, values: Values) -> Values:
        colours: Values = values.reshape(self._shape).argmax(axis=1)
        return colours


def formula_of_blocks(variables: int, blocks: list[Values]) -> Formula:
    """A block is a matrix with a clause in each row."""
    lengths = np.concatenate([[0], *(np.full(len(block), block.shape[1]) for block in blocks)])
    literals = np.concatenate([block.ravel() for block in blocks], dtype=np.int32)
    return Formula(variables, literals, np.cumsum(lengths, dtype=np.uint32))
