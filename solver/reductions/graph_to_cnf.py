"""Colouring as clauses, so that `cdcl` can prove a number of colours too few, or find it enough."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Values
from solver.engines.exact import cdcl
from solver.problems import Formula
from solver.reductions.palette import Task
from solver.run.search import Search

MAX_CLAUSES = 10_000_000  # Bounds the memory that CaDiCaL takes.
COST_TO_START, COST_PER_CLAUSE = 2e6, 500


def decide(task: Task) -> Search:
    """Let `cdcl` colour the graph or refute it, if the encoding is small enough."""
    clauses = task.graph.edge_count * task.palette
    if clauses <= MAX_CLAUSES:
        yield COST_TO_START + COST_PER_CLAUSE * clauses  # Paid first: the task may be over by then.
        yield from cdcl.decide(encode(task), replace(task, lift=partial(_decode, task)))


def encode(task: Task) -> Formula:
    """A variable for each vertex and colour. A vertex may have several: the first is taken."""
    vertices, palette = task.graph.vertices, task.palette
    has = np.arange(1, vertices * palette + 1, dtype=np.int32).reshape(vertices, palette)
    clashes = -has[task.graph.edges()].transpose(0, 2, 1).reshape(-1, 2)
    # Colours can be renamed so that the nth vertex of any list has one of the first n. A clique
    # at the head of the list is thereby fixed.
    clique = task.descent.clique[task.descent.clique < vertices]
    listed = np.concatenate([clique, np.setdiff1d(np.arange(min(vertices, palette)), clique)])
    renamed = -has[listed[:palette]][np.triu_indices(min(len(listed), palette), 1, palette)]
    blocks = [has, clashes, renamed[:, None]]
    lengths = np.concatenate([[0], *(np.full(len(block), block.shape[1]) for block in blocks)])
    literals = np.concatenate([block.ravel() for block in blocks])
    return Formula(has.size, literals, np.cumsum(lengths, dtype=np.uint32))


def _decode(task: Task, model: Values) -> Values:
    colours: Values = model.reshape(task.graph.vertices, task.palette).argmax(axis=1)
    return colours
