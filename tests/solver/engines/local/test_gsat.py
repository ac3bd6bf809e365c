"""GSAT's kernel, held against gains recounted from scratch."""

from collections import Counter

import numpy as np
import pytest

import solver
from solver.engines.local.gsat import Landscape, _flip_many
from solver.engines.local.walk.walker import Walker
from solver.generate import uniform
from solver.layouts.clauses import find_occurrences, normalise
from solver.problems import Formula
from tests.support.annealing import mixed

HOPELESS = mixed(20, {1: 0.2, 2: 1, 3: 5, 6: 2})


def broken_clauses(formula, values):
    return [c for c in formula if not any(values[abs(each) - 1] == (each > 0) for each in c)]


def gains(formula, values):
    flipped = values ^ np.eye(len(values), dtype=np.uint8)
    now = len(broken_clauses(formula, values))
    return np.array([now - len(broken_clauses(formula, each)) for each in flipped])


def flipper(formula, values, seed):
    """A function that makes one flip of `values`, and says which variable it was."""
    clauses = normalise(formula)
    walker = Walker.at(values, clauses, np.random.default_rng(seed))
    landscape = Landscape.at(values, clauses, find_occurrences(clauses))

    def flip(walk_probability):
        before = values.copy()
        _flip_many(landscape, walker, walk_probability, 1, 1e9)
        assert landscape.broken[0] == len(broken_clauses(formula, values))
        (variable,) = np.flatnonzero(values != before)
        return variable

    return flip


def test_a_greedy_flip_gains_the_most_and_a_walk_mends_a_clause():
    values = np.zeros(HOPELESS.variables, np.uint8)
    flip = flipper(HOPELESS, values, 0)
    for _ in range(40):
        expected = gains(HOPELESS, values)
        assert expected[flip(0.0)] == expected.max()
        suspects = {abs(each) - 1 for clause in broken_clauses(HOPELESS, values) for each in clause}
        assert flip(1.0) in suspects


def test_the_best_flip_is_taken_even_at_a_loss():
    formula = Formula.of([[1], [-1], [-1], [-1], [-2], [-2], [-2]])
    assert flipper(formula, np.zeros(2, np.uint8), 0)(0.0) == 0


def test_a_variable_that_decides_every_clause_stays_in_the_ranking():
    flip = flipper(Formula.of([[1], [-1]] * 5), np.zeros(1, np.uint8), 0)
    assert [flip(0.0), flip(1.0), flip(0.0)] == [0, 0, 0]


@pytest.mark.parametrize(("walk_probability", "candidates"), [(0.0, {0, 1}), (1.0, {0, 1, 2, 3})])
def test_candidates_are_equally_likely(walk_probability, candidates):
    formula = Formula.of([[1, 2, 3], [1, 2, 4], [-5]])
    flips = (flipper(formula, np.zeros(5, np.uint8), seed)(walk_probability) for seed in range(400))
    counts = Counter(flips)
    assert set(counts) == candidates
    assert list(counts.values()) == pytest.approx([400 / len(counts)] * len(counts), rel=0.25)


@pytest.mark.parametrize("threads", [1, 2])
def test_each_try_makes_its_flips_and_no_more(threads):
    settings = {"tries": 3, "flips_per_variable": 7, "threads": threads, "trace": True}
    result = solver.solve(uniform(100, 6), algorithm="gsat", seed=1, **settings)
    assert (result.stop, result.sweeps) == ("exhausted", 21)
    assert result.trace["try"][:14].tolist() == [1] * 7 + [2] * 7
