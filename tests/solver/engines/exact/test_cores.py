from collections import deque
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import Glucose4

from solver.engines.exact import cores
from solver.engines.exact.children.maxsat.cores import CoreSearch
from solver.engines.exact.children.maxsat.objective import Objective
from solver.engines.exact.children.maxsat.rivals import pay_for_rivals
from solver.engines.exact.children.maxsat.sat import Sat
from solver.layouts.relaxation import Relaxation
from solver.layouts.weighted import WeightedClauses
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import SLICE, finish, limited
from tests.support.formulas import pigeonhole, ragged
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


def with_rivals(seed):
    """Goals that exclude each other, outright and through a chain, with few or many weights."""
    rng = np.random.default_rng(seed)
    hidden = (np.arange(1, 11) * rng.choice([-1, 1], 10, p=[0.8, 0.2])).tolist()
    hard = [[-a, -b] for a, b in combinations(range(1, 11), 2) if rng.random() < 0.35]
    hard += [[-a, b] for a, b in rng.integers(1, 11, (2, 2)).tolist()]
    hard += list(ragged(10, 6, seed, longest=4))
    soft = [[v] for v in range(1, 11)] + list(ragged(10, seed % 12 + 1, seed + 1, longest=2))
    weights = rng.integers(1, [2, 4, 50, 2**55][seed % 4], len(soft)).tolist()
    return weighted([c for c in hard if set(c) & set(hidden)], zip(weights, soft, strict=True))


def search_here(problem, known_cost):
    """Every bound on the way and the last cost, from the child's search run in this process."""
    clauses = WeightedClauses.of(problem)
    formula, goals, weights = Relaxation.of(clauses)
    objective = Objective(goals.tolist(), weights.tolist(), formula.variables, clauses.floor.cost)
    with Glucose4(bootstrap_with=formula) as solver:
        search, bounds = CoreSearch(Sat(solver), objective), []
        search.known_cost = known_cost
        for model in search.steps():
            bounds.append(search.bound)
            if model is not None:
                values = np.isin(np.arange(1, problem.variables + 1), model).astype(np.uint8)
                unsatisfied, cost = clauses.score(values)
                assert not unsatisfied
                search.known_cost = min(search.known_cost, cost)
    return [*bounds, search.bound], search.known_cost


@pytest.mark.parametrize("make", [with_rivals, partial(feasible, 8)], ids=["rivals", "mixed"])
def test_no_bound_passes_the_optimum_whatever_cost_is_known(make):
    for seed in range(60):
        problem = make(seed)
        least = optimum(problem)
        for known_cost in least, least + 1, least + 3, 2**63:
            bounds, cost = search_here(problem, known_cost)
            assert (max(bounds), bounds[-1], cost) == (least,) * 3, seed


def test_rivals_are_paid_for_without_a_search():
    objective = Objective(range(1, 7), [5, 5, 3, 1, 7, 2], 6)
    hard = [*([-a, -b] for a, b in combinations(range(1, 6), 2)), [-6]]
    with Glucose4(bootstrap_with=hard) as solver:
        deque(pay_for_rivals(Sat(solver), objective), maxlen=0)
    assert (objective.bound, objective.weights.total()) == (5 + 5 + 3 + 1 + 2, 7)


def test_hard_clauses_that_clash_are_refuted():
    run = Run(Findings(), np.random.default_rng(1))
    problem = weighted(pigeonhole(3), [(2**63 - 1, [1])])
    deque(cores.search(WeightedClauses.of(problem), run), maxlen=0)
    assert run.findings.refutation.engine == "cores"


@pytest.mark.parametrize(
    ("hard", "cost"),
    [([[-v] for v in range(1, 2001)], 2000), ([[-v, -v - 1] for v in range(1, 2001, 2)], 1000)],
    ids=["forced", "pairs"],
)
def test_thousands_of_plain_losses_take_little_work(hard, cost):
    problem = WeightedClauses.of(weighted(hard, [(1, [v]) for v in range(1, 2001)]))
    run = Run(Findings(), np.random.default_rng(1))
    finish(limited(cores.search(problem, run), 5 * SLICE))
    assert (run.findings.best_cost, run.findings.bound) == (cost, cost)
