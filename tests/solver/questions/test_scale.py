import pytest

import solver
from solver.engines.exact.cadical import Cadical
from solver.generate import uniform
from tests.support.formulas import pigeonhole


@pytest.fixture
def calls(monkeypatch):
    made, solve = [], Cadical.solve
    monkeypatch.setattr(Cadical, "solve", lambda *x, **y: made.append(1) or solve(*x, **y))
    return made


def test_walks_show_that_an_easy_random_formula_forces_only_what_is_assumed(calls):
    result = solver.solve(uniform(600, 3.3, seed=1), forced=True, assume=[7], seed=1)
    assert (result.complete, list(result.forced)) == (True, [7])
    assert len(calls) < 5


def test_what_propagation_forces_is_listed_although_the_time_runs_out():
    hopeless = [[x + 9 if x > 0 else x - 9 for x in clause] for clause in uniform(900, 4.4, seed=1)]
    clauses = [[1], [-1, -2], [-3, 4], [5, 6], *hopeless]
    solver.solve([[1]], forced=True)  # Loads the kernels.
    result = solver.solve(clauses, forced=True, assume=[3], time_limit=0.5, seed=1)
    assert (result.status, result.complete) == ("UNKNOWN", False)
    assert list(result.forced) == [1, -2, 3, 4]


def test_nothing_is_forced_where_there_is_no_solution():
    result = solver.solve([[99], *pigeonhole(3)], forced=True)
    assert (result.status, list(result.forced)) == ("UNSATISFIABLE", [])


@pytest.mark.parametrize("domain", [[False, True], [0, 1, 2]])
def test_a_chain_of_rules_is_explained_without_a_search_for_each_link(domain, calls):
    rules = ["x0 == 1", *(f"implies(x{i} == 1, x{i + 1} == 1)" for i in range(60)), "x60 == 0"]
    domains = {f"x{i}": domain for i in range(61)}
    model = {"domains": domains, "constraints": [{"rule": rule} for rule in rules]}
    conflict = solver.solve(model, explain=True).conflict
    assert (len(conflict["constraints"]), conflict["minimal"]) == (62, True)
    assert len(calls) < 10
