import numpy as np

from solver.engines.local.repair import Repairer
from solver.problems import Formula
from tests.support.questions import Truth, random_formula, random_literals


def test_a_small_formula_is_repaired_just_where_it_can_be():
    rng, outcomes = np.random.default_rng(1), set()
    for _ in range(300):
        truth = Truth(random_formula(rng))
        if not len(solutions := truth.solutions([])):
            continue
        known = truth.rows[rng.choice(solutions)].astype(np.uint8)
        assume = random_literals(rng, truth.problem.variables, rng.integers(4))
        repaired = Repairer.of(truth.problem, known).repair(np.array(assume, np.int32))
        possible = truth.rows[truth.solutions(assume)].tolist()
        assert not possible if repaired is None else repaired.tolist() in possible
        outcomes.add(repaired is None)
    assert outcomes == {False, True}


def test_only_what_must_change_is_changed():
    repairer = Repairer.of(Formula.of([[-1, 2], [3, 4]]), np.array([0, 0, 0, 1], np.uint8))
    assert repairer.repair(np.array([1], np.int32)).tolist() == [1, 1, 0, 1]
