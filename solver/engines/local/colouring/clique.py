"""A search for a large clique, which proves that as many colours are needed."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, UInt32s, UInt64s
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.layouts.adjacency import Adjacency, around
from solver.problems import Graph
from solver.reductions.palette import Palette
from solver.run.run import Run
from solver.run.search import SLICE, Search

STEPS_PER_START = 200
TENURE = 7  # Wu and Hao's, for cliques.
INSIDE = 2**62


class State(NamedTuple):
    members: IndexSet
    links: Int32s  # How many members each vertex is joined to.
    linked_at: Int64s  # The last step that added one of them.
    barred_until: Int64s  # INSIDE for a member.
    steps: Int64s  # One number.
    random: UInt64s


def clique_budget(graph: Graph) -> float:
    """On the DIMACS families, the largest clique turns up in a fraction of this or not at all."""
    return 50e6 + 1_000 * graph.clauses


def find_clique(palette: Palette, run: Run) -> Search:
    palettes, vertices = palette.palettes, palette.graph.vertices
    state = State(
        members=IndexSet.where(np.zeros(vertices, bool)),
        links=np.zeros(vertices, np.int32),
        linked_at=np.zeros(vertices, np.int64),
        barred_until=np.zeros(vertices, np.int64),
        steps=np.zeros(1, np.int64),
        random=random.new_state(run.rng),
    )
    while len(palettes.clique) <= palette.size:
        run.bound("clique", len(palettes.clique))
        yield _grow(palette.graph, state, len(palettes.clique))
        if (size := state.members.size[0]) > len(palettes.clique):
            palettes.clique = state.members.members[:size].copy()
    run.refute("clique")


@kernel
def _grow(graph: Adjacency, state: State, record: int) -> float:
    """Add the vertex that is joined to most members, and drop the members that it misses."""
    members, ticks = state.members, 0.0
    while members.size[0] <= record and ticks < SLICE / 10:
        step = state.steps[0] = state.steps[0] + 1
        vertex: Any = np.int64(random.below(state.random, len(state.links)))
        if step % STEPS_PER_START != 1:
            candidates = around(graph, index_set.draw(members, state.random))
            vertex = _best_linked(state, candidates, vertex)
            ticks += 2 * len(candidates)
        ticks += 50
        if state.barred_until[vertex] == INSIDE:
            continue
        for other in around(graph, vertex):
            state.links[other] += 1
            state.linked_at[other] = step
        for at in range(members.size[0] - 1, -1, -1):
            member = members.members[at]
            if state.linked_at[member] != step:
                index_set.remove(members, member)
                state.barred_until[member] = step + TENURE
                for other in around(graph, member):
                    state.links[other] -= 1
        index_set.add(members, vertex)
        state.barred_until[vertex] = INSIDE
        ticks += 3 * len(around(graph, vertex))
    return ticks


@inline
def _best_linked(state: State, candidates: UInt32s, otherwise: int) -> int:
    best, most, ties = otherwise, 0, 0
    for vertex in candidates:
        if state.links[vertex] >= most and state.barred_until[vertex] <= state.steps[0]:
            ties = ties + 1 if state.links[vertex] == most else 1
            most = state.links[vertex]
            if random.below(state.random, ties) == 0:
                best = vertex
    return best
