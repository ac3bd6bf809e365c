"""`samples`: spread where solutions have no cost, and independent searches where they have."""

import threading
from itertools import product

import numpy as np
import pytest

import solver
from solver.engines.exact import scatter
from solver.errors import InputError
from solver.generate import uniform
from solver.problems import Formula
from tests.support.formulas import broken, pigeonhole, ragged
from tests.support.maxsat import feasible, optimum, recount, weighted
from tests.support.quadratic import KINDS, objective, random_document

RING = {"edges": [[i, i % 9 + 1] for i in range(1, 10)]}


def test_small_formulas_give_all_their_solutions_and_no_other():
    for seed in range(25):
        formula = uniform(8, 2 + seed / 7, seed=seed)
        assume = [-1] if seed % 2 else []
        everything = [list(each) for each in product(*((-v, v) for v in range(1, 9)))]
        wanted = [e for e in everything if not broken(formula, np.array(e)) and {*assume} <= {*e}]
        result = solver.solve(formula, samples=300, assume=assume, seed=seed)
        assert sorted(result.solutions) == sorted(wanted)
        assert (result.count, result.complete) == (len(wanted), None)
        assert result.status == ("SATISFIABLE" if wanted else "UNSATISFIABLE")


@pytest.mark.parametrize("algorithm", ["auto", "cdcl", "walk"])
def test_every_feature_of_a_tree_varies(algorithm):
    tree = Formula.of([[1], *([-child, child // 8 + 1] for child in range(2, 60))], variables=3000)
    result = solver.solve(tree, samples=60, algorithm=algorithm, seed=1)
    true = np.array(result.solutions) > 0
    assert len(np.unique(true, axis=0)) == 60
    varied = true.any(axis=0) & ~true.all(axis=0)
    assert varied[1:60].all() and (algorithm == "walk" or varied[60:].all())


def test_a_random_formula_is_sampled_by_walks_that_keep_the_assumptions():
    result = solver.solve(uniform(2000, 3, seed=1), samples=20, assume=[1, -2], seed=1)
    true = np.array(result.solutions) > 0
    assert (result.engine, len(true)) == ("walk", 20) and true[:, 0].all() and not true[:, 1].any()
    assert (true.any(axis=0) & ~true.all(axis=0)).mean() > 0.98


def test_assumptions_that_break_a_clause_of_a_random_formula_leave_no_sample():
    formula = uniform(200, 3, seed=1)
    result = solver.solve(formula, samples=3, assume=[-each for each in next(iter(formula))])
    assert (result.status, result.count) == ("UNSATISFIABLE", 0)


def test_a_seed_repeats_the_samples():
    formula = uniform(120, 3.9, seed=1)
    first, second = (solver.solve(formula, samples=20, seed=5).solutions for _ in range(2))
    assert first == second and not any(broken(formula, np.array(each)) for each in first)


@pytest.mark.parametrize("limit", ["MIN_PATIENCE", "MIN_ROOM"])
def test_samples_still_come_where_scatter_runs_out(limit, monkeypatch):
    monkeypatch.setattr(scatter, limit, 0)
    monkeypatch.setattr(scatter, "PATIENCE_PER_LITERAL", 0)
    formula, over = uniform(100, 3.8, seed=1), list(range(1, 41))
    result = solver.solve(formula, samples=30, over=over, seed=1)
    free = 40 - len(solver.solve(formula, forced=True, over=over).forced)
    true = np.array(result.solutions) > 0
    assert true.shape == (30, 40) and (true.any(axis=0) & ~true.all(axis=0)).sum() > 0.7 * free


def test_a_formula_with_no_solution_is_explained():
    for formula in pigeonhole(4), ragged(5, 200, seed=1):
        result = solver.solve(formula, samples=3, explain=True)
        assert (result.status, result.count, result.conflict["minimal"]) == (
            "UNSATISFIABLE",
            0,
            True,
        )


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_a_models_samples_spread_over_wide_ranges(algorithm):
    domains = {"x": {"min": 0, "max": 999}, "y": {"min": 0, "max": 999}, "c": ["r", "g", "b"]}
    model = {"domains": domains, "constraints": [{"rule": "x + y <= 1500"}]}
    solutions = solver.solve(model, samples=20, algorithm=algorithm, seed=1).solutions
    assert len(solutions) == 20 and all(each["x"] + each["y"] <= 1500 for each in solutions)
    assert len({each["x"] // 250 for each in solutions}) >= 3
    assert {each["c"] for each in solutions} == {"r", "g", "b"}


def test_colourings_have_a_cost_only_without_a_number_of_colours():
    spread = solver.solve(RING, colors=3, samples=30, seed=1)
    assert (spread.count, spread.costs) == (30, None)
    assert all(len(set(column)) == 3 for column in zip(*spread.solutions, strict=True))
    fewest = solver.solve(RING, samples=3, seed=1)
    assert (set(fewest.costs), sum(fewest.occurrences)) == ({3}, 3)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_lanes_give_each_result_once_and_the_best_first(kind, threads):
    document = random_document(kind, 40, 120, "decimal")
    asked = {"algorithm": "sa", "sweeps": 5, "samples": 50, "threads": threads, "assume": "3=1"}
    result = solver.solve(document, seed=1, **asked)
    assert result.costs == [objective(document, each) for each in result.solutions]
    assert result.costs == sorted(result.costs, reverse=kind == "maxcut")
    assert (sum(result.occurrences), result.objective) == (50, result.costs[0])
    assert result.count == len({tuple(each.values()) for each in result.solutions}) > 5
    assert all(each["3"] == 1 for each in result.solutions) and not result.warnings


def test_lanes_know_nothing_of_each_other():
    """Each of a ferromagnet's two ground states is found about half the time."""
    magnet = {"J": [[i, j, -1] for i in range(30) for j in range(i)]}
    result = solver.solve(magnet, samples=64, seed=1)
    assert result.costs == [-435, -435] and min(result.occurrences) > 20


def test_samples_that_agree_on_over_count_as_one():
    result = solver.solve({"qubo": [["a", "a", -1], ["b", "b", 0]]}, samples=20, over="a", seed=1)
    assert (result.solutions, result.costs, result.occurrences) == ([{"a": 1}], [-1], [20])


def test_maxsat_is_sampled_with_hard_clauses_or_without():
    for problem in feasible(10, seed=1), weighted(soft=[(2, each) for each in uniform(10, 8)]):
        result = solver.solve(problem, samples=4, seed=1)
        assert sum(result.occurrences) == 4 and result.costs[0] == optimum(problem)
        assert [recount(problem, each) for each in result.solutions] == [
            (0, c) for c in result.costs
        ]


def test_a_model_that_is_maximised_lists_its_own_objective():
    model = {"domains": {"x": [1, 2, 3]}, "constraints": [{"rule": "x != 3"}], "maximize": "5 * x"}
    result = solver.solve(model, samples=3, seed=1)
    assert (result.solutions, result.costs, result.occurrences) == ([{"x": 2}], [10], [3])
    model["constraints"].append({"rule": "x > 2"})
    assert solver.solve(model, samples=3).status == "UNSATISFIABLE"


def test_a_cancel_keeps_the_samples_so_far():
    cancel, document = threading.Event(), random_document("ising", 100, 400)
    result = solver.solve(
        document, samples=10**6, cancel=cancel, on_progress=lambda now: now.cost and cancel.set()
    )
    assert (result.stop, result.costs[0]) == ("cancelled", result.objective)
    assert f"Only {sum(result.occurrences):,} of the 1,000,000" in result.warnings[0]


@pytest.mark.parametrize("given", [{"solutions": 2}, {"forced": True}, {"samples": 10**7}])
def test_what_cannot_be_sampled_is_refused(given):
    with pytest.raises(InputError, match="`samples`"):
        solver.solve([[1]], **{"samples": 2, **given})


def test_the_answer_is_the_best_sample_to_the_last_digit():
    result = solver.solve({"qubo": [[0, 1, 1e300], [2, 2, -1e-300]]}, samples=16, seed=1)
    assert result.objective == result.costs[0] == -1e-300
