"""What every engine for MaxSAT must do, and what `auto` must prove besides."""

import threading

import numpy as np
import pytest

from solver.algorithms import ENGINES, find_engine, parse_parameters
from solver.generate import uniform
from solver.problems.trace import ABSENT
from solver.solving import run
from tests.support.compiling import missed_kernels
from tests.support.formulas import parities, pigeonhole, planted
from tests.support.maxsat import feasible, optimum, recount, weighted

MOST = 2**63 - 1
# Its optimum is far beyond any proof.
ENDLESS = weighted(planted(300, 1, seed=1), [(3, clause) for clause in uniform(300, 12, seed=1)])
ALGORITHMS = [engine.name for engine in ENGINES if "wcnf" in engine.kinds]


@pytest.fixture(params=ALGORITHMS)
def algorithm(request):
    return request.param


def solve(problem, algorithm, until=lambda progress: False, tries=20, **given):
    if "tries" in find_engine(algorithm, "wcnf").parameters.model_fields:
        given["tries"] = tries
    if algorithm == "sa":
        given["sweeps"] = 100 * tries
    given = {"algorithm": algorithm, "seed": 1, **given}
    cancel = threading.Event()
    result = run(
        problem,
        parse_parameters("wcnf", problem.variables, given),
        on_progress=lambda progress: until(progress) and cancel.set(),
        cancel=cancel,
    )
    if result.status != "UNSATISFIABLE":
        assert np.abs(result.assignment).tolist() == list(range(1, problem.variables + 1))
        assert (result.unsatisfied, result.cost) == recount(problem, result.assignment)
        assert (result.status == "UNKNOWN") == (result.unsatisfied > 0)
    return result


@pytest.mark.parametrize(
    ("problem", "cost"),
    [
        pytest.param(weighted(), 0, id="nothing"),
        pytest.param(weighted(variables=3), 0, id="no clauses"),
        pytest.param(weighted(hard=planted(40, 3, seed=1)), 0, id="no soft clauses"),
        pytest.param(weighted(soft=[(2, [1]), (3, [-1]), (2, [1])]), 3, id="no hard clauses"),
        pytest.param(weighted([[1]], [(0, [-1]), (0, [])]), 0, id="weights of 0"),
        pytest.param(weighted([[1]], [(7, []), (1, [2])]), 7, id="an empty soft clause"),
        pytest.param(weighted(soft=[(MOST, [])]), MOST, id="only an empty soft clause"),
        pytest.param(weighted([[1, 1]], [(5, [2, -2]), (4, [-1, -1])]), 4, id="repeats"),
        pytest.param(weighted([[1], [2]], [(MOST - 1, [-1]), (1, [-2])]), MOST, id="largest sum"),
    ],
)
def test_odd_shapes(algorithm, problem, cost):
    result = solve(problem, algorithm)
    assert (result.unsatisfied, result.cost) == (0, cost)
    if algorithm == "auto" or cost == 0:
        assert (result.status, result.stop) == ("OPTIMUM", "solved")


def test_auto_tells_apart_costs_that_floats_cannot():
    problem = weighted(soft=[(2**62, [1]), (2**62 - 1, [-1])])
    result = solve(problem, "auto", initial=[-1])
    assert (result.status, result.cost) == ("OPTIMUM", 2**62 - 1)


@pytest.mark.parametrize("hard", [[[]], pigeonhole(3)], ids=["an empty clause", "pigeonhole"])
def test_only_auto_says_unsatisfiable(algorithm, hard):
    result = solve(weighted(hard, [(1, [1])]), algorithm)
    assert result.status == ("UNSATISFIABLE" if algorithm == "auto" else "UNKNOWN")


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_optimum_is_claimed_only_for_the_optimum(algorithm, threads):
    problem = feasible(10, seed=threads)
    result = solve(problem, algorithm, threads=threads)
    assert result.status == ("OPTIMUM" if algorithm == "auto" else "SATISFIABLE")
    assert result.cost == optimum(problem) or result.status != "OPTIMUM"


def test_auto_starts_from_a_sat_solver_where_local_search_finds_no_solution():
    # A circuit of XOR gates with its last values given: only one input of the 2^12 fits them.
    rng = np.random.default_rng(1)
    hidden = rng.integers(2, size=300)
    gates = [np.r_[v, rng.choice(v, 3, replace=False)] for v in range(12, 300)]
    scopes = [*gates, *np.arange(280, 300)[:, None]]
    result = solve(weighted(parities((s + 1, hidden[s].sum() % 2) for s in scopes)), "auto")
    assert (result.status, result.engine) == ("OPTIMUM", "cores")


def test_a_seed_fixes_the_result_traced_or_not(algorithm):
    first, again = (solve(feasible(20, seed=4), algorithm, trace=on) for on in (True, False))
    assert first.assignment.tolist() == again.assignment.tolist()
    assert (first.sweeps, first.engine) == (again.sweeps, again.engine)
    assert len(first.trace) > len(again.trace) == 0


def test_keeps_the_best_assignment_given_as_the_start(algorithm):
    start = [v if v % 3 else -v for v in range(1, 41)]
    problem = weighted(soft=[(2, [-1, -2]), (2, [1]), (2, [2])], variables=40)
    assert solve(problem, algorithm, initial=start).assignment.tolist() == start


def test_a_cancel_keeps_the_best_and_the_trace_shows_the_costs(algorithm):
    def has_a_cost(progress):
        return (progress.rows["best_cost"] != ABSENT).sum() > 1

    result = solve(ENDLESS, algorithm, until=has_a_cost, tries=10_000)
    assert (result.status, result.stop) == ("SATISFIABLE", "cancelled")
    trace = result.trace
    assert (trace["cost"] > 0).all()
    assert ((trace["best_cost"] == ABSENT) == (trace["best"] > 0)).all()
    solutions = trace[trace["unsatisfied"] == 0]
    assert (np.diff(solutions["best_cost"]) <= 0).all()
    assert (solutions["best_cost"] <= solutions["cost"]).all()
    assert trace["best_cost"][-1] >= result.cost


def test_the_time_limit_ends_a_run(algorithm):
    assert solve(ENDLESS, algorithm, time_limit=0.05, tries=10_000).stop == "time_limit"


def test_no_job_compiles_anything():
    large = weighted([], [(1, clause) for clause in uniform(1000, 6, seed=1)])  # `auto` anneals it.
    jobs = {name: [(each, {"time_limit": 0.3}) for each in (ENDLESS, large)] for name in ALGORITHMS}
    for name in "inn", "ann":
        jobs[name].append((ENDLESS, {"time_limit": 0.05, "tries": 2}))
    assert missed_kernels(jobs) == {}
