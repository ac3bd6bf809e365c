"""Colourings in which some vertices may still be blank."""

import numpy as np

from solver.arrays import Int32s, Values
from solver.kernels.jit import kernel
from solver.layouts.adjacency import Adjacency, around

BLANK = -1  # The colour of a vertex that has none yet.


def count_colours(colours: Values) -> int:
    return int(np.count_nonzero(np.bincount(colours)))


def complete(graph: Adjacency, colours: Int32s, palette: int) -> int:
    """Give each blank vertex the first colour that clashes least. Returns the clashes added."""
    tally = np.zeros(min(palette, graph.vertices), np.int32)
    return _complete(graph, colours, tally)


def keep_largest(colours: Values, palette: int) -> Int32s:
    """The largest `palette` colour classes, renumbered from 0, with the other vertices blank."""
    ranks = np.argsort(np.argsort(-np.bincount(colours), kind="stable"))
    return np.where(ranks < palette, ranks, BLANK).astype(np.int32)[colours]


@kernel
def blank_clashes(graph: Adjacency, colours: Int32s) -> None:
    """Take the colour from one end of every broken edge."""
    for vertex in range(len(colours)):
        for other in around(graph, vertex):
            if colours[other] == colours[vertex]:
                colours[vertex] = BLANK


@kernel
def _complete(graph: Adjacency, colours: Int32s, tally: Int32s) -> int:
    clashes = 0
    for vertex in range(len(colours)):
        if colours[vertex] != BLANK:
            continue
        for other in around(graph, vertex):
            if colours[other] != BLANK:
                tally[colours[other]] += 1
        best = 0
        for colour in range(len(tally)):
            if tally[colour] < tally[best]:
                best = colour
            if tally[best] == 0:
                break
        colours[vertex] = best
        clashes += tally[best]
        for other in around(graph, vertex):
            tally[colours[other]] = 0
    return clashes
