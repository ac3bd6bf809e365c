from math import prod

import numpy as np

import solver
from solver.engines.messages import backtracking, sp
from solver.engines.messages.surveys import Surveys, update
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.reductions.simplification import FREE
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.formulas import broken, ragged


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


def test_a_held_variable_sends_what_a_dropped_one_would():
    clauses = normalise(uniform(1000, 4.2, seed=1))
    values = np.full(1000, FREE, np.uint8)
    values[:4] = 0, 1, 1, 0
    dropping, holding = (Surveys.at_random(clauses, np.random.default_rng(1)) for _ in range(2))
    dropping = dropping.given(values)
    holding = holding.given(np.full(1000, FREE, np.uint8))._replace(held=values)
    for surveys in dropping, holding:
        for _ in range(300):
            update(surveys, 0, len(surveys.clauses.starts) - 1)
    assert dropping.risks().max() > 0.5
    np.testing.assert_allclose(holding.risks()[8:], dropping.risks()[8:], atol=1e-4)


def test_a_step_holds_the_safest_values_and_frees_the_riskiest():
    surveys = Surveys.at_random(normalise(Formula.of([[1, 2, 3, 4, 5]])), np.random.default_rng(1))
    surveys = surveys._replace(held=np.array([1, 1, FREE, FREE, FREE], np.uint8))
    # A low product pushes its literal to be true.
    surveys.products[:] = [0.1, 0.9, 0.9, 0.1, 0.01, 0.99, 0.5, 0.5, 0.99, 0.01]
    assert backtracking.step(surveys, share=0.4, undone=0.5)
    assert surveys.held.tolist() == [1, FREE, 1, FREE, 0]


def test_a_try_that_backtracks_solves_a_formula_near_the_threshold():
    formula, run = uniform(5000, 4.22, seed=1), Run(Findings(), np.random.default_rng(1))
    assert finish(sp.try_once(normalise(formula), np.zeros(5000, np.uint8), run, attempt=2))
    assert broken(formula, as_literals(run.findings.best.values)) == 0
