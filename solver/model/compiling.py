"""Have the kernels that lower, restrict and check a model compiled."""

import numpy as np

from solver.model.builder import NO_NODES, Builder
from solver.model.flattening import flatten
from solver.model.rebuilding import polarities, restrict
from solver.problems.nodes import Dag


def sample() -> Dag:
    """One variable, and nothing that it must do."""
    builder = Builder.of(np.array([3]))
    builder.tally["fault"] = NO_NODES
    return builder.grown().finish()


def precompile() -> None:
    dag, first = sample(), np.zeros(1, np.int64)
    polarities(restrict(dag, first, first))
    flatten(dag)
