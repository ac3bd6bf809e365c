"""A graph as the engines want it: each vertex with its neighbours, and its nested cores."""

from typing import Self

import numpy as np

from solver.arrays import Int32s, Int64s, UInt32s
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists, nth, starts_of


class Adjacency(Lists):
    """For each vertex, a list of its neighbours."""

    __slots__ = ()

    @classmethod
    def of(cls, vertices: int, edges: Int32s) -> Self:
        ends = np.array(edges, np.uint32).reshape(-1, 2)
        other_ends = np.column_stack([ends[:, 1], ends[:, 0]])
        return cls.grouped(ends.ravel(), other_ends.ravel(), vertices)

    @property
    def neighbours(self) -> UInt32s:
        return self.items

    @property
    def vertices(self) -> int:
        return len(self.starts) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> UInt32s:
        return self.lengths

    def edges(self) -> UInt32s:
        """Each edge once, as a row."""
        ends = self.owners()
        once = ends < self.neighbours
        return np.column_stack([ends[once], self.neighbours[once]])

    def first(self, vertices: int) -> Self:
        """The graph among the first `vertices` vertices."""
        if vertices == self.vertices:
            return self
        listed = self.neighbours[: self.starts[vertices]]
        kept = listed < vertices
        return type(self)(listed[kept], starts_of(kept)[self.starts[: vertices + 1]])


around = nth  # A vertex's neighbours.


def peel(graph: Adjacency) -> tuple[Int64s, UInt32s]:
    """The vertices from the innermost core outwards, and the deepest core that each is in.

    The k-core is what is left once vertices with fewer than k neighbours have been removed, again
    and again. Any k-colouring of it extends to the rest, taken in this order.
    """
    depths = graph.degrees
    order = np.argsort(depths, kind="stable").astype(np.uint32)
    places = np.argsort(order).astype(np.uint32)
    firsts = np.searchsorted(depths[order], np.arange(depths.max(initial=0) + 1))
    _peel(graph, depths, order, places, firsts.astype(np.uint32))
    return order[::-1].astype(np.int64), depths[order[::-1]]


@kernel
def _peel(
    graph: Adjacency, degrees: UInt32s, order: UInt32s, places: UInt32s, firsts: UInt32s
) -> None:
    """Batagelj and Zaveršnik's method: `order` stays sorted by degree as the degrees fall."""
    for at in range(len(order)):
        vertex = order[at]
        for other in around(graph, vertex):
            degree = degrees[other]
            if degree > degrees[vertex]:
                front = order[firsts[degree]]
                order[places[other]], order[firsts[degree]] = front, other
                places[front], places[other] = places[other], firsts[degree]
                firsts[degree] += 1
                degrees[other] -= 1
