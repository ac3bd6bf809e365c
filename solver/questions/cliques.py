"""Why a graph needs more colours, where a clique is the reason.

A clique of one vertex more than there are colours is a minimal conflict: without any one edge, its
ends can share a colour. A SAT solver would take exponential time to find that out.
"""

from dataclasses import replace

import numpy as np

from solver.engines.local.colouring.clique import clique_budget, find_clique
from solver.problems import Graph
from solver.reductions.palette import Palettes
from solver.run.run import Run
from solver.run.search import Computing, limited

PATIENCE = 100  # Times the usual budget, where a search for a clique has succeeded before.


def explain_by_clique(graph: Graph, colours: int, run: Run) -> Computing[bool]:
    """Make the conflict the edges of a clique, if one is found that is large enough."""
    refutation = run.findings.refutation
    assert refutation
    palettes = Palettes(graph, colours, run)
    palette = palettes.of_size(colours)
    if palette.graph.vertices:
        budget = clique_budget(graph) * (PATIENCE if refutation.engine == "clique" else 1)
        yield from limited(find_clique(palette, palettes.run.reduced(palette)), budget)
    if len(palettes.clique) <= colours:
        return False
    inside = np.isin(palettes.places, palettes.clique[: colours + 1])
    edges = tuple(np.flatnonzero(inside[graph.edges].all(axis=1)).tolist())
    if len(edges) != colours * (colours + 1) // 2:
        raise RuntimeError("the search claimed a clique that lacks an edge")
    run.findings.narrow(replace(refutation, assumptions=(), constraints=edges, minimal=True))
    return True
