"""The Potts kernels against the equations written out plainly, and against binary neurons."""

from itertools import combinations, pairwise, product
from math import inf, log, prod

import numpy as np
import pytest

import solver
from solver.engines.annealing.potts import annealing
from solver.engines.annealing.potts import neurons as potts
from solver.engines.annealing.potts.annealing import critical_temperature
from solver.engines.annealing.potts.constraints import ConstraintField
from solver.engines.annealing.potts.graphs import GraphField
from solver.generate import uniform
from solver.layouts.adjacency import Adjacency
from solver.layouts.tables import Constraint, Tables, tables_of
from tests.support.constraints import as_csp, csp_of, is_broken, ragged_csp, random_graph

HOPELESS = random_graph(40, 0.5, seed=1)


@pytest.fixture(params=["inn", "ann"])
def method(request):
    return request.param


@pytest.fixture
def unbiased(monkeypatch):
    monkeypatch.setattr(potts, "MAX_BIAS", 0)


def field_of(problem):
    return ConstraintField(Tables.of(problem.domains, tables_of(problem)))


def in_pairs(problem):
    """The constraints, with each `all_different` as the pairs of values that it forbids."""
    for constraint in tables_of(problem):
        if constraint.type != "all_different":
            yield constraint
            continue
        for i, j in combinations(constraint.scope, 2):
            for value in set(problem.domains[i]) & set(problem.domains[j]):
                yield Constraint("forbidden", (i, j), ((value, value),))


def term(method, constraint, v):
    """log P(it holds), or -P(it is broken). `v[i]` maps each value of variable i to its chance."""
    scope = sorted(set(constraint.scope))
    holds = sum(
        prod(v[i][value] for i, value in zip(scope, values, strict=True))
        for values in product(*(v[i] for i in scope))
        if not is_broken(constraint, dict(zip(scope, values, strict=True)))
    )
    return holds - 1 if method == "ann" else log(holds) if holds else -inf


def plain_update(method, constraints, v, i, temperature, biases):
    """Variable i's new chances; or, if every value surely breaks something, those it may draw."""
    own = [constraint for constraint in constraints if i in constraint.scope]
    terms = np.array([[term(method, each, v | {i: {a: 1}}) for each in own] for a in v[i]])
    infinite = np.isinf(terms).sum(axis=1)
    if infinite.min() > 0:
        return set(np.flatnonzero(infinite == infinite.min()))
    weights = np.exp(terms.sum(axis=1) / temperature + biases)
    return weights / weights.sum()


def chances_of(problem, neurons):
    """In double precision, and summing to 1 in it."""
    split = (neurons.chances[a:b].astype(float) for a, b in pairwise(neurons.starts))
    return {
        i: dict(zip(domain, chances / chances.sum(), strict=True))
        for i, (domain, chances) in enumerate(zip(problem.domains, split, strict=True))
    }


def check_sweep(method, problem, field, neurons, temperature):
    """Returns how many of the updates were draws."""
    constraints, draws = list(in_pairs(problem)), 0
    for i, (first, last) in enumerate(pairwise(neurons.starts)):
        v, before = chances_of(problem, neurons), neurons.chances[first:last].copy()
        expected = plain_update(method, constraints, v, i, temperature, neurons.biases[first:last])
        moved = field.update(neurons, i, i + 1, temperature)
        after = neurons.chances[first:last]
        if isinstance(expected, set):
            assert after.max() == 1
            assert after.argmax() in expected
            draws += 1
        else:
            assert after == pytest.approx(expected, abs=1e-4)
        assert after[neurons.values[i]] == after.max()
        assert moved == pytest.approx(np.abs(after - before).sum(), abs=1e-6)
    return draws


def decide_at_random(neurons, rng):
    neurons.chances[:] = 0
    neurons.chances[rng.integers(neurons.starts[:-1], neurons.starts[1:])] = 1
    neurons.repulsions[:] = neurons.chances * potts.LOG_ZERO


@pytest.mark.parametrize("seed", range(4))
def test_constraints_follow_the_equations(method, seed):
    problem = ragged_csp(8, 9, seed)
    field = field_of(problem)
    neurons = potts.Neurons.undecided(field.sizes, method == "inn", np.random.default_rng(seed))
    for temperature in (4.0, 2.0):
        check_sweep(method, problem, field, neurons, temperature)
        v = chances_of(problem, neurons)
        energy = -sum(term(method, constraint, v) for constraint in in_pairs(problem))
        assert field.energy(neurons) == pytest.approx(energy, rel=1e-4)


@pytest.mark.parametrize("colours", [3, 17], ids=["one vector", "two vectors"])
def test_graphs_follow_the_equations(method, colours):
    graph = random_graph(6, 0.6, seed=1)
    problem = as_csp(graph, colours)
    field = GraphField(Adjacency.of(graph.variables, graph.edges), colours)
    neurons = potts.Neurons.undecided(field.sizes, method == "inn", np.random.default_rng(1))
    neurons.biases[:] *= 200  # Far from equal chances, at which any sum would look right.
    field.update(neurons, 0, graph.variables, 1.0)
    check_sweep(method, problem, field, neurons, 0.8)
    v = chances_of(problem, neurons)
    energy = -sum(term(method, edge, v) for edge in tables_of(problem))
    assert field.energy(neurons) == pytest.approx(energy, rel=1e-4)


@pytest.mark.parametrize("kind", ["graph", "csp"])
def test_infinite_terms_are_counted_apart(kind):
    graph, rng = random_graph(14, 0.7, seed=2), np.random.default_rng(2)
    if kind == "graph":
        problem, field = as_csp(graph, 3), GraphField(Adjacency.of(14, graph.edges), 3)
    else:
        problem = ragged_csp(8, 30, seed=2)
        field = field_of(problem)
    neurons = potts.Neurons.undecided(field.sizes, True, rng)
    decide_at_random(neurons, rng)
    assert field.energy(neurons) == inf
    assert check_sweep("inn", problem, field, neurons, 1.0) > 0


def test_a_tie_between_infinite_terms_is_drawn_fairly():
    problem = csp_of({"a": range(3)}, ("allowed", "a", []), ("forbidden", "a", [[1]]))
    field = field_of(problem)
    neurons = potts.Neurons.undecided(field.sizes, True, np.random.default_rng(1))
    drawn = []
    for _ in range(400):
        field.update(neurons, 0, 1, 1.0)
        drawn.append(neurons.values[0])
    assert np.bincount(drawn) == pytest.approx([200, 0, 200], rel=0.2)


@pytest.mark.parametrize("allowed", [False, True], ids=["forbidden", "allowed"])
def test_two_valued_neurons_anneal_as_binary_ones_do(method, allowed, unbiased):
    """Warm enough for one fixed point, which both reach whatever their order and their start."""
    formula = uniform(60, 6.0, seed=1)
    tables = []
    for clause in formula:
        false = tuple(int(literal < 0) for literal in clause)
        others = tuple(row for row in product((0, 1), repeat=3) if row != false)
        scope = tuple(str(abs(literal)) for literal in clause)
        kind, tuples = ("allowed", others) if allowed else ("forbidden", (false,))
        tables.append((kind, scope, tuples))
    problem = csp_of({str(each): [0, 1] for each in range(1, 61)}, *tables)
    schedule = {"t_start": 8, "t_end": 2, "cooling": 0.8, "max_sweeps": 40, "tolerance": 0}
    binary, many = (
        solver.solve(each, algorithm=method, seed=1, **schedule).trace[39::40]
        for each in (formula, problem)
    )
    assert len(binary) == len(many) == 7
    for column in ("temperature", "energy", "entropy", "free_energy", "saturation"):
        assert many[column] == pytest.approx(binary[column], rel=1e-3)


@pytest.mark.parametrize(("density", "colours"), [(0.05, 3), (0.3, 9), (0.5, 18)])
def test_the_start_temperature_comes_from_the_problem(density, colours):
    graph = random_graph(200, density, seed=1)
    trace = solver.solve(graph, algorithm="inn", colors=colours, cooling=0.9, seed=1).trace
    assert trace["saturation"][0] < 0.01
    decided = trace["temperature"][trace["saturation"] > 0.1][0]
    assert 0.4 < decided / trace["temperature"][0] < 1
    as_constraints = field_of(as_csp(graph, colours))
    assert critical_temperature(as_constraints) == pytest.approx(trace["temperature"][0])


def test_the_trace_follows_the_schedule(method):
    schedule = {"t_start": 3, "t_end": 0.1, "cooling": 0.5, "max_sweeps": 3, "tolerance": 0}
    trace = solver.solve(HOPELESS, algorithm=method, colors=4, tries=2, seed=1, **schedule).trace
    assert trace["try"].tolist() == [1] * 15 + [2] * 15
    assert trace["temperature"].tolist() == [3 / 2 ** (i // 3) for i in range(15)] * 2
    assert trace["entropy"][0] == pytest.approx(40 * log(4), rel=1e-3)
    free_energy = trace["energy"] - trace["temperature"] * trace["entropy"]
    assert trace["free_energy"].tolist() == free_energy.tolist()
    assert trace["saturation"][0] < 0.01 < 0.9 < trace["saturation"][-1] <= 1
    assert np.isinf(trace["energy"][-1]) == (method == "inn")


def test_a_cold_start_is_warmed(method):
    trace = solver.solve(
        HOPELESS, algorithm=method, colors=4, t_start=0.2, cooling=0.8, seed=1
    ).trace
    assert trace["temperature"][0] == 0.2
    assert trace["saturation"][trace["temperature"].argmax()] < 0.1


def test_a_try_can_end_when_saturated():
    full, short = (
        solver.solve(
            HOPELESS, algorithm="inn", colors=4, cooling=0.9, stop_when_saturated=stop, seed=1
        )
        for stop in (False, True)
    )
    assert short.sweeps < full.sweeps
    assert short.trace["saturation"][-1] > 0.98


@pytest.mark.parametrize("temperature", [1e-60, 1e308])
def test_extreme_temperatures_give_true_numbers(method, temperature):
    schedule = {"t_start": temperature, "t_end": temperature, "cooling": 1e-100}
    trace = solver.solve(HOPELESS, algorithm=method, colors=4, seed=1, **schedule).trace
    assert np.isfinite(trace["entropy"]).all()


def test_a_sweep_cut_into_slices_is_the_same_sweep(monkeypatch):
    given = {"algorithm": "inn", "colors": 4, "cooling": 0.7, "seed": 1}
    whole = solver.solve(HOPELESS, **given)
    monkeypatch.setattr(annealing, "SLICE", 1000)
    cut = solver.solve(HOPELESS, **given)
    assert cut.values == whole.values
    assert cut.trace["entropy"].tolist() == whole.trace["entropy"].tolist()
