"""Models with rules, sums and objectives, through `auto` and through each of its searches."""

import threading
from itertools import combinations, pairwise

import numpy as np
import pytest

import solver
from benchmarks.made_models import knapsack, roster
from solver.engines.exact.cpsat import CpSat
from solver.model.flattening import flatten
from solver.problems import HARD
from solver.reductions.flat_to_cnf import FlatToCnf
from solver.reductions.model_to_qubo import ModelToQubo
from solver.run.search import finish
from tests.support.models import model_of


def answer(problem, **parameters):
    result = solver.solve(problem, **{"seed": 1, **parameters})
    assert (result.stop, result.status, result.bound) == ("solved", "OPTIMUM", result.objective)
    return result.objective


def test_a_model_of_clauses_is_encoded_as_just_those_clauses():
    rules = [{"rule": "a or not b"}, {"rule": "b + c == 1", "weight": 3}]
    problem = model_of({"domains": dict.fromkeys("abc", "bool"), "constraints": rules})
    encoded = finish(FlatToCnf.of(flatten(problem.dag))).problem
    assert [sorted(clause) for clause in encoded.formula] == [[-3, 2], [3, 4], [-4, -3]]
    assert encoded.weights.tolist() == [HARD, 3, 3]


@pytest.mark.parametrize(
    "spelling", ["{} + {} == 1", "{} != {}", "xor({}, {})", "not {} == {}", "abs({} - {})"]
)
def test_a_cut_reaches_the_annealer_of_quadratic_problems_however_it_is_spelt(spelling):
    names = [f"v{each}" for each in range(401)]
    rules = [spelling.format(*pair) for pair in pairwise([*names, names[0]])]
    domains = dict.fromkeys(names, "bool")
    soft = model_of({"domains": domains, "constraints": [{"rule": x, "weight": 2} for x in rules]})
    cut = model_of({"domains": domains, "maximize": f"2 * sum([{', '.join(rules)}])"})
    assert all(ModelToQubo.of(each.dag) for each in (soft, cut))
    assert (answer(soft), answer(cut, threads=2)) == (2, 800)


def test_a_large_cover_with_soft_rules_is_still_proved_by_cpsat():
    rng = np.random.default_rng(1)
    names = [f"s{each}" for each in range(1000)]
    rules = [" or ".join(rng.choice(names, 20, replace=False)) for _ in range(200)]
    document = {
        "domains": dict.fromkeys(names, "bool"),
        "constraints": [{"rule": rule, "weight": 1000} for rule in rules],
        "minimize": " + ".join(f"{rng.integers(1, 100)} * {name}" for name in names),
    }
    assert answer(document) == answer(document, algorithm="cpsat")


def test_numbers_that_cpsat_refuses_are_solved_as_clauses():
    values = [0, 1, *(10**17 + each * each for each in range(100))]
    document = {"domains": {"x": values}, "constraints": [{"rule": "2 * x > 1"}], "minimize": "x"}
    assert answer(document) == 1
    with pytest.raises(solver.InputError, match="too large for CP-SAT"):
        answer(document, algorithm="cpsat")


def test_auto_goes_on_when_cpsat_crashes(monkeypatch, caplog):
    load, cancel = CpSat.load, threading.Event()

    def crash(cpsat):
        yield from load(cpsat)
        cpsat.child.process.kill()

    def stop_after_three_crashes(_):
        if caplog.text.count("CP-SAT ended") >= 3:
            cancel.set()

    monkeypatch.setattr(CpSat, "load", crash)
    result = solver.solve(knapsack(100), cancel=cancel, on_progress=stop_after_three_crashes)
    assert (result.status, result.stop) == ("SATISFIABLE", "cancelled")


@pytest.mark.parametrize("threads", [1, 3])
def test_a_roster_is_solved_to_the_optimum_of_cpsat_alone(threads):
    problem = model_of(roster(11, days=7))
    assert answer(problem, threads=threads) == answer(problem, algorithm="cpsat") > 0


def test_a_seed_fixes_the_answer_of_an_anneal():
    problem = model_of(knapsack(25, dimensions=3))
    first, again = (
        solver.solve(problem, algorithm="sa", sweeps=50, seed=2, trace=trace)
        for trace in (True, False)
    )
    assert first.status == "SATISFIABLE"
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
