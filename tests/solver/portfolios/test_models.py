"""Models with rules, sums and objectives, through `auto` and through each of its searches."""

from itertools import combinations, pairwise

import numpy as np
import pytest

import solver
from benchmarks.made_models import knapsack, roster
from solver.check import models as check
from solver.engines.local import sums
from solver.portfolios import models, wcnf_soft
from solver.problems import HARD
from solver.reductions.flat_to_cnf import FlatToCnf
from solver.reductions.flattening import flatten
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish, limited
from tests.support.models import best_objective, model_of, random_model


def answer(problem, **parameters):
    result = solver.solve(problem, **{"seed": 1, **parameters})
    assert result.stop == "solved"
    if result.status == "UNSATISFIABLE":
        return None
    assert result.bound == result.objective
    assert result.status == ("SATISFIABLE" if result.objective is None else "OPTIMUM")
    return result.objective or 0


def random_models(seeds):
    for seed in seeds:
        document = random_model(seed, scale=(1, 1, 10**12)[seed % 3])
        yield model_of(document), best_objective(document)


def new_run():
    return Run(Findings(), np.random.default_rng(1))


def test_thousands_of_random_models_agree_with_brute_force():
    for problem, expected in random_models(range(2000)):
        assert answer(problem, trace=False) == expected


def test_cpsat_agrees_with_brute_force():
    for problem, expected in random_models(range(2000, 2060)):
        assert answer(problem, algorithm="cpsat") == expected


def test_the_flat_form_and_the_local_search_score_as_the_checker_does():
    for problem, expected in random_models(range(2100, 2200)):
        flat, run = finish(flatten(problem)), new_run()
        for values in run.rng.integers(flat.sizes, size=(5, flat.variables)):
            assert flat.score(values) == check.score(problem, values)
        finish(limited(sums.search(flat, run), 2e6))
        _, values, score = run.findings.best
        assert score == check.score(problem, values)
        assert expected == (None if score.unsatisfied else problem.objective_of(score.cost))


def test_the_clause_portfolios_agree_with_brute_force():
    for problem, expected in random_models(range(2200, 2225)):
        flat, run = finish(flatten(problem)), new_run()
        run.bound("simplify", 0 if flat.minimised else flat.constants[-1])
        search = models._as_clauses(flat, run, time_limit=60)
        assert any(run.findings.settled for _ in search) or run.findings.settled
        cost = run.findings.best_cost
        assert expected == (None if cost is None else problem.objective_of(cost))


def test_a_model_of_clauses_is_encoded_as_just_those_clauses():
    rules = [{"rule": "a or not b"}, {"rule": "b + c == 1", "weight": 3}]
    problem = model_of({"domains": dict.fromkeys("abc", "bool"), "constraints": rules})
    encoded = finish(FlatToCnf.of(finish(flatten(problem)))).problem
    assert [sorted(clause) for clause in encoded.formula] == [[-3, 2], [3, 4], [-4, -3]]
    assert encoded.weights.tolist() == [HARD, 3, 3]


def test_a_large_cut_goes_to_the_maxsat_portfolio_with_its_time_limit(monkeypatch):
    limits, search = [], wcnf_soft.search
    monkeypatch.setattr(wcnf_soft, "search", lambda *x: limits.append(x[-1]) or search(*x))
    names = [f"v{each}" for each in range(401)]
    ring = [{"rule": f"{a} + {b} == 1", "weight": 2} for a, b in pairwise([*names, names[0]])]
    problem = model_of({"domains": dict.fromkeys(names, "bool"), "constraints": ring})
    assert answer(problem, time_limit=300) == 2
    assert limits == [300]
    assert answer(problem, threads=2) == 2


def test_a_large_cover_with_soft_rules_is_still_proved_by_cpsat():
    rng = np.random.default_rng(1)
    names = [f"s{each}" for each in range(1000)]
    rules = [" or ".join(rng.choice(names, 20, replace=False)) for _ in range(200)]
    document = {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [{"rule": rule, "weight": 1000} for rule in rules],
        "minimize": " + ".join(f"{rng.integers(1, 100)} * {name}" for name in names),
    }
    assert not models._is_large_and_soft(finish(flatten(model_of(document))))
    assert answer(document) == answer(document, algorithm="cpsat")


def test_numbers_that_cpsat_refuses_are_solved_as_clauses():
    values = [0, 1, *(10**17 + each * each for each in range(100))]
    document = {"domains": {"x": values}, "constraints": [{"rule": "2 * x > 1"}], "minimize": "x"}
    assert answer(document) == 1
    with pytest.raises(solver.InputError, match="too large for CP-SAT"):
        answer(document, algorithm="cpsat")


@pytest.mark.parametrize("threads", [1, 3])
def test_a_roster_is_solved_to_the_optimum_of_cpsat_alone(threads):
    problem = model_of(roster(11, days=7))
    assert answer(problem, threads=threads) == answer(problem, algorithm="cpsat") > 0


def test_a_seed_fixes_the_answer():
    problem = model_of(knapsack(25, dimensions=3))
    first, again = (solver.solve(problem, seed=2, trace=trace) for trace in (True, False))
    assert first.status == "OPTIMUM"
    assert (first.values, first.engine, first.sweeps) == (again.values, again.engine, again.sweeps)


def test_a_long_all_different_of_sums_is_left_whole_and_still_right():
    marks = [f"m{each}" for each in range(5)]
    gaps = ", ".join(f"{b} - {a}" for a, b in combinations(marks, 2))
    document = {
        "domains": {mark: {"min": 0, "max": 10**6} for mark in marks},
        "constraints": [{"rule": " < ".join(marks)}, {"rule": f"all_different([{gaps}])"}],
        "minimize": marks[-1],
    }
    assert answer(document) == 11  # The shortest Golomb ruler with five marks.
    rulers = solver.solve(document, solutions=4, seed=1).solutions
    assert [ruler["m4"] for ruler in rulers] == [11] * 4


def test_a_contradiction_in_a_large_model_takes_no_search():
    document = roster(12)
    document["constraints"] += [{"rule": "n3_d3 == 'night'"}, {"rule": "n3_d4 == 'early'"}]
    result = solver.solve(document)
    assert (result.status, result.engine, result.sweeps) == ("UNSATISFIABLE", "branch", 1)
