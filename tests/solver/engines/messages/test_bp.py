from itertools import product
from math import prod

import numpy as np
import pytest

import solver
from solver.engines.messages.bp import Beliefs, update
from solver.layouts.clauses import normalise
from solver.problems import Formula
from tests.support.formulas import NEARLY_PARITY, planted


def test_beliefs_are_exact_on_a_tree():
    formula, x, c = Formula.of([[1, -2, 3], [-3, 4], [2, 5, -6, 7]]), 1.2, -0.6
    clauses = normalise(formula)
    beliefs = Beliefs.faint(clauses, np.random.default_rng(1))
    fields = beliefs.odds.copy()
    for _ in range(4):
        update(clauses, beliefs, x, c, 0, 3)

    totals = np.zeros((7, 2))
    for values in product([0, 1], repeat=7):
        trues = [sum(values[abs(i) - 1] == (i > 0) for i in clause) for clause in formula]
        weight = prod(x**t + c * (-x) ** t if t else 0 for t in trues) * prod(fields**values)
        totals[range(7), values] += weight
    np.testing.assert_allclose(beliefs.odds, totals[:, 1] / totals[:, 0])


@pytest.mark.parametrize(
    ("ratio", "weights"),
    [(4.4, NEARLY_PARITY), (6.0, (0, 0.3, 0.09, 0.027))],
    ids=["nearly parity", "deceptive majority"],
)
@pytest.mark.parametrize("algorithm", ["bp", "auto"])
def test_finds_a_hidden_solution(algorithm, ratio, weights):
    result = solver.solve(planted(700, ratio, 1, weights), algorithm=algorithm, seed=1)
    assert (result.status, result.engine) == ("SATISFIABLE", "bp")
