"""`sa`: its energies are the true costs, its recombination is right, and it fits its time."""

from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest

import solver
from solver import solving
from solver.algorithms import parse_parameters
from solver.engines.annealing.replicas import ClauseLandscape, Population, anneal_within
from solver.engines.annealing.replicas.blocks import Blocks, recombine
from solver.generate import uniform
from solver.layouts.glass import Glass
from solver.layouts.weighted import WeightedClauses
from solver.portfolios import wcnf_soft
from solver.problems import Ising
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import SLICE, finish, limited
from tests.support.maxsat import optimum, weighted


def soft_problem(variables, clauses, longest, seed=1, hard=()):
    rng = np.random.default_rng(seed)
    literals = (rng.integers(1, variables + 1, rng.integers(longest) + 1) for _ in range(clauses))
    signed = [(each * rng.choice([-1, 1], len(each))).tolist() for each in literals]
    return weighted(hard, [(int(rng.integers(1, 9)), each) for each in signed], variables=variables)


def new_run():
    return Run(Findings(), np.random.default_rng(1))


def population_of(problem):
    start = np.zeros(problem.variables, np.uint8)
    return Population(ClauseLandscape(WeightedClauses.of(problem)), start, new_run())


@pytest.mark.parametrize("hard", [[], [[1, -2], [3]]], ids=["soft", "with hard clauses"])
@pytest.mark.parametrize(
    ("variables", "longest"), [(600, 1), (600, 2), (50, 2), (600, 3), (600, 9)]
)
def test_every_replica_knows_its_energy(variables, longest, hard):
    population = population_of(soft_problem(variables, 3000, longest, hard=hard))
    landscape, state = population.landscape, population.lanes.state
    assert (landscape.glass is not None) == (longest <= 2)
    for _ in range(3):
        population.sweep(np.full(5, 0.5), 0.01)
        population.lanes.select()
    recounted = [landscape.energy(values) for values in population.lanes.rows()]
    assert state.energies.tolist() == recounted
    assert len(set(recounted)) > 1
    assert population.best_score == landscape.score(population.best)


@pytest.mark.parametrize("longest", [2, 3, 5])
def test_finds_the_optimum_of_a_small_problem(longest):
    problem = soft_problem(10, 80, longest)
    result = solver.solve(problem, algorithm="sa", sweeps=600, seed=1)
    assert (result.cost, result.stop) == (optimum(problem), "exhausted")
    assert len(result.trace) == result.sweeps
    assert (np.diff(result.trace["temperature"]) <= 0).all()


def test_recombining_takes_the_better_half_of_each_parent():
    pairs = [[0, 0], [1, 1], [0, 1], [2, 2], [3, 3], [2, 3], [1, 2]]
    glass = Glass.of(Ising.of(4, pairs, [-2, -2, -9, -2, -2, -9, 1]))
    parents = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 0, 0]], np.uint8)
    assert finish(recombine(glass, parents, 50, np.random.default_rng(1))).tolist() == [1, 1, 1, 1]


def test_blocks_have_the_energies_of_what_they_stand_for():
    rng = np.random.default_rng(1)
    glass = Glass.of(Ising.of(60, rng.integers(60, size=(200, 2)), rng.integers(-9, 9, 200)))
    parents = rng.integers(2, size=(3, 60), dtype=np.uint8)
    blocks = Blocks.of(glass, parents)
    assert 4 <= blocks.size < 60
    for values in rng.integers(2, size=(5, blocks.size), dtype=np.uint8):
        assert blocks.shrink(glass).energy(values) == glass.energy(blocks.lift(values))


@pytest.mark.parametrize("slowness", [1, 4])
def test_the_long_anneal_ends_cold_at_the_time_limit_on_any_machine(slowness):
    population = population_of(soft_problem(300, 3000, 3))
    sweeps = []
    clock = SimpleNamespace(seconds=0.0)
    population.run = SimpleNamespace(
        log=clock,
        rng=population.run.rng,
        offer=population.run.offer,
        record=lambda _, rows, made: sweeps.append((clock.seconds, rows["temperature"][-1])),
    )
    for ticks in anneal_within(population, 0.2):
        clock.seconds += slowness * ticks / 1e9
        if clock.seconds >= 0.2:
            break
    quenches = [seconds for seconds, temperature in sweeps if temperature == 0]
    assert quenches[0] < 0.02
    assert 0.18 < quenches[-1] < 0.2
    hot = max(temperature for _, temperature in sweeps)
    assert max(temperature for seconds, temperature in sweeps if seconds > 0.18) < hot / 2


@pytest.mark.parametrize("gains", [False, True])
def test_a_rival_gets_the_time_only_while_it_does_better(gains, monkeypatch):
    formula = uniform(500, 8, seed=1)
    clauses, run = WeightedClauses.of(weighted(soft=[(1, each) for each in formula])), new_run()
    start, slices = np.zeros(500, np.uint8), []

    def rival():
        while True:
            if gains:
                run.offer("rival", start, 0, 1)
            slices.append(SLICE / 10)
            yield slices[-1]

    monkeypatch.setattr(wcnf_soft, "MAX_OPENING", 0)
    finish(limited(wcnf_soft.search(clauses, start, rival(), run, 60), 5 * SLICE))
    share = sum(slices) / (5 * SLICE)
    assert share > 0.6 if gains else 0 < share < 0.1


def test_auto_anneals_a_formula_that_is_far_from_having_a_solution():
    cancel = Event()
    result = solving.run(
        uniform(3000, 8, seed=1),
        parse_parameters("cnf", 3000, {"seed": 1}),
        on_progress=lambda progress: progress.snapshot().engine == "sa" and cancel.set(),
        cancel=cancel,
    )
    assert (result.engine, result.stop) == ("sa", "cancelled")
