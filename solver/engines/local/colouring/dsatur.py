"""DSATUR: a colouring made in one pass over the vertices."""

import numpy as np

from solver.arrays import Int32s, Int64s, UInt8s
from solver.kernels.jit import inline, kernel
from solver.layouts.adjacency import Adjacency, around
from solver.layouts.colourings import BLANK


def dsatur(graph: Adjacency) -> Int32s:
    """Always colour the vertex that sees the most colours, then the most neighbours (Brélaz)."""
    colours = np.full(graph.vertices, BLANK, np.int32)
    seen = np.zeros(len(graph.neighbours) + graph.vertices, np.uint8)
    _dsatur(graph, colours, seen, np.full(2 * graph.vertices, -1, np.int64))
    return colours


@kernel
def _dsatur(graph: Adjacency, colours: Int32s, seen: UInt8s, tree: Int64s) -> None:
    """A vertex of degree d needs none but the first d + 1 colours, so it notes only those."""
    vertices = len(colours)
    for vertex in range(vertices):
        _set_leaf(tree, vertices + vertex, len(around(graph, vertex)))
    for _ in range(vertices):
        node = 1
        while node < vertices:
            node = 2 * node + (tree[2 * node] != tree[node])
        _set_leaf(tree, node, -1)
        vertex, colour = node - vertices, 0
        while seen[graph.starts[vertex] + vertex + colour]:
            colour += 1
        colours[vertex] = colour
        for other in around(graph, vertex):
            if colours[other] != BLANK:
                continue
            if colour <= len(around(graph, other)):
                if seen[graph.starts[other] + other + colour]:
                    continue
                seen[graph.starts[other] + other + colour] = True
            _set_leaf(tree, vertices + other, tree[vertices + other] + 2**32)


@inline
def _set_leaf(tree: Int64s, node: int, key: int) -> None:
    """Each node of the tree holds the greater key of its two children."""
    while node and tree[node] != key:
        tree[node] = key
        key = max(key, tree[node ^ 1])
        node >>= 1
