"""Quadratic problems: every figure agrees with exact arithmetic and exhaustive search."""

import io

import numpy as np
import pytest

import solver
from solver.check.answers import WrongAnswer, check_answer
from solver.errors import InputError
from solver.formats import storage
from solver.formats.answers import read_answer
from solver.problems import Qubo
from tests.support.quadratic import KINDS, NUMBERS, objective, random_document, ranking


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_small_problem_gets_its_exact_optimum(kind, numbers):
    for seed in range(3):
        document = random_document(kind, 7, 16, numbers, seed)
        result, best = solver.solve(document, seed=seed), ranking(document)[0][0]
        assert (result.status, result.objective, result.bound) == ("OPTIMUM", best, best)
        assert objective(document, result.values) == best
        assert isinstance(result.objective, int) == (numbers == "whole")
        assert result.streams["improvements"]["best"][-1] == best


@pytest.mark.parametrize("algorithm", ["sa", "inn", "ann"])
@pytest.mark.parametrize("numbers", ["whole", "decimal", "extreme"])
@pytest.mark.parametrize("kind", KINDS)
def test_annealers_give_true_energies_and_sound_bounds(kind, numbers, algorithm):
    document = random_document(kind, 7, 16, numbers)
    own = {"sweeps": 300} if algorithm == "sa" else {"tries": 16, "neurons": 7}
    result = solver.solve(document, algorithm=algorithm, seed=1, **own)
    ranked, sense = [each for each, _ in ranking(document)], -1 if kind == "maxcut" else 1
    assert result.objective == objective(document, result.values)
    assert sense * result.bound <= sense * ranked[0]
    assert result.status != "OPTIMUM" or result.objective == ranked[0]
    assert numbers == "extreme" or result.objective in ranked[:8]
    assert set(result.trace["engine"]) == {algorithm.encode()}
    if algorithm != "sa":
        assert result.neurons.variables == list(result.values)


@pytest.mark.parametrize("numbers", ["whole", "decimal"])
@pytest.mark.parametrize("kind", KINDS)
def test_solutions_are_the_best_in_order_under_assumptions(kind, numbers):
    document, assume = random_document(kind, 7, 20, numbers), {"2": 1, "4": -(kind == "ising")}
    ranked = ranking(document, assume)
    result = solver.solve(document, assume=assume, solutions=9)
    assert [objective(document, each) for each in result.solutions] == [e for e, _ in ranked[:9]]
    assert all(assume.items() <= each.items() for each in result.solutions)
    assert (result.status, result.complete) == ("OPTIMUM", False)

    result = solver.solve(document, assume=assume, solutions=9, over=[0, 1])
    cheapest = {(each["0"], each["1"]): energy for energy, each in reversed(ranked)}
    listed = [cheapest[each["0"], each["1"]] for each in result.solutions]
    assert (listed, result.complete) == (sorted(cheapest.values(), reverse=kind == "maxcut"), True)


def test_the_trace_shows_the_users_energy():
    result = solver.solve(random_document("ising", 30, 90), algorithm="sa", sweeps=100, seed=1)
    assert result.trace["energy"].min() == result.objective


def test_cores_prove_the_cut_of_a_long_odd_cycle():
    result = solver.solve({"maxcut": [[i, (i + 1) % 301, 2] for i in range(301)]}, seed=1)
    assert (result.status, result.objective) == ("OPTIMUM", 600)


def test_a_chain_with_hugely_varied_bonds_needs_whole_clusters_to_flip():
    bonds = np.random.default_rng(1).choice([-1, 1], 400) * np.geomspace(1, 1e4, 400).round()
    bonds = np.random.default_rng(2).permutation(bonds).tolist()
    chain = {"J": [[i, i + 1, bond] for i, bond in enumerate(bonds)]}
    result = solver.solve(chain, algorithm="sa", sweeps=400, seed=1)
    assert (result.status, result.objective) == ("OPTIMUM", -sum(map(abs, bonds)))


@pytest.mark.parametrize("document", [{"qubo": []}, {"h": {}, "offset": 0}, {"qubo": [[3, 3, 0]]}])
@pytest.mark.parametrize("parameters", [{}, {"samples": 2}, {"solutions": 1}, {"algorithm": "inn"}])
def test_a_problem_with_no_terms_is_solved(document, parameters):
    result = solver.solve(document, **parameters)
    assert (result.status, result.objective) == ("OPTIMUM", 0)


@pytest.mark.parametrize(
    ("parameters", "says"),
    [
        ({"assume": "0=0"}, "should be -1 or 1"),
        ({"assume": {"9": 1}}, "'9', which is not a label"),
        ({"forced": True}, "`forced` asks about constraints"),
        ({"algorithm": "walk"}, "auto, inn, ann, sa"),
    ],
)
def test_a_question_that_does_not_fit_is_refused(parameters, says):
    with pytest.raises(InputError, match=says):
        solver.solve({"J": [[0, 1, 1]]}, **parameters)


def test_whole_costs_count_from_the_floor():
    problem = Qubo.of(2, [[0, 0], [0, 1]], [-4, 6], offset=10)
    assert [problem.objective_of(cost) for cost in (0, 1, 7)] == [6, 7, 13]


@pytest.mark.parametrize("labels", [(5, 6), (3, 70), ("a", 7)])
def test_a_stored_problem_keeps_its_labels_and_digits(labels):
    problem = solver.read({"J": [[*labels, 0.1]], "offset": 1e-300}).problem
    stored = storage.decode(io.BytesIO(b"".join(storage.encode(problem))))
    assert (stored.kind, stored.names) == ("ising", list(map(str, labels)))
    assert (stored.coefficients.tolist(), stored.offset) == ([0.1], 1e-300)


def test_anybodys_answer_is_checked():
    problem = solver.read({"h": {"a": 0.5}, "J": [["a", "b", 2]]}).problem
    answer = read_answer(problem, 'o -2.5\ns SATISFIABLE\nv {"a": -1, "b": 1}')
    assert check_answer(problem, answer.values) == answer.objective == -2.5
    for wrong in {"a": 0, "b": 1}, {"a": 1}, {"a": 1, "b": 1, "c": 1}:
        with pytest.raises(WrongAnswer):
            check_answer(problem, wrong)


def test_penalties_do_not_make_the_anneal_too_hot():
    """An independent set of 30 vertices is hidden in a graph where chance gives about 12."""
    pairs = np.column_stack(np.triu_indices(300, 1))
    edges = pairs[(np.random.default_rng(1).random(len(pairs)) < 0.5) & (pairs[:, 1] >= 30)]
    entries = [[i, i, -1] for i in range(300)] + [[i, j, 2] for i, j in edges.tolist()]
    result = solver.solve({"qubo": entries}, algorithm="sa", sweeps=300, samples=16, seed=1)
    assert np.median(np.repeat(result.costs, result.occurrences)) == -30
