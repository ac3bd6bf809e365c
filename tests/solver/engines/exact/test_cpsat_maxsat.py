import numpy as np
import pytest

from solver.engines.exact.cpsat import maxsat
from solver.layouts.weighted import WeightedClauses
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.maxsat import feasible, optimum, weighted


def settle(problem):
    clauses, run = WeightedClauses.of(problem), Run(Findings(), np.random.default_rng(1))
    for number in range(2**problem.variables):
        values = (number >> np.arange(problem.variables) & 1).astype(np.uint8)
        if not run.findings.decided:
            run.offer("start", values, *clauses.score(values))
    assert maxsat.suits(clauses)
    finish(maxsat.search(clauses, run))
    return run.findings.best_cost, run.findings.bound


@pytest.mark.parametrize("heaviest", [1, 9, 2**47])
def test_the_bound_ends_at_the_optimum(heaviest):
    for seed in range(6):
        problem = feasible(8, seed, heaviest)
        assert settle(problem) == (optimum(problem),) * 2


def test_goals_that_cancel_out():
    assert settle(weighted([[1, 2]], [(3, [1]), (3, [-1]), (2, [])])) == (5, 5)


def test_weights_that_might_overflow_are_left_to_the_others():
    assert not maxsat.suits(WeightedClauses.of(weighted([[1, 2]], [(2**62, [1])])))
