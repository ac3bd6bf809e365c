"""MaxSAT weights as annealing takes them: exact for the cost, and rescaled for the energy."""

import numpy as np

from solver.arrays import Float32s, Int64s
from solver.engines.annealing.binary.network import Network, wire
from solver.layouts.clauses import Clauses, normalise
from solver.layouts.weighted import score_of
from solver.problems import HARD, WeightedFormula

# INN multiplies a soft clause's chance of being broken by this, which keeps its term finite.
# A soft unit clause would otherwise pin its neuron at any temperature.
SOFTNESS = 0.99


def wire_weighted(problem: WeightedFormula) -> Network:
    clauses = normalise(problem.formula)
    owners = np.empty(len(clauses.literals), np.uint32)
    network = wire(clauses, owners)
    strengths = _strengths(problem.weights, clauses)
    in_pairs = clauses.origins[owners]
    empty = np.flatnonzero(np.diff(problem.formula.starts) == 0)
    in_triples = np.concatenate([clauses.origins, empty])
    return network._replace(
        wires=network.wires._replace(
            weights=problem.weights[in_pairs], strengths=strengths[in_pairs]
        ),
        weighted=True,
        weights=problem.weights[in_triples],
        strengths=strengths[in_triples],
        floor=score_of(problem.weights[empty]),
    )


def _strengths(weights: Int64s, clauses: Clauses) -> Float32s:
    """Soft weights over their mean, so that a temperature means the same at any scale of weights.

    A hard clause is twice as strong as all the soft clauses of any one literal together.
    """
    soft = np.where(weights == HARD, 0.0, weights)
    in_play = soft[clauses.origins]
    mean = in_play[in_play > 0].mean() if in_play.any() else 1
    loads = np.bincount(clauses.literals, np.repeat(in_play / mean, np.diff(clauses.starts)))
    hard = max(1, 2 * loads.max(initial=0))
    return np.where(weights == HARD, hard, soft / mean).astype(np.float32)
