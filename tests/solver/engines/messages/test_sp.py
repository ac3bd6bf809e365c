from math import prod

import numpy as np

import solver
from solver.engines.messages.surveys import Surveys, update
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.reductions.simplification import FREE
from tests.support.formulas import ragged


def plain_sweep(clauses, eta):
    """The equations of Braunstein, Mézard and Zecchina, on eta[clause, literal]."""

    def ratio(m, literal):
        s = prod(1 - e for (n, other), e in eta.items() if other == literal and n != m)
        o = prod(1 - e for (_, other), e in eta.items() if other == literal ^ 1)
        return (1 - o) * s / ((1 - o) * s + o)

    for m, clause in enumerate(clauses):
        eta |= {(m, i): prod(ratio(m, j) for j in clause if j != i) for i in clause}


def test_a_sweep_follows_the_equations():
    formula = Formula.of([clause for clause in ragged(30, 110, seed=3) if len(set(clause)) > 1])
    clauses = normalise(formula)
    surveys = Surveys.at_random(clauses, np.random.default_rng(1))
    surveys = surveys.given(np.full(clauses.variables, FREE, np.uint8))
    listed = [part.tolist() for part in np.split(clauses.literals, clauses.starts[1:-1])]
    edges = [(m, literal) for m, clause in enumerate(listed) for literal in clause]
    eta = dict(zip(edges, (1 - surveys.slacks).tolist(), strict=True))
    for _ in range(3):
        update(surveys, 0, len(listed))
        plain_sweep(listed, eta)
    assert max(eta.values()) > 0.1
    np.testing.assert_allclose(1 - surveys.slacks, list(eta.values()), atol=1e-4)


def test_decided_clauses_and_literals_are_dropped():
    clauses = normalise(Formula.of([[1, 2, 3], [-1, 2, 3], [2, -3]]))
    surveys = Surveys.at_random(clauses, np.random.default_rng(1))
    slacks = surveys.slacks.copy()
    surveys = surveys.given(np.array([1, FREE, FREE], np.uint8))
    assert [each.tolist() for each in surveys.clauses] == [[2, 4, 2, 5], [0, 2, 4]]
    assert surveys.slacks.tolist() == slacks[4:].tolist()


def test_solves_a_large_formula_near_the_threshold_at_the_first_try():
    result = solver.solve(uniform(20_000, 4.2, seed=1), algorithm="sp", seed=1)
    assert (result.status, result.engine) == ("SATISFIABLE", "sp")
    assert result.trace["try"].max() == 1
