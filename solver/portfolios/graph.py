"""`auto` for graphs: a greedy colouring, then searches for fewer colours beside proofs."""

import numpy as np

from solver.engines.annealing.potts.annealing import BRISK, anneal
from solver.engines.annealing.potts.graphs import MAX_SLOTS, GraphField
from solver.engines.engine import Engine, run_briefly
from solver.engines.local.colouring import tabucol as tabu
from solver.engines.local.colouring.clique import find_clique
from solver.engines.local.colouring.dsatur import dsatur
from solver.engines.local.colouring.head import cross, evolve
from solver.engines.local.colouring.partial import (
    FIRST_BUDGET_PER_EDGE,
    displace,
    displace_with_restarts,
)
from solver.layouts.colourings import keep_largest
from solver.portfolios.scheduler import Member, interleave
from solver.problems import Graph
from solver.problems.parameters import GraphParameters
from solver.reductions.graph_to_cnf import decide
from solver.reductions.palette import TRIANGLE, Descent, Task
from solver.run.run import Run
from solver.run.search import Search, limited

MOVES_PER_VERTEX = 100  # Of the tabu search that follows an anneal.
# On the DIMACS families, the largest clique turns up in a fraction of this or not at all.
CLIQUE_BUDGET, CLIQUE_BUDGET_PER_EDGE = 50e6, 1_000


def search(problem: Graph, parameters: GraphParameters, run: Run) -> Search:
    descent = Descent(problem, parameters.colors, run)
    yield from begin(descent)
    # The hybrid, best on random graphs, needs the most time. INN, for graphs with a hidden
    # colouring, and weights, for geometric ones, tend to succeed soon if they do at all.
    members: list[Member] = [
        (1, descent.follow(anneal_and_improve)),
        (12, descent.follow(evolve)),
        (1.5, descent.follow(displace_with_restarts)),
    ]
    if run.thread == 0:
        budget = CLIQUE_BUDGET + CLIQUE_BUDGET_PER_EDGE * problem.clauses
        members.insert(0, (4, limited(descent.follow(find_clique), budget)))
    if run.thread == parameters.threads - 1:
        members.append((1, descent.follow(decide)))
    yield from interleave(members)


def begin(descent: Descent) -> Search:
    """Colour from the innermost core outwards, which takes linear time, and then by DSATUR."""
    palette = descent.asked or descent.graph.vertices
    descent.offer("greedy", np.zeros(0, np.int32), 0, palette)
    descent.run.mark("greedy")
    yield 0.0
    descent.offer("dsatur", keep_largest(dsatur(descent.graph), palette), 0, palette)
    descent.run.mark("dsatur")
    yield 0.0


def anneal_and_improve(task: Task) -> Search:
    """INN finds the shape of a colouring, and the local searches mend what it leaves."""
    vertices, edges = task.graph.vertices, task.graph.edge_count
    if vertices * task.palette > MAX_SLOTS:
        return
    field, fits_tabu = GraphField(task.graph, task.palette), tabu.fits(task)
    while True:
        colours = yield from anneal(field, BRISK, task)
        if fits_tabu:
            colours, _ = yield from tabu.improve(task, colours, MOVES_PER_VERTEX * vertices)
        yield from limited(displace(task, colours), FIRST_BUDGET_PER_EDGE * edges)


def precompile() -> None:
    def each_search(run: Run) -> Search:
        descent = Descent(TRIANGLE, 2, run)
        yield from begin(descent)
        task = descent.task(2)
        cross(task.start(), task.start(), task.palette, run.rng)
        for attempt in find_clique, anneal_and_improve, evolve, displace_with_restarts:
            yield from limited(attempt(task), 0)

    run_briefly(each_search, slices=6)


ENGINE = Engine(
    name="auto",
    kinds=("graph",),
    summary="DSATUR, then INN, tabu search and a weighting search for fewer colours. "
    "Cliques and cdcl prove how many are needed.",
    parameters=GraphParameters,
    search=search,
    precompile=precompile,
)
