"""`neurons=N` shows what the neurons really did, and changes no result."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import solver

EXAMPLES = Path(__file__).parents[4] / "examples"
FORMULA = EXAMPLES / "first.cnf"
IMPOSSIBLE = [[1, 2], [1, -2], [-1, 2], [-1, -2], [3]]
PROBLEMS = {
    "cnf": FORMULA,
    "wcnf": "h 1 2 0\n3 -1 0\n5 -2 3 0\n2 -3 0\n2 -2 0\n",
    "graph": EXAMPLES / "petersen.col",
    "csp": EXAMPLES / "sudoku.json",
}


@pytest.mark.parametrize("algorithm", ["inn", "ann"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_following_neurons_changes_nothing(kind, algorithm):
    settings = {"algorithm": algorithm, "seed": 3, "cooling": 0.9, "tries": 2}
    plain = solver.solve(PROBLEMS[kind], **settings)
    watched = solver.solve(PROBLEMS[kind], neurons=3, **settings)

    assert plain.neurons is None
    np.testing.assert_equal(watched.assignment, plain.assignment)
    assert (watched.values, watched.sweeps) == (plain.values, plain.sweeps)
    np.testing.assert_equal(watched.trace["energy"], plain.trace["energy"])
    neurons = watched.neurons
    assert neurons.values.shape == (len(neurons.sweeps), 3)
    assert np.abs(neurons.values).max() <= 1
    np.testing.assert_equal(neurons.temperatures, watched.trace["temperature"][neurons.sweeps - 1])


def test_binary_neurons_fan_out_to_the_solution():
    result = solver.solve(FORMULA, algorithm="inn", seed=1, neurons=1000)
    neurons = result.neurons
    assert result.status == "SATISFIABLE"
    assert neurons.variables == np.abs(result.assignment).tolist()
    squares = np.square(neurons.values).mean(axis=1)
    np.testing.assert_allclose(squares, result.trace["saturation"], atol=1e-5)
    assert squares[0] < 0.1 < squares[-1]
    np.testing.assert_equal(np.sign(neurons.values[-1]), np.sign(result.assignment))


def test_a_potts_neuron_leans_to_or_from_its_last_value():
    domains = {"low": [1, 2, 3], "high": [1, 2, 3], "free": [1, 2, 3], "given": [7]}
    allowed = {"type": "allowed", "scope": ["low", "high"], "tuples": [[1, 3]]}
    never = {"type": "forbidden", "scope": ["given"], "tuples": [[7]]}  # So it cools to the end.
    problem = {"domains": domains, "constraints": [allowed, never]}
    neurons = solver.solve(problem, algorithm="ann", seed=1, neurons=9, t_end=0.01).neurons
    assert neurons.variables == list(domains)
    np.testing.assert_allclose(neurons.values[-1], [-1, 1, 0, 1], atol=0.02)


def test_a_graph_s_neurons_keep_the_file_s_numbers():
    clique = "".join(f"e {a} {b}\n" for a, b in combinations([2, 4, 5, 7], 2))
    graph = f"p edge 7 6\n{clique}"
    neurons = solver.solve(graph, algorithm="inn", seed=1, colors=3, neurons=7).neurons
    decided = np.abs(neurons.values[-1]) > 0.9
    assert np.array(neurons.variables)[decided].tolist() == [2, 4, 5, 7]


def test_a_long_anneal_is_thinned_and_keeps_its_last_sweep():
    problem = {"clauses": IMPOSSIBLE, "variables": 1000}
    settings = {"algorithm": "ann", "tolerance": 0, "trace": False, "threads": 2, "tries": 2}
    result = solver.solve(problem, neurons=1000, **settings)
    sweeps = result.neurons.sweeps
    assert (sweeps[0], sweeps[-1]) == (1, result.sweeps // 2)
    assert (np.diff(sweeps) > 0).all()
    assert len(sweeps) < sweeps[-1] / 3


def test_only_the_annealers_have_neurons():
    with pytest.raises(solver.InputError, match="neurons"):
        solver.solve(FORMULA, algorithm="gsat", neurons=3)
