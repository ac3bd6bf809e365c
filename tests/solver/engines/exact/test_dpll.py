from itertools import product

import numpy as np

import solver
from solver.engines.exact import dpll
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.formulas import pigeonhole


def decide(formula, phases, budget=1e9):
    run = Run(Findings(), np.random.default_rng(0))
    finish(dpll.decide(normalise(formula), phases, run, budget))
    return run.findings


def test_it_agrees_with_brute_force():
    rng, refuted = np.random.default_rng(1), 0
    everything = np.array(list(product((0, 1), repeat=8)), np.uint8)
    for _ in range(300):
        lengths = rng.choice([1, 2, 3, 3, 3, 4, 5], rng.integers(1, 36))
        clauses = [rng.integers(1, 9, k) * rng.choice([-1, 1], k) for k in lengths]
        holds = [(everything[:, abs(each) - 1] == (each > 0)).any(axis=1) for each in clauses]
        models = everything[np.all(holds, axis=0)].tolist()
        formula = Formula.of([*(each.tolist() for each in clauses), [8, -8]])
        found = decide(formula, rng.integers(0, 2, 8, np.uint8))
        assert found.best.values.tolist() in models if models else found.refutation
        refuted += not models
    assert 50 < refuted < 250


def test_it_claims_nothing_when_its_budget_runs_out():
    formula = pigeonhole(7)
    assert not decide(formula, np.zeros(formula.variables, np.uint8), budget=1e5).decided


def test_auto_refutes_a_tiny_formula_without_a_local_search_or_a_child():
    result = solver.solve(uniform(50, 5, seed=1), seed=1)
    assert (result.status, result.trace["engine"].tolist()) == ("UNSATISFIABLE", [b"dpll"])
