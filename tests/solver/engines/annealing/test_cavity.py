"""`cavity`: its pulls follow the formula, it anneals deep, and `auto` knows where it suits."""

from threading import Event

import numpy as np
import pytest

import solver
from solver import solving
from solver.algorithms import parse_parameters
from solver.engines.annealing.cavity import Beliefs
from solver.engines.annealing.cavity.cooling import anneal
from solver.engines.annealing.cavity.sweep import BLOCK, SLACK
from solver.generate import uniform
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.annealers import suits_beliefs
from solver.problems import HARD, WeightedFormula
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import finish
from tests.support.maxsat import weighted


def beliefs_of(problem):
    run = Run(Findings(), np.random.default_rng(1))
    return Beliefs(WeightedClauses.of(problem), np.zeros(problem.variables, np.uint8), run)


def random_problem(variables, ratio, k=3):
    formula = uniform(variables, ratio, k, seed=1)
    return WeightedFormula(formula, np.ones(formula.clauses, np.int64))


def test_a_sweep_follows_the_formula_for_clauses_of_any_length():
    rng = np.random.default_rng(1)
    variables = [rng.choice(12, rng.integers(1, 6), replace=False) + 1 for _ in range(BLOCK - 9)]
    soft = [
        (m % 5 + 1, (v * rng.choice([-1, 1], len(v))).tolist()) for m, v in enumerate(variables)
    ]
    beliefs = beliefs_of(weighted(soft=soft))
    beliefs.melt()
    finish(beliefs.sweep(0.3, 0.1))
    state, clauses = beliefs.state, beliefs.weighted.clauses
    totals, pulls = state.totals.astype(float), state.pulls.reshape(-1, BLOCK).astype(float)
    finish(beliefs.sweep(0.3, 0.1))

    sums = state.momenta.astype(float)
    for m, literals in enumerate(np.split(clauses.literals, clauses.starts[1:-1])):
        support, against = totals[literals] - pulls[: len(literals), m], totals[literals ^ 1]
        held = 1 - SLACK * np.exp(-against)
        false = held / (held + np.exp(support - against))
        penalty = 1 - np.exp(-state.weights.flat[m] / 0.3)
        expected = -np.log(1 - penalty * false.prod() / false)
        found = state.pulls.reshape(-1, BLOCK)[: len(literals), m]
        assert found == pytest.approx(expected, rel=1e-3, abs=1e-5)
        sums[literals] += found
    assert state.totals[:-2] == pytest.approx(sums, abs=1e-4)


@pytest.mark.parametrize(("k", "ratio"), [(3, 5), (3, 30), (4, 14), (5, 30)])
def test_it_gets_deeper_than_sa_does_in_twice_the_sweeps(k, ratio):
    problem = random_problem(4000, ratio, k)
    beliefs = beliefs_of(problem)
    finish(anneal(beliefs, np.linspace(0, 1, 60)))
    assert beliefs.best_score == beliefs.weighted.score(beliefs.best)
    assert beliefs.best_score.cost < solver.solve(problem, algorithm="sa", sweeps=120, seed=1).cost


def test_it_suits_only_random_problems_that_are_large_for_their_time():
    problem = random_problem(20_000, 5)
    assert suits_beliefs(WeightedClauses.of(problem), 1)
    assert not suits_beliefs(WeightedClauses.of(problem), 60)
    assert not suits_beliefs(WeightedClauses.of(random_problem(20_000, 3)), 1)
    problem.weights[0] = HARD
    assert not suits_beliefs(WeightedClauses.of(problem), 1)
    edges = np.random.default_rng(1).integers(1, 20_000, (50_000, 2))
    cut = weighted(soft=[(1, each) for each in np.r_[edges, -edges].tolist()])
    assert not suits_beliefs(WeightedClauses.of(cut), 1)


@pytest.mark.parametrize("as_cnf", [False, True])
def test_auto_anneals_beliefs_on_a_large_random_problem(as_cnf):
    problem = random_problem(80_000, 5)
    problem = problem.formula if as_cnf else problem
    cancel = Event()

    def stop_once_it_is_deep(progress):
        if progress.best is not None and progress.best + (progress.cost or 0) < 2_800:
            cancel.set()

    parameters = parse_parameters(problem.kind, 80_000, {"seed": 1, "time_limit": 60})
    result = solving.run(problem, parameters, on_progress=stop_once_it_is_deep, cancel=cancel)
    assert (result.engine, result.stop) == ("cavity", "cancelled")
    assert b"cavity" in result.trace["engine"]
