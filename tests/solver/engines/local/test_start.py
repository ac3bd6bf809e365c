import numpy as np

from solver.engines.local.weighting.start import propagated
from solver.layouts.clauses import find_occurrences
from solver.layouts.weighted import WeightedClauses
from tests.support.maxsat import weighted


def start(problem, seed=1):
    weighted = WeightedClauses.of(problem)
    return propagated(weighted, find_occurrences(weighted.clauses), np.random.default_rng(seed))


def test_hard_clauses_propagate_before_soft_ones():
    chain = [[100], *([-v, v - 1] for v in range(2, 101))]
    problem = weighted(chain, [(9, [-v]) for v in range(1, 101)])
    assert start(problem).tolist() == [1] * 100


def test_soft_clauses_propagate_before_any_guess():
    problem = weighted(soft=[(1, [-100]), *((1, [v, 1 - v]) for v in range(2, 101))])
    assert start(problem).tolist() == [0] * 100


def test_free_variables_are_guessed():
    first, second = (start(weighted(variables=100), seed) for seed in (1, 2))
    assert set(first) == {0, 1}
    assert first.tolist() != second.tolist()
