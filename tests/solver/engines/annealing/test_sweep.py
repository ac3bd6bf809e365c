"""The compiled sweep, held against a plain transcription of its equations."""

import numpy as np
import pytest

from solver.check import assignments as check
from solver.engines.annealing.binary import wire
from solver.engines.annealing.binary.batch import advance
from solver.engines.annealing.binary.neurons import TILT, new_neurons
from solver.engines.annealing.binary.parameters import AnnParameters, InnParameters
from solver.engines.annealing.binary.tries import new_setup
from solver.engines.annealing.binary.weights import SOFTNESS, wire_weighted
from solver.engines.annealing.schedule import new_thermostats
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.trace import new_rows
from tests.support.annealing import Clause, energy, entropy, mixed, update

PARAMETERS = {"inn": InnParameters(), "ann": AnnParameters()}
MIXED = mixed(24, {1: 0.1, 2: 0.5, 3: 2, 4: 1, 5: 1, 9: 0.5, 24: 0.1})
# Some are too close together for a float to tell apart.
WEIGHTS = np.random.default_rng(0).choice([HARD, 0, 1, 2**53, 2**55, 2**55 + 1], MIXED.clauses)
PROBLEMS = {"3-SAT": uniform(60, 4.2), "mixed": MIXED, "weighted": WeightedFormula(MIXED, WEIGHTS)}

either_width = pytest.mark.parametrize("tries", [1, 16])


class Bench:
    """Neurons set by hand: `v` has a row for each variable and a column for each try."""

    def __init__(self, method, problem, v, tilted=False):
        weighted = isinstance(problem, WeightedFormula)
        clauses = normalise(problem.formula if weighted else problem)
        self.network = wire_weighted(problem) if weighted else wire(clauses)
        if weighted:
            softness = np.where(problem.weights == HARD, 1, SOFTNESS)
            self.clauses = list(
                map(Clause, problem.formula, self.network.strengths.tolist(), softness)
            )
        else:
            self.clauses = list(map(Clause, problem))
        self.order = np.argsort(self.network.neurons)
        self.setup = new_setup(self.network, PARAMETERS[method], traced=True)
        self.tries = len(v[0])
        start = np.array(v, np.float32)[self.order]
        self.neurons = new_neurons(self.network, start, range(self.tries), np.random.default_rng(0))
        if not tilted:
            self.neurons.tilt[:] = 0

    @property
    def v(self):
        q = self.neurons.columns[:, : self.tries].astype(float)
        return q[2 * self.network.neurons + 1] - q[2 * self.network.neurons]

    def sweep(self, temperature):
        rows = new_rows(1)
        advance(self.setup, self.neurons, new_thermostats(self.tries, temperature), 1, rows)
        return rows[0]


@either_width
@pytest.mark.parametrize("method", PARAMETERS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_sweeps_follow_the_equations(name, method, tries):
    problem = PROBLEMS[name]
    shape = problem.variables, tries
    bench = Bench(method, problem, np.random.default_rng(1).uniform(-0.9, 0.9, shape))
    scale = max(clause.weight for clause in bench.clauses)
    for temperature in (2.0 * scale, 1.5 * scale):
        before = bench.v
        row = bench.sweep(temperature)
        after = bench.v
        for lane in {0, tries - 1}:
            v = before[:, lane].copy()
            for i in bench.order:
                expected = update(method, bench.clauses, v, i + 1, temperature)
                v[i] = np.sign(after[i, lane]) if expected is None else expected
            np.testing.assert_allclose(after[:, lane], v, atol=1e-5)

        v = after[:, 0]
        assert row["energy"] == pytest.approx(energy(method, bench.clauses, v), rel=1e-5)
        assert row["entropy"] == pytest.approx(entropy(v), rel=1e-5)
        assert row["free_energy"] == pytest.approx(row["energy"] - temperature * row["entropy"])
        assert row["saturation"] == pytest.approx(np.mean(v**2), rel=1e-5)
        assert row["max_change"] == pytest.approx(np.abs(v - before[:, 0]).max(), rel=1e-5)


@either_width
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_lane_knows_its_exact_score_after_every_sweep(name, tries):
    problem = PROBLEMS[name]
    start = np.random.default_rng(1).uniform(-1, 1, (problem.variables, tries))
    bench = Bench("inn", problem, start, tilted=True)
    seen = []
    for temperature in np.geomspace(3, 0.1, 12):
        bench.sweep(temperature)
        scores = [check.score(problem, column > 0) for column in bench.v.T]
        assert list(zip(bench.neurons.broken, bench.neurons.cost, strict=True)) == scores
        seen += scores
    best = bench.setup.best
    assert check.score(problem, best.values[bench.network.neurons]) == min(seen)


def pulled(for_true, for_false, tries, weights=None):
    """Variable 1 after a sweep, between unit clauses and a strong but finite pull to false."""
    formula = Formula.of([[1]] * for_true + [[-1]] * for_false + [[-1, 2]] * 20 + [[-2, 3]] * 30)
    if weights:
        formula = WeightedFormula(formula, np.array(weights + [1] * 50))
    bench = Bench("inn", formula, np.zeros((3, tries)))
    seen = []
    for _ in range(20):
        bench.neurons.columns[2 * bench.network.neurons[1] + np.arange(2)] = 0.5
        bench.sweep(5.0)
        seen += bench.v[0].tolist()
    return set(seen)


@either_width
@pytest.mark.parametrize(
    ("for_true", "for_false", "outcomes"),
    [(1, 0, {1}), (0, 1, {-1}), (3, 2, {1}), (2, 3, {-1}), (1, 1, {1, -1}), (4, 4, {1, -1})],
)
def test_the_greater_number_of_infinite_terms_wins_and_a_tie_is_a_coin(
    for_true, for_false, outcomes, tries
):
    assert pulled(for_true, for_false, tries) == outcomes


def test_only_a_hard_clause_can_make_an_infinite_term():
    assert all(0 < v < 1 for v in pulled(1, 0, 1, [10]))
    assert pulled(1, 2, 1, [HARD, 2**60, 2**60]) == {1}


@either_width
def test_saturated_neighbours_make_a_term_infinite_through_a_long_clause(tries):
    others = range(2, 9)
    formula = Formula.of([[1, *others], *([-each] for each in others), *[[-1, 9]] * 5, [9, 10]])
    bench = Bench("inn", formula, np.zeros((10, tries)))
    bench.sweep(100.0)
    bench.sweep(100.0)
    assert bench.v[0].tolist() == [1] * tries


@either_width
def test_a_product_that_underflows_still_gives_the_field(tries):
    clauses = [[1, 2]] * 700 + [[-1, 2]] * 690 + [[2, 3]] * 9
    bench = Bench("inn", Formula.of(clauses), np.zeros((3, tries)))
    v = [0.0] * 3
    for i in bench.order:
        v[i] = update("inn", bench.clauses, v, i + 1, 1000.0)
    bench.sweep(1000.0)
    np.testing.assert_allclose(bench.v[:, -1], v, rtol=2e-3)


def test_only_later_tries_are_tilted_and_the_same_way_in_every_sweep():
    bench = Bench("ann", Formula.of([[1]]), np.zeros((1, 16)), tilted=True)
    bench.sweep(1.0)
    first = bench.v[0]
    bench.sweep(1.0)
    assert bench.v[0].tolist() == first.tolist()
    coldness = np.round(2 * np.arctanh(first), 4)
    assert coldness[0] == 1
    assert set(coldness[1:]) == {1 - TILT, 1 + TILT}


def test_memory_is_linear_in_the_length_of_a_clause():
    network = wire(normalise(Formula.of([range(1, 20_001)])))
    assert network.rows <= 3 * 20_000
    assert len(network.wires.pairs) < 21_000
