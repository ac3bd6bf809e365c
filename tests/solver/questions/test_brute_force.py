"""Every answer to a question, against trying all assignments of small random problems."""

from collections import Counter

import numpy as np
import pytest

import solver
from solver.problems import Formula, WeightedFormula
from solver.questions import inquiry
from solver.questions.sat import subsets
from solver.reductions import renumbering
from tests.support.constraints import random_graph
from tests.support.questions import (
    Truth,
    ask_everything,
    random_formula,
    random_literals,
    random_over,
)

ROUNDS = 40


@pytest.fixture(params=["oracle first", "engines first"])
def rng(request, monkeypatch):
    """Problems this small would never reach the engines, the renumbering or a growing conflict."""
    if request.param == "engines first":
        monkeypatch.setattr(inquiry, "MAX_QUICK_CONSTRAINTS", -1)
        monkeypatch.setattr(subsets, "MIN_CLAUSES_TO_GROW", 0)
        monkeypatch.setattr(renumbering, "MIN_VARIABLES", 0)
    return np.random.default_rng(len(request.param))


def spread(problem, rng):
    """The same clauses among many more variables, now and then."""
    formula = getattr(problem, "formula", problem)
    if formula.variables > 4 or rng.random() < 0.3:
        return problem
    wide = Formula(2 * formula.variables + 1, 2 * formula.literals, formula.starts)
    return wide if formula is problem else WeightedFormula(wide, problem.weights)


@pytest.mark.parametrize(("weighted", "algorithm"), [(0, "auto"), (0, "cdcl"), (1, "auto")])
def test_formulas(rng, weighted, algorithm):
    statuses = Counter()
    for seed in range(ROUNDS):
        problem = spread(random_formula(rng, weighted), rng)
        assume = random_literals(rng, problem.variables, rng.integers(4))
        over, most = random_over(rng, problem.variables), int(rng.choice([1, 2, 4, 16, 1000]))
        status = ask_everything(Truth(problem), assume, over, most, algorithm=algorithm, seed=seed)
        statuses[status] += 1
    assert len(statuses) == 2
    assert min(statuses.values()) >= ROUNDS // 8


def test_graphs(rng):
    statuses = Counter()
    for seed in range(ROUNDS):
        vertices, colours = int(rng.integers(1, 7)), int(rng.integers(1, 4))
        truth = Truth(random_graph(vertices, rng.random(), seed), colours)
        pairs = rng.integers(1, [vertices + 1, colours + 1], (rng.integers(4), 2))
        assume = [f"{vertex}={colour}" for vertex, colour in pairs]
        over, most = random_over(rng, vertices), int(rng.choice([1, 3, 1000]))
        statuses[ask_everything(truth, assume, over, most, seed=seed)] += 1
    assert len(statuses) == 2


@pytest.mark.parametrize("algorithm", ["auto", "cdcl", "inn", "ann", "gsat", "walk", "sp", "bp"])
def test_every_algorithm_keeps_the_assumptions(algorithm):
    rng, solved = np.random.default_rng(3), 0
    for seed in range(10):
        truth = Truth(random_formula(rng))
        assume = random_literals(rng, truth.problem.variables, 2)
        possible = truth.solutions(assume)
        given = {"algorithm": algorithm, "seed": seed, "time_limit": 5 if len(possible) else 0.02}
        result = solver.solve(truth.problem, assume=assume, **given)
        if result.status == "UNSATISFIABLE":
            assert not len(truth.solutions(result.conflict["assumptions"]))
            assert set(result.conflict["assumptions"]) <= set(assume)
        else:
            assert set(assume) <= set(result.assignment.tolist())
            assert (truth.place_of(result) in possible) == (result.status == "SATISFIABLE")
            solved += result.status == "SATISFIABLE"
    assert solved


@pytest.mark.parametrize("algorithm", ["auto", "inn", "ann"])
@pytest.mark.parametrize("colours", [None, 2, 4])
def test_a_colouring_keeps_the_assumed_colours(algorithm, colours):
    graph = random_graph(12, 0.25, seed=2)
    apart = next(v for v in range(1, 12) if [0, v] not in graph.edges.tolist())
    assume = {1: 2, apart + 1: 2, 12: 1}
    given = {"colors": colours, "algorithm": algorithm, "seed": 1}
    result = solver.solve(graph, assume=assume, **given)
    if (algorithm, colours) == ("auto", 2):
        assert result.status == "UNSATISFIABLE"
        return
    assert {vertex: result.values[vertex - 1] for vertex in assume} == assume
    assert max(result.values) <= (colours or 12)
    assert (result.status == "SATISFIABLE") == (colours != 2)
