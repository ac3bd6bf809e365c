"""A graph as the engines want it: each vertex with its neighbours, and its nested cores."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int32s, Int64s, UInt32s
from solver.kernels.jit import kernel, view


class Adjacency(NamedTuple):
    """The neighbours of vertex i are `neighbours[starts[i]:starts[i + 1]]`."""

    neighbours: UInt32s
    starts: UInt32s

    @classmethod
    def of(cls, vertices: int, edges: Int32s) -> Self:
        ends = np.array(edges, np.uint32).ravel()
        starts = np.cumsum(np.bincount(ends, minlength=vertices + 1), dtype=np.uint32)
        graph = cls(np.empty_like(ends), starts)
        _fill(ends, graph)
        return graph

    @property
    def vertices(self) -> int:
        return len(self.starts) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> UInt32s:
        return np.diff(self.starts)

    def edges(self) -> UInt32s:
        """Each edge once, as a row."""
        ends = np.repeat(np.arange(self.vertices, dtype=np.uint32), self.degrees)
        once = ends < self.neighbours
        return np.column_stack([ends[once], self.neighbours[once]])

    def first(self, vertices: int) -> Self:
        """The graph among the first `vertices` vertices."""
        if vertices == self.vertices:
            return self
        listed = self.neighbours[: self.starts[vertices]]
        kept = listed < vertices
        kept_so_far = np.zeros(len(listed) + 1, np.uint32)
        np.cumsum(kept, out=kept_so_far[1:])
        return type(self)(listed[kept], kept_so_far[self.starts[: vertices + 1]])


@view
def around(graph: Adjacency, vertex: int) -> UInt32s:
    return graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]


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
def _fill(ends: UInt32s, graph: Adjacency) -> None:
    """A counting sort: each vertex's start begins at its end and is walked down."""
    for at in range(len(ends) - 1, -1, -1):
        graph.starts[ends[at]] -= 1
        graph.neighbours[graph.starts[ends[at]]] = ends[at ^ 1]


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
