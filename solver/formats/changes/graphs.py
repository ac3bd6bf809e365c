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
    low, high = np.concatenate([graph.edges[kept], piece.edges]).astype(np.int64).T
    keys = np.sort(low * vertices + high)  # Far quicker than sorting whole rows.
    edges = np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(vertices, 1)))
    if edges.size > limits.max_literals:
        raise past_limit("With `add`, there are too many edges", limits, "max_literals")
    return Reading(Graph(vertices, edges.astype(np.int32)), warnings)
