"""A search among partial colourings, with weights that grow on the vertices that are hard to place.

A blank vertex takes the colour that weighs least among its neighbours, and the neighbours that had
it turn blank. The search needs no table of vertices by colours, so it fits any graph.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, UInt64s
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import kernel
from solver.layouts.adjacency import Adjacency, around
from solver.layouts.colourings import BLANK, blank_clashes
from solver.problems.trace import new_rows
from solver.reductions.palette import Palette
from solver.run.run import Run
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Search, limited

FIRST_BUDGET_PER_EDGE = 2_000.0  # In ticks.


class State(NamedTuple):
    colours: Int32s
    blank: IndexSet
    weights: Int64s
    prices: Int64s  # What each colour would displace, after an entry for BLANK.
    moves: Int64s  # One number: the moves made in this sweep.
    random: UInt64s


def displace_with_restarts(palette: Palette, run: Run) -> Search:
    """Weights that have grown for long hardly tell vertices apart, so start again now and then."""
    budget = FIRST_BUDGET_PER_EDGE * palette.graph.edge_count
    while True:
        yield from limited(_displace(palette, run), budget)
        budget *= 1.2


def _displace(palette: Palette, run: Run) -> Search:
    colours = palette.start()
    blank_clashes(palette.graph, colours)
    state = State(
        colours=colours,
        blank=IndexSet.where(colours == BLANK),
        weights=np.ones(len(colours), np.int64),
        prices=np.zeros(palette.size + 1, np.int64),
        moves=np.zeros(1, np.int64),
        random=random.new_state(run.rng),
    )
    while True:
        sweeps, ticks = _search(palette.graph, state)
        if not state.blank.size[0]:
            run.offer("weights", colours, 0)
        rows = new_rows(sweeps)
        # A partial colouring has no score of its own.
        rows["unsatisfied"] = palette.palettes.best_score.unsatisfied
        run.record("weights", rows)
        yield ticks


@kernel
def _search(graph: Adjacency, state: State) -> tuple[int, float]:
    colours, blank, weights, prices, moves, _ = state
    sweeps, ticks = 0, 0.0
    while blank.size[0] and ticks < SLICE and sweeps < MAX_SWEEPS_PER_SLICE:
        vertex = index_set.draw(blank, state.random)
        neighbours = around(graph, vertex)
        for colour in range(len(prices)):
            prices[colour] = 0
        for other in neighbours:
            prices[np.uint32(colours[other] + 1)] += weights[other]
        cheapest, ties = 0, 0
        for colour in range(len(prices) - 1):
            if prices[colour + 1] < prices[cheapest + 1]:
                cheapest, ties = colour, 1
            elif prices[colour + 1] == prices[cheapest + 1]:
                ties += 1
                if random.below(state.random, ties) == 0:
                    cheapest = colour
        for other in neighbours:
            if colours[other] == cheapest:
                colours[other] = BLANK
                weights[other] += 1
                index_set.add(blank, other)
        colours[vertex] = cheapest
        index_set.remove(blank, vertex)

        ticks += 50 + 1.3 * (len(neighbours) + len(prices))
        moves[0] += 1
        if moves[0] == len(colours) or not blank.size[0]:
            moves[0] = 0
            sweeps += 1
    return sweeps, ticks
