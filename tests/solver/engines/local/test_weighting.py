import numpy as np
import pytest

from solver.engines.local.weighting.flips import State, advance
from solver.engines.local.weighting.tournament import ALL_SOFT, WITH_HARD_CLAUSES
from solver.layouts.clauses import find_occurrences
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.formula import as_literals
from solver.problems.trace import new_rows
from tests.support.maxsat import feasible, optimum, recount

STYLES = WITH_HARD_CLAUSES + ALL_SOFT


def begin(problem, style):
    weighted, rng = WeightedClauses.of(problem), np.random.default_rng(1)
    values = rng.integers(2, size=problem.variables, dtype=np.uint8)
    return State.at(weighted, find_occurrences(weighted.clauses), values, style, rng)


def broken_under(values, clauses):
    true = values[clauses.literals >> 1] != clauses.literals & 1
    return ~np.logical_or.reduceat(true, clauses.starts[:-1].astype(int))


def members(group):
    return sorted(group.members[: group.size[0]])


@pytest.mark.parametrize("style", STYLES)
def test_running_totals_match_a_recount(style):
    problem = feasible(200, seed=1, heaviest=2**52)
    state = begin(problem, style)
    landscape = state.landscape
    for budget in (0, 1, 1e4, 1e6, 1e7):
        advance(state, new_rows(1000), float(budget))
        broken = broken_under(landscape.values, landscape.clauses)
        gains = [
            landscape.penalties[broken].sum()
            - landscape.penalties[broken_under(landscape.values ^ one, landscape.clauses)].sum()
            for one in np.eye(problem.variables, dtype=np.uint8)
        ]
        assert landscape.gains.tolist() == gains
        assert members(landscape.gainful) == np.flatnonzero(np.array(gains) > 0).tolist()
        hard = landscape.weights == HARD
        assert members(landscape.broken_hard) == np.flatnonzero(broken & hard).tolist()
        assert members(landscape.broken_soft) == np.flatnonzero(broken & ~hard).tolist()
        assert landscape.cost[0] == recount(problem, as_literals(landscape.values))[1]
        assert state.best == recount(problem, as_literals(state.trail.best))
    assert (landscape.penalties != state.first_penalties).any()


@pytest.mark.parametrize("style", [style for style in STYLES if style.power == 1])
def test_a_style_true_to_the_weights_finds_the_optimum_of_small_problems(style):
    for seed in range(5):
        problem = feasible(10, seed)
        state = begin(problem, style)
        advance(state, new_rows(2000), 1e9)
        assert state.best == (0, optimum(problem))


def test_a_sweep_is_a_flip_for_each_variable_however_it_is_sliced():
    state = begin(feasible(30, seed=1), WITH_HARD_CLAUSES[0])
    sweeps = [advance(state, new_rows(5), 1.0)[0] for _ in range(90)]
    assert np.flatnonzero(sweeps).tolist() == [29, 59, 89]
