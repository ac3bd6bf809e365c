"""What every engine for graphs and for constraint problems must do."""

import tracemalloc
from functools import partial

import numpy as np
import pytest

import solver
from solver.algorithms import ENGINES, compile_engine, find_engine
from solver.problems import Graph
from tests.support.cancelling import cancel_when
from tests.support.compiling import missed_kernels
from tests.support.constraints import (
    as_csp,
    broken,
    chromatic_number,
    clashes,
    complete_graph,
    csp_of,
    cycle,
    graph_of,
    mycielski,
    ragged_csp,
    random_graph,
    solutions,
)

EASY = random_graph(60, 0.3, seed=1, colours=4)
# It has neither a colouring with 13 colours nor a short proof of that.
HOPELESS = random_graph(150, 0.5, seed=1)
CASES = {
    "graph": ((EASY, {"colors": 4}), (HOPELESS, {"colors": 13})),
    "csp": ((as_csp(EASY, 4), {}), (as_csp(HOPELESS, 13), {})),
}
ALGORITHMS = [engine.name for engine in ENGINES if "graph" in engine.kinds]


@pytest.fixture(params=ALGORITHMS)
def algorithm(request):
    return request.param


@pytest.fixture(params=CASES)
def kind(request):
    return request.param


def solve(problem, algorithm, tries=10, **given):
    given = {"seed": 1, **({} if algorithm == "auto" else {"tries": tries}), **given}
    result = solver.solve(problem, algorithm=algorithm, **given)
    if result.status == "UNSATISFIABLE":
        assert (algorithm, result.stop, result.values) == ("auto", "solved", None)
        return result
    if problem.kind == "graph":
        assert len(result.values) == problem.variables
        assert set(result.values) == set(range(1, result.colors + 1))
        assert result.colors <= given.get("colors", problem.variables)
        assert result.unsatisfied == clashes(problem, result.values)
    else:
        assert tuple(result.values) == problem.names
        assert result.unsatisfied == broken(problem, list(result.values.values()))
    assert (result.status == "SATISFIABLE") == (result.unsatisfied == 0)
    return result


def solve_until(problem, algorithm, enough, **given):
    return cancel_when(enough, partial(solve, problem, algorithm, 10**6, **given))


@pytest.mark.parametrize("threads", [1, 3])
def test_solves_an_easy_problem(algorithm, kind, threads):
    problem, given = CASES[kind][0]
    result = solve(problem, algorithm, threads=threads, **given)
    assert (result.status, result.stop) == ("SATISFIABLE", "solved")
    assert algorithm in ("auto", result.engine)


@pytest.mark.parametrize(
    ("graph", "fewest"),
    [
        (graph_of(0, []), 0),
        (graph_of(4, []), 1),
        (graph_of(5, [(1, 3)]), 2),
        (complete_graph(6), 6),
    ],
    ids=["nothing", "no edges", "isolated vertices", "complete"],
)
def test_colours_odd_shapes(algorithm, graph, fewest):
    result = solve(graph, algorithm, tries=1)
    assert (result.status, result.colors) == ("SATISFIABLE", fewest)
    for colors in (max(fewest, 1), 2**30):
        assert solve(graph, algorithm, colors=colors).status == "SATISFIABLE"


@pytest.mark.parametrize(
    "problem",
    [
        csp_of({}),
        csp_of({"a": ["only"]}),
        csp_of({"a": [1]}, ("all_different", ""), ("allowed", "", [[]]), ("forbidden", "", [])),
        csp_of({"a": [1, 2, 3]}, ("allowed", "aa", [[1, 2], [3, 3]])),
        csp_of({"a": [1], "b": [1, "1"]}, ("all_different", "ab")),
        csp_of({"a": [0, 1]}, ("forbidden", "a", [[0], [0], [0], [7]])),
    ],
    ids=["nothing", "no constraints", "empty scopes", "a repeat", "1 and '1'", "stray tuples"],
)
def test_solves_odd_shapes(algorithm, problem):
    assert solve(problem, algorithm).status == "SATISFIABLE"


@pytest.mark.parametrize(
    ("problem", "given", "prover"),
    [
        (cycle(4), {"colors": 1}, "clique"),
        (complete_graph(30), {"colors": 29}, "clique"),
        (mycielski(cycle(5)), {"colors": 3}, "cdcl"),
        (as_csp(cycle(5), 2), {}, "branch"),
        (csp_of({"a": [1, 2]}, ("allowed", "a", [])), {}, "branch"),
        (csp_of({}, ("forbidden", "", [[]])), {}, "branch"),
        (
            csp_of(dict.fromkeys("abcdefgh", range(7)), ("all_different", "abcdefgh")),
            {},
            "branch",
        ),
    ],
    ids=[
        "one colour",
        "clique",
        "no triangle",
        "odd cycle",
        "no tuples",
        "no variables",
        "pigeons",
    ],
)
def test_only_auto_says_unsatisfiable(algorithm, problem, given, prover):
    if algorithm == "auto":
        result = solve(problem, algorithm, **given)
        assert (result.status, result.engine) == ("UNSATISFIABLE", prover)
    else:
        result = solve(problem, algorithm, tries=1, cooling=0.8, **given)
        assert (result.status, result.stop) == ("UNKNOWN", "exhausted")


@pytest.mark.parametrize("seed", range(8))
def test_auto_proves_the_fewest_colours_that_brute_force_finds(seed):
    graph = mycielski(random_graph(5, 0.5, seed)) if seed % 2 else random_graph(10, 0.6, seed)
    fewest = chromatic_number(graph)
    result = solve(graph, "auto", threads=1 + seed % 3)
    assert (result.colors, result.stop) == (fewest, "solved")
    assert solve(graph, "auto", colors=fewest).status == "SATISFIABLE"
    assert solve(graph, "auto", colors=fewest - 1).status == "UNSATISFIABLE"


def test_auto_decides_constraints_as_brute_force_does():
    problems = [ragged_csp(5, 12, seed) for seed in range(10)]
    expected = ["SATISFIABLE" if solutions(each) else "UNSATISFIABLE" for each in problems]
    assert len(set(expected)) == 2
    assert [solve(each, "auto").status for each in problems] == expected


def test_without_colors_every_report_has_a_proper_colouring(algorithm):
    result, reports = solve_until(
        HOPELESS, algorithm, lambda progress: progress.cost is not None and progress.cost <= 23
    )
    assert result.status == "SATISFIABLE"
    assert result.colors == reports[-1].cost <= 23
    assert {report.best for report in reports} <= {None, 0}


def test_a_seed_fixes_the_result_traced_or_not(algorithm, kind):
    graph = random_graph(100, 0.16, seed=2, colours=5)
    problem, given = (graph, {"colors": 5}) if kind == "graph" else (as_csp(graph, 5), {})
    if (algorithm, kind) == ("auto", "csp"):  # It shares its time by the clock.
        runs = (
            solver.solve(problem, algorithm="sa", sweeps=99, seed=2, trace=x) for x in (True, False)
        )
    else:
        runs = (solve(problem, algorithm, 2, trace=trace, **given) for trace in (True, False))
    first, again = runs
    assert (first.values, first.sweeps, first.engine) == (again.values, again.sweeps, again.engine)
    assert len(first.trace) > 2
    assert len(again.trace) == 0


def test_a_cancel_keeps_the_best_and_the_trace_tells_the_story(algorithm, kind):
    problem, given = CASES[kind][1]
    last = {"graph": b"tabu", "csp": b"sa"}[kind] if algorithm == "auto" else algorithm.encode()
    result, reports = solve_until(problem, algorithm, lambda p: last in p.rows["engine"], **given)
    assert (result.status, result.stop) == ("UNKNOWN", "cancelled")
    assert result.unsatisfied == reports[-1].best
    trace = result.trace
    assert (np.diff(trace["sweep"]) > 0).all()
    assert (np.diff(trace["best"]) <= 0).all()
    assert (trace["best"] <= trace["unsatisfied"]).all()
    assert trace["best"][-1] >= result.unsatisfied > 0
    assert np.isfinite(trace["temperature"]).any() == (last != b"tabu")


def test_memory_does_not_grow_with_the_colours_allowed(algorithm):
    leaves = 50_000
    star = Graph(leaves + 1, np.array([(0, 1 + leaf) for leaf in range(leaves)], np.int32))
    compile_engine(find_engine(algorithm, "graph"))
    tracemalloc.start()
    try:
        result = solve(star, algorithm, colors=2**30)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.status == "SATISFIABLE"
    assert peak < 1000 * leaves


def test_no_job_compiles_anything(kind):
    hard, given = CASES[kind][1]
    other = HOPELESS if kind == "graph" else ragged_csp(30, 20, 1)
    jobs = [(hard, {"time_limit": 0.3, **given}), (other, {"time_limit": 0.2, "trace": True})]
    assert missed_kernels(dict.fromkeys(ALGORITHMS, jobs)) == {}
