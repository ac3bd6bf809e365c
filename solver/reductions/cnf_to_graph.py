"""Formulas that spell out a graph colouring, which is far easier to search as a graph."""

from contextlib import closing

import numpy as np

from solver.arrays import UInt32s
from solver.engines.local.colouring.head import evolve
from solver.layouts.clauses import Clauses
from solver.portfolios.graph import begin
from solver.problems import Graph
from solver.reductions.palette import Descent
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search


def find_graph(clauses: Clauses) -> tuple[Graph, UInt32s] | None:
    """A graph whose colourings are solutions, and the variable for each vertex and colour.

    Each vertex has a clause of plain variables, one for each colour. Every other clause forbids
    a pair: two colours of one vertex, or one colour at both ends of an edge.
    """
    lengths = np.diff(clauses.starts)
    negated = (clauses.literals & 1).astype(bool)
    forbids = negated[clauses.starts[:-1]]
    if forbids.all() or (np.repeat(forbids, lengths) != negated).any():
        return None
    if (lengths[forbids] != 2).any() or np.ptp(lengths[~forbids]):
        return None
    choices = np.sort(clauses.literals[~negated].reshape(np.count_nonzero(~forbids), -1) >> 1)
    if not np.array_equal(np.sort(choices, axis=None), np.arange(clauses.variables)):
        return None
    places = np.argsort(choices, axis=None)[clauses.literals[negated].reshape(-1, 2) >> 1]
    ends, colours = np.divmod(places, choices.shape[1])
    is_edge = ends[:, 0] != ends[:, 1]
    if (colours[is_edge, 0] != colours[is_edge, 1]).any():
        return None
    edges = np.unique(np.sort(ends[is_edge]), axis=0).astype(np.int32)
    return Graph(len(choices), edges), choices


def colour(clauses: Clauses, run: Run) -> Search:
    """Only a success is reported: the graph may ask for more than the formula does."""
    if not (found := find_graph(clauses)):
        return
    graph, choices = found
    findings = Findings()
    descent = Descent(graph, choices.shape[1], Run(findings, run.rng, traced=False))
    yield from begin(descent)
    with closing(descent.follow(evolve)) as search:
        while not findings.settled and (cost := next(search, None)) is not None:
            yield cost
    if findings.settled:
        values = np.zeros(clauses.variables, np.uint8)
        values[choices[np.arange(graph.variables), descent.best.values]] = 1
        run.offer(descent.best.engine, values, 0)
        run.mark(descent.best.engine)
