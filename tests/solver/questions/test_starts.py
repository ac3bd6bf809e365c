"""`initial` and `after` for every kind of problem, and lists in `assume`."""

from collections import Counter
from functools import partial
from itertools import product

import numpy as np
import pytest

import solver
from solver.algorithms import ENGINES
from solver.errors import InputError
from solver.generate import uniform

RNG = np.random.default_rng(1)
PLANTED = [1 + vertex % 6 for vertex in range(120)]
EDGES = [
    (a + 1, b + 1)
    for b in range(120)
    for a in range(b)
    if PLANTED[a] != PLANTED[b] and RNG.random() < 0.2
]
MODEL = {
    "domains": {"c": {"index": ["range(1, 121)"], "domain": {"min": 1, "max": 6}}},
    "constraints": [{"type": "all_different", "scope": [f"c[{a}]", f"c[{b}]"]} for a, b in EDGES],
}
VALUES = {f"c[{vertex}]": colour for vertex, colour in enumerate(PLANTED, 1)}
SMALL = {
    "domains": {"a": [1, 2, 3], "b": {"min": 0, "max": 3}, "c": ["x", "y", "z"]},
    "constraints": [
        {"name": "less", "rule": "a < b"},
        {"name": "tie", "rule": "(b == 3) == (c == 'x')"},
    ],
}


def algorithms(kind):
    return [engine.name for engine in ENGINES if kind in engine.kinds]


@pytest.mark.parametrize("algorithm", algorithms("graph"))
def test_no_colouring_is_worse_than_the_initial_one(algorithm):
    result = solver.solve({"edges": EDGES}, initial=PLANTED, algorithm=algorithm, time_limit=1e-3)
    assert result.unsatisfied == 0
    assert result.colors <= 6


@pytest.mark.parametrize("algorithm", algorithms("csp"))
def test_no_plan_is_worse_than_the_initial_one(algorithm):
    model = MODEL | {"minimize": "c[1] + c[2] + c[3]"}
    result = solver.solve(model, initial=VALUES, algorithm=algorithm, time_limit=1e-3)
    assert result.unsatisfied == 0
    assert result.objective <= 6


def test_a_partial_start_is_completed():
    most = dict(list(VALUES.items())[10:])
    assert solver.solve(MODEL, initial=most, seed=0).values.items() >= most.items()
    colours = {vertex: PLANTED[vertex - 1] for vertex in range(3, 121)}
    assert solver.solve({"edges": EDGES}, initial=colours, colors=6).values[2:] == PLANTED[2:]


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"initial": [5, 2, 5, 2]}, [5, 2, 5, 2]),
        ({"initial": [4, 2, 4, 1], "colors": 4}, [4, 2, 4, 1]),
        ({"initial": [2, 1, 2, 3]}, [2, 1, 2, 1]),
        ({"initial": "2=7"}, [1, 7, 1, 7]),
        ({"initial": [3, 2, 3, 4], "assume": "1=3"}, [3, 2, 3, 2]),
    ],
)
def test_colours_keep_the_numbers_of_the_start(asked, expected):
    assert solver.solve({"edges": [[1, 2], [2, 3], [3, 4]]}, seed=0, **asked).values == expected


def test_assumptions_overrule_a_start():
    result = solver.solve(
        {"edges": [[1, 2], [2, 3]]}, initial=[1, 2, 1], assume="2=1 3=7", colors=7
    )
    assert result.values[1:] == [1, 7]
    assert result.unsatisfied == 0


def test_after_passes_over_what_a_change_made_void():
    first = solver.solve(SMALL, initial="a=2 b=3 c=x")
    narrower = {"domains": {"a": [0, 1], "d": "bool"}}
    result = solver.solve(SMALL, add=narrower, after=first, fewest_changes=True)
    assert (result.changed, result.values["b"], result.values["c"]) == ([], 3, "x")


@pytest.mark.parametrize("algorithm", ["auto", "cpsat"])
def test_every_question_takes_lists(algorithm):
    asked = {"assume": {"b": [0, 1, 2], "a": [3, 1, 1]}, "algorithm": algorithm}
    expected = [{"a": 1, "b": 2, "c": c} for c in "yz"]
    result = solver.solve(SMALL, solutions=9, forced=True, explain=True, **asked)
    assert sorted(result.solutions, key=str) == expected
    assert (result.possible, result.broken) == ({"a": [1], "b": [2], "c": ["y", "z"]}, [])
    assert result.values in expected
    assert sorted(solver.solve(SMALL, samples=9, **asked).solutions, key=str) == expected
    best = solver.solve(SMALL | {"maximize": "a + b"}, **asked)
    assert (best.status, best.objective) == ("OPTIMUM", 3)


def test_a_conflict_has_only_the_lists_that_it_needs():
    assume = {"c": ["y", "z"], "b": [0, 1, 2, 3], "a": [2, 3]}
    conflict = solver.solve(SMALL, assume=assume, explain=True).conflict
    assert conflict == {
        "assumptions": {"c": ["y", "z"], "a": [2, 3]},
        "constraints": ["less", "tie"],
        "minimal": True,
    }
    assert solver.solve(SMALL, assume=assume).conflict["assumptions"].keys() >= {"a", "c"}


def test_lists_against_every_assignment():
    lists = [1, 2], [2, 3], [1, 3], [2]
    for a, b in product(lists, repeat=2):
        solved = solver.solve(SMALL, assume={"a": a, "b": b}, solutions=99, over="a b")
        found = {(each["a"], each["b"]) for each in solved.solutions}
        assert found == {(x, y) for x, y in product(a, b) if x < y}


@pytest.mark.parametrize(
    ("problem", "parameters", "cause"),
    [
        (SMALL, {"assume": {"a": []}}, "an empty list"),
        (SMALL, {"assume": {"c": ["x", "w"]}}, "not in its domain"),
        (SMALL, {"assume": {"a": [[1]]}}, "whole numbers and names"),
        ([[1]], {"assume": {"1": [True]}}, "only a model"),
        (SMALL, {"initial": {"a": [1, 2]}}, "one value"),
        (SMALL, {"initial": "a=1 a=2"}, "two values"),
        ({"edges": [[1, 2]]}, {"initial": "1=3", "colors": 2}, "`initial` gives vertex"),
        ([[1]], {"initial": "1 x"}, "not a variable"),
        (SMALL, {"after": "7a"}, "result of an earlier"),
    ],
)
def test_refusals(problem, parameters, cause):
    with pytest.raises(InputError, match=cause):
        solver.solve(problem, **parameters)


def test_a_start_that_breaks_a_few_clauses_is_repaired():
    engines = Counter()
    for seed in range(30):
        rng = np.random.default_rng(seed)
        clauses = rng.integers(1, 41, (60, 3)) * rng.choice([-1, 1], (60, 3))
        start = np.arange(1, 41) * rng.choice([-1, 1], 40)
        solve = partial(
            solver.solve, [*clauses, [-start[0]], [40, -40]], assume=[-start[1]], seed=0
        )
        result = solve(initial=start)
        assert result.status == solve().status
        assert result.conflict or np.count_nonzero(result.assignment != start) < 20
        engines[result.engine] += 1
    assert engines["repair"] > 25


@pytest.mark.parametrize("algorithm", ["inn", "ann", "sa"])
def test_the_annealers_of_formulas_keep_most_of_a_start(algorithm):
    formula = uniform(600, 3.6, seed=1)
    start = solver.solve(formula, seed=0).assignment
    add = {"clauses": -start[:9].reshape(3, 3)}
    result = solver.solve(formula, add=add, initial=start, algorithm=algorithm, seed=0)
    assert result.status == "SATISFIABLE"
    assert np.count_nonzero(result.assignment != start) < 90


@pytest.mark.parametrize("algorithm", ["inn", "ann"])
def test_the_annealers_of_graphs_and_models_keep_most_of_a_start(algorithm):
    asked = {"algorithm": algorithm, "seed": 0}
    result = solver.solve(MODEL, initial=VALUES | {"c[1]": 2, "c[2]": 3, "c[3]": 4}, **asked)
    assert result.status == "SATISFIABLE"
    assert len(result.values.items() - VALUES.items()) < 12
    edges = [*EDGES, *((1, vertex) for vertex in range(2, 8))]
    result = solver.solve({"edges": edges}, initial=PLANTED, colors=6, **asked)
    assert np.count_nonzero(np.equal(PLANTED, result.values)) > 100
