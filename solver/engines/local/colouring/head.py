"""HEAD (Moalic and Gondran, 2018): two colourings, crossed and improved by tabu search in turn."""

import numpy as np

from solver.arrays import Float64s, Int32s
from solver.engines.local.colouring import tabucol
from solver.kernels.jit import kernel
from solver.layouts.colourings import BLANK, complete
from solver.reductions.palette import Palette
from solver.run.run import Run
from solver.run.search import Search

GENERATIONS_PER_CYCLE, MAX_ALIKE = 10, 0.99  # HEAD's own.
# Short searches suit sparse and very dense graphs. They double each time the pair grows alike.
FIRST_MOVES_PER_VERTEX, MIN_MOVES = 3, 2_000


def evolve(palette: Palette, run: Run) -> Search:
    if not tabucol.fits(palette):
        return
    rng, vertices = run.rng, palette.graph.vertices
    moves = max(FIRST_MOVES_PER_VERTEX * vertices, MIN_MOVES)
    # While colours are plentiful, mending the last colouring is enough.
    start = palette.start()
    complete(palette.graph, start, palette.size)
    yield from tabucol.improve(palette, run, start, 4 * moves)
    while True:
        first, second, elder = rng.integers(palette.size, size=(3, vertices), dtype=np.int32)
        while likeness(first, second, palette.size) < MAX_ALIKE:
            children = []
            for _ in range(GENERATIONS_PER_CYCLE):
                for mother, father in (first, second), (second, first):
                    child = cross(mother, father, palette.size, rng)
                    children.append((yield from tabucol.improve(palette, run, child, moves)))
                (first, _), (second, _) = children[-2:]
            # The best child of the cycle before comes back, which keeps the pair apart.
            first, elder = elder, min(children, key=lambda child: child[1])[0]
        moves *= 2


def likeness(first: Int32s, second: Int32s, size: int) -> float:
    """The share of vertices that lie in the class of `second` most like their class in `first`."""
    shared = np.bincount(first * size + second, minlength=size**2).reshape(size, size)
    return float(shared.max(axis=1).sum() / len(first))


def cross(mother: Int32s, father: Int32s, size: int, rng: np.random.Generator) -> Int32s:
    """Galinier and Hao's crossover: the parents take turns to hand down their largest class."""
    parents = np.stack([mother, father])
    sizes = np.stack([np.bincount(parent, minlength=size) for parent in parents])
    child = np.full(len(mother), BLANK, np.int32)
    _cross(parents, sizes + rng.random(sizes.shape), child)
    return np.where(child == BLANK, rng.integers(size, size=len(child), dtype=np.int32), child)


@kernel
def _cross(parents: Int32s, sizes: Float64s, child: Int32s) -> None:
    """The fractions in `sizes` break ties at random."""
    for colour in range(sizes.shape[1]):
        giver, largest = colour % 2, 0
        for other in range(sizes.shape[1]):
            if sizes[giver, other] > sizes[giver, largest]:
                largest = other
        for vertex in range(len(child)):
            if parents[giver, vertex] == largest and child[vertex] == BLANK:
                child[vertex] = colour
                sizes[0, parents[0, vertex]] -= 1
                sizes[1, parents[1, vertex]] -= 1
