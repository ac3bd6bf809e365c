"""Add edges to a graph, and drop others."""

import numpy as np

from solver.formats.changes.request import Change, reading_add
from solver.formats.json.graph import read_edges
from solver.formats.reading import Reading, past_limit
from solver.limits import Limits
from solver.problems import Graph


def change_graph(graph: Graph, change: Change, limits: Limits) -> Reading:
    added, kept = change.added(("edges", "vertices")), change.kept(graph.clauses, "edges")
    with reading_add():
        piece, warnings = read_edges({"edges": [], **added}, limits)
    assert isinstance(piece, Graph)
    vertices = max(graph.variables, piece.variables)
    changed = Graph.of(vertices, np.concatenate([graph.edges[kept], piece.edges]))
    if changed.edges.size > limits.max_literals:
        raise past_limit("With `add`, there are too many edges", limits, "max_literals")
    return Reading(changed, warnings)
