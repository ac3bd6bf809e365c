"""What every engine for plain CNF must do."""

from functools import partial

import numpy as np
import pytest

from solver.algorithms import ENGINES, find_engine, parse_parameters
from solver.generate import uniform
from solver.problems import Formula
from solver.solving import run
from tests.support.cancelling import cancel_when
from tests.support.compiling import missed_kernels
from tests.support.formulas import broken, pigeonhole, planted, ragged, satisfiable

COMPLETE = {"auto", "cdcl", "kissat"}
EASY = planted(60, 3.0, seed=1)
# Unsatisfiable, and far beyond any proof.
HOPELESS = uniform(1500, 4.8, seed=1)
ALGORITHMS = [engine.name for engine in ENGINES if "cnf" in engine.kinds]


@pytest.fixture(params=ALGORITHMS)
def algorithm(request):
    return request.param


def solve(formula, algorithm, *, on_progress=None, cancel=None, **given):
    if "tries" in find_engine(algorithm, "cnf").parameters.model_fields:
        given.setdefault("tries", 20)
    given = {"algorithm": algorithm, "seed": 1, **given}
    parameters = parse_parameters("cnf", formula.variables, given)
    result = run(formula, parameters, on_progress=on_progress, cancel=cancel)
    if result.status != "UNSATISFIABLE":
        assert np.abs(result.assignment).tolist() == list(range(1, formula.variables + 1))
        assert result.unsatisfied == broken(formula, result.assignment)
        assert (result.status == "SATISFIABLE") == (result.unsatisfied == 0)
    return result


def endless(algorithm):
    return (
        {"tries": 10_000}
        if "tries" in find_engine(algorithm, "cnf").parameters.model_fields
        else {}
    )


def solve_until(formula, algorithm, enough, **given):
    return cancel_when(enough, partial(solve, formula, algorithm, **endless(algorithm) | given))


@pytest.mark.parametrize("threads", [1, 3])
def test_solves_an_easy_formula(algorithm, threads):
    result = solve(EASY, algorithm, threads=threads)
    assert (result.status, result.stop) == ("SATISFIABLE", "solved")


@pytest.mark.parametrize(
    "formula",
    [
        Formula.of([]),
        Formula.of([], variables=3),
        Formula.of([[1], [-2]], variables=5),
        Formula.of([[1, -1], [2, 2, 2], [-2, 3, -2]]),
        planted(40, 8, seed=2, weights=(0, 1, 1, 1, 1, 1)),
        planted(30, 4, seed=3, weights=(0, *[1] * 9)),
    ],
    ids=["nothing", "no clauses", "units", "repeats and tautologies", "5-SAT", "9-SAT"],
)
def test_solves_odd_shapes(algorithm, formula):
    assert solve(formula, algorithm).status == "SATISFIABLE"


def test_a_huge_clause_and_a_variable_in_very_many_clauses(algorithm):
    wide = [list(range(1, 20_001)), list(range(-20_000, 0))]
    crowded = [[(-1) ** i, 2 + i % 997, -(1000 + i % 991)] for i in range(100_000)]
    given = {"tries": 1} if endless(algorithm) else {}
    result = solve(Formula.of(wide + crowded), algorithm, **given)
    assert result.status == "SATISFIABLE"


@pytest.mark.parametrize(
    "formula",
    [Formula.of([[], [1, 2]]), Formula.of([[]]), Formula.of([[1], [-1]]), pigeonhole(3)],
    ids=["an empty clause", "only an empty clause", "opposite units", "pigeonhole"],
)
def test_only_a_complete_engine_says_unsatisfiable(algorithm, formula):
    if algorithm in COMPLETE:
        result = solve(formula, algorithm)
        assert (result.status, result.stop, result.assignment) == ("UNSATISFIABLE", "solved", None)
    else:
        result, _ = solve_until(formula, algorithm, lambda progress: progress.best is not None)
        assert result.status == "UNKNOWN"


def test_agrees_with_brute_force(algorithm):
    for seed in range(12):
        formula = ragged(8, 30, seed)
        if satisfiable(formula):
            result = solve(formula, algorithm, seed=seed)
            # The paper's annealers may miss a solution: that is its finding.
            assert result.status == "SATISFIABLE" or (algorithm, result.status) in {
                ("ann", "UNKNOWN"),
                ("inn", "UNKNOWN"),
            }
        elif algorithm in COMPLETE:
            assert solve(formula, algorithm, seed=seed).status == "UNSATISFIABLE"


def test_a_seed_fixes_the_result_traced_or_not(algorithm):
    formula = planted(150, 4.0, seed=4)
    first, again = (solve(formula, algorithm, seed=5, trace=trace) for trace in (True, False))
    assert first.assignment.tolist() == again.assignment.tolist()
    assert (first.sweeps, first.engine) == (again.sweeps, again.engine)
    assert len(first.trace) > 0
    assert len(again.trace) == 0


def test_keeps_a_solution_given_as_the_start(algorithm):
    formula = planted(300, 4.0, seed=6)
    model = solve(formula, "cdcl").assignment.tolist()
    result = solve(formula, algorithm, initial=model)
    assert result.status == "SATISFIABLE"
    assert result.assignment.tolist() == model


def test_a_cancel_keeps_the_best_and_the_trace_tells_the_story(algorithm):
    result, reports = solve_until(HOPELESS, algorithm, lambda progress: len(progress.rows) > 0)
    assert (result.status, result.stop) == ("UNKNOWN", "cancelled")
    assert result.unsatisfied == reports[-1].best
    trace = result.trace
    assert trace.tobytes() == b"".join(report.rows.tobytes() for report in reports)
    assert trace["sweep"][0] == 1
    assert (np.diff(trace["sweep"]) > 0).all()
    assert (np.diff(trace["seconds"]) >= 0).all()
    assert (np.diff(trace["best"]) <= 0).all()
    assert (trace["best"] <= trace["unsatisfied"]).all()
    assert trace["best"][-1] >= result.unsatisfied > 0


def test_the_time_limit_ends_a_run(algorithm):
    result = solve(HOPELESS, algorithm, time_limit=0.05, **endless(algorithm))
    assert (result.status, result.stop) == ("UNKNOWN", "time_limit")


def test_no_job_compiles_anything():
    formulas = [EASY, ragged(30, 60, 1, longest=12), uniform(6000, 4.0, seed=1), pigeonhole(7)]
    jobs = {
        algorithm: [(each, {"time_limit": 0.2, **endless(algorithm)}) for each in formulas]
        + [(EASY, {"time_limit": 0.2, "initial": [1], "trace": True})]
        for algorithm in ALGORITHMS
    }
    assert missed_kernels(jobs) == {}
