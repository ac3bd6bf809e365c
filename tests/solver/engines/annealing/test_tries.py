"""Whole searches by `inn` and `ann`: the schedule, tries, threads and weights."""

from itertools import groupby, product

import numpy as np
import pytest

import solver
from solver.check import assignments as check
from solver.engines.annealing.binary import tries
from solver.errors import InputError
from solver.generate import uniform
from solver.problems import HARD, Formula, WeightedFormula
from tests.support.annealing import mixed

HOPELESS = uniform(100, 6.0)

either_method = pytest.mark.parametrize("algorithm", ["inn", "ann"])


def solve(problem, algorithm="inn", **parameters):
    return solver.solve(problem, algorithm=algorithm, seed=1, trace=True, **parameters)


def by_temperature(trace):
    return [list(rows) for _, rows in groupby(trace, lambda row: row["temperature"])]


@pytest.mark.parametrize(("algorithm", "t_end"), [("inn", 0.5), ("ann", 0.1)])
def test_the_default_schedule_is_the_papers(algorithm, t_end):
    result = solve(HOPELESS, algorithm)
    steps = by_temperature(result.trace)
    temperatures = [rows[0]["temperature"] for rows in steps]
    assert temperatures == pytest.approx(3.0 * 0.99 ** np.arange(len(steps)))
    assert temperatures[-1] >= t_end > 0.99 * temperatures[-1]
    for *unsettled, last in steps:
        assert all(row["max_change"] >= 0.01 for row in unsettled)
        assert last["max_change"] < 0.01 or len(unsettled) == 9
    assert (result.stop, result.sweeps) == ("exhausted", len(result.trace))
    assert result.unsatisfied == result.trace["unsatisfied"].min() == result.trace["best"][-1]


def test_every_parameter_of_the_schedule_counts():
    trace = solve(HOPELESS, t_start=8, t_end=1, cooling=0.5, max_sweeps=3, tolerance=0).trace
    assert trace["temperature"].tolist() == [8] * 3 + [4] * 3 + [2] * 3 + [1] * 3


@either_method
def test_a_cold_start_is_warmed_until_saturation_is_low(algorithm):
    trace = solve(HOPELESS, algorithm, t_start=0.8).trace
    peak = trace["temperature"].argmax()
    assert trace["temperature"][0] == 0.8 < trace["temperature"][peak]
    assert trace["saturation"][peak] < 0.1 <= trace["saturation"][peak - 1]


def test_the_warm_up_ends_though_unit_clauses_stay_saturated():
    result = solve(Formula.of([*HOPELESS, *([each] for each in range(1, 50))]))
    assert result.stop == "exhausted"
    assert 3 < result.trace["temperature"].max() < 100


def test_saturation_can_end_a_try_but_not_while_every_neuron_is_redundant():
    balanced = Formula.of(list(product([1, -1], [2, -2], [3, -3])))
    assert len(solve(balanced, stop_when_saturated=True).trace) == len(solve(balanced).trace)
    early = solve(HOPELESS, t_end=0.001, stop_when_saturated=True).trace
    assert early["temperature"][-1] > 0.01
    assert early["saturation"][-1] > 0.8


def test_symmetry_is_broken():
    ring = [[sign * i, sign * (i % 60 + 1)] for i in range(1, 61) for sign in (1, -1)]
    assert solve(Formula.of(ring), "ann", t_start=50).unsatisfied < 20


@pytest.mark.parametrize(
    "parameters", [{"t_start": 1, "t_end": 2}, {"t_start": 0.2}, {"cooling": 1}, {"t_end": 0}]
)
def test_a_schedule_that_would_never_end_is_refused(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        solve(HOPELESS, **parameters)


@either_method
def test_extreme_temperatures_give_no_nan(algorithm):
    trace = solve(HOPELESS, algorithm, t_start=1e300, t_end=1e-300, cooling=1e-20).trace
    assert not np.isnan([trace[name] for name in ("energy", "entropy", "max_change")]).any()
    assert trace["saturation"][-1] > 0.5


@pytest.mark.parametrize(("count", "threads"), [(1, 3), (2, 1), (17, 1), (40, 1), (35, 3)])
def test_exactly_the_tries_asked_for_are_made(count, threads):
    four_sweeps = {"t_start": 9, "t_end": 9, "max_sweeps": 4, "tolerance": 0}
    result = solve(HOPELESS, tries=count, threads=threads, **four_sweeps)
    assert result.sweeps == 4 * count
    assert result.trace["try"][0] == 1


def test_tries_go_one_at_a_time_where_lanes_would_take_too_much_memory(monkeypatch):
    monkeypatch.setattr(tries, "MAX_TABLE_BYTES", 0)
    assert set(solve(HOPELESS, tries=3, cooling=0.5).trace["try"]) == {1, 2, 3}


@either_method
def test_more_tries_leave_fewer_clauses_broken(algorithm):
    formulas = [uniform(150, 4.4, seed=seed) for seed in range(8)]
    one, many = ([solve(each, algorithm, tries=n) for each in formulas] for n in (1, 16))
    assert sum(each.unsatisfied for each in many) <= 0.8 * sum(each.unsatisfied for each in one)
    assert [each.trace["best"][-1] for each in many] == [each.unsatisfied for each in many]


def test_a_cold_start_from_initial_stays_near_it():
    good = solve(HOPELESS, tries=16)
    trace = solve(HOPELESS, "ann", initial=good.assignment, t_start=0.1).trace
    assert set(trace["temperature"]) == {0.1}
    assert trace["unsatisfied"][0] <= good.unsatisfied


@either_method
def test_the_scale_of_the_weights_does_not_matter(algorithm):
    weights = np.random.default_rng(0).integers(1, 30, HOPELESS.clauses)
    small, large = (solve(WeightedFormula(HOPELESS, weights << n), algorithm) for n in (0, 48))
    assert large.assignment.tolist() == small.assignment.tolist()
    assert large.cost == small.cost << 48 == large.trace["best_cost"][-1]
    blind = solve(HOPELESS, algorithm).assignment > 0
    assert small.cost < check.score(WeightedFormula(HOPELESS, weights), blind).cost


@either_method
def test_hard_clauses_come_before_any_soft_weight(algorithm):
    hard, soft = mixed(60, {3: 2}), mixed(60, {1: 1, 2: 4}, seed=1)
    weights = np.array([HARD] * hard.clauses + [10**15] * soft.clauses)
    assert solve(WeightedFormula(Formula.of([*hard, *soft]), weights), algorithm).unsatisfied == 0


def test_an_empty_soft_clause_is_a_cost_that_nothing_can_avoid():
    result = solve(WeightedFormula(Formula.of([[], [1, 2], [-1]]), np.array([7, HARD, 2])))
    assert (result.status, result.cost) == ("OPTIMUM", 7)
