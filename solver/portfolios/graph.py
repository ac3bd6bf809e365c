"""`auto` for graphs: a greedy colouring, then searches for fewer colours beside proofs."""

import numpy as np

from solver.engines.engine import Engine, run_briefly
from solver.engines.exact import cdcl
from solver.engines.local.colouring.clique import clique_budget, find_clique
from solver.engines.local.colouring.dsatur import dsatur
from solver.engines.local.colouring.head import cross, evolve
from solver.engines.local.colouring.partial import displace_with_restarts
from solver.layouts.colourings import count_colours, keep_largest
from solver.portfolios import parts
from solver.portfolios.scheduler import interleave, switched_on
from solver.portfolios.techniques import uses
from solver.problems import Graph
from solver.problems.parameters import GraphParameters
from solver.reductions.graph_to_cnf import GraphToCnf
from solver.reductions.palette import TRIANGLE, Palette, Palettes
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Search, limited

MAX_CLAUSES = 10_000_000  # Bounds the memory that CaDiCaL takes.
TICKS_TO_START, TICKS_PER_CLAUSE = 2e6, 500


def search(problem: Graph, parameters: GraphParameters, run: Run) -> Search:
    palettes = Palettes(problem, parameters.colors, run.unscheduled())
    yield from begin(palettes)
    # The hybrid, best on random graphs, needs the most time. Weights, for geometric graphs and
    # those with a hidden colouring, tend to succeed soon if they do at all.
    members = switched_on(
        {
            "graph.hybrid": (12, palettes.follow(evolve)),
            "graph.weights": (2, palettes.follow(displace_with_restarts)),
        }
    )
    if run.thread == 0 and uses("graph.clique"):
        members.insert(0, (4, limited(palettes.follow(find_clique), clique_budget(problem))))
    if run.thread == parameters.threads - 1 and uses("graph.cdcl"):
        members.append((1, palettes.follow(decide)))
    yield from interleave(members)


def begin(palettes: Palettes) -> Search:
    """Colour from the innermost core outwards, which takes linear time, and then by DSATUR."""
    size = palettes.asked or palettes.graph.vertices
    run = palettes.run.reduced(palettes.of_size(size, whole=True))
    run.offer("greedy", np.zeros(0, np.int32), 0)
    palettes.run.mark("greedy")
    yield 0.0
    colours = dsatur(palettes.graph)
    run.offer("dsatur", keep_largest(colours, size), 0)
    if count_colours(colours) > 2:
        # With two colours, each vertex forces its neighbours, and DSATUR follows that through.
        palettes.run.bound("dsatur", 3)
        if size <= 2:
            palettes.run.refute("dsatur")
    palettes.run.mark("dsatur")
    yield 0.0


def decide(palette: Palette, run: Run) -> Search:
    """Let `cdcl` colour the graph or refute it, if the encoding is small enough."""
    clauses = palette.graph.edge_count * palette.size
    if clauses <= MAX_CLAUSES:
        # These are paid first, since another search may have saved a colour by then.
        yield TICKS_TO_START + TICKS_PER_CLAUSE * clauses
        encoded = GraphToCnf(palette)
        yield from cdcl.decide(encoded.formula, run.reduced(encoded))


def precompile() -> None:
    def each_search(run: Run) -> Search:
        palettes = Palettes(TRIANGLE, 2, run)
        yield from begin(palettes)
        palette = palettes.of_size(2)
        cross(palette.start(), palette.start(), palette.size, run.rng)
        for attempt in find_clique, evolve, displace_with_restarts:
            yield from limited(attempt(palette, palettes.run.reduced(palette)), 0)

    run_briefly(each_search, slices=6)
    parts.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("graph",),
    summary="DSATUR, then tabu search and a weighting search for fewer colours. "
    "Cliques and cdcl prove how many are needed.",
    parameters=GraphParameters,
    search=renumbered(parts.in_parts(search)),
    precompile=precompile,
    complete=True,
)
