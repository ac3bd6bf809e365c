from collections import deque
from itertools import combinations

import numpy as np
import pytest

from solver.engines.exact import cores
from solver.layouts.weighted import WeightedClauses
from solver.run.findings import Findings
from solver.run.run import Run
from tests.support.maxsat import feasible, optimum, side_by_side, weighted


def prove(problem):
    """The cost and the bound at which core-guided search, left alone, ends."""
    run = Run(Findings(), np.random.default_rng(1))
    deque(cores.search(WeightedClauses.of(problem), run), maxlen=0)
    return run.findings.best.score.cost, run.findings.bound


@pytest.mark.parametrize("heaviest", [1, 3, 100, 2**52])
@pytest.mark.parametrize("count", [1, 20])
def test_the_bound_ends_at_the_optimum(heaviest, count):
    parts = [feasible(7, seed=heaviest + i, heaviest=heaviest) for i in range(count)]
    least = sum(map(optimum, parts))
    assert prove(side_by_side(parts)) == (least, least)


def test_a_core_in_which_many_goals_fail():
    at_most_three = [[-v for v in four] for four in combinations(range(1, 11), 4)]
    problem = weighted(at_most_three, [(10 + v, [v]) for v in range(1, 11)])
    assert prove(problem) == (sum(range(11, 18)),) * 2
