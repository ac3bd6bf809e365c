from collections import Counter

import numpy as np
import pytest

from solver.engines.local.walk.bitsets import BitsetLayout
from solver.engines.local.walk.engine import choose_layout
from solver.engines.local.walk.lists import MAX_CACHED_CLAUSES, ListLayout
from solver.engines.local.walk.walker import BEST, Walker
from solver.generate import uniform
from solver.layouts.clauses import normalise
from solver.problems.formula import as_literals
from tests.support.formulas import broken, ragged

layouts = pytest.mark.parametrize("layout", [BitsetLayout, ListLayout])


def chances_of_each_flip(formula, values, f):
    """probSAT as it is published."""
    true = set(as_literals(values).tolist())
    clauses = [set(clause) for clause in formula]
    unsatisfied = [clause for clause in clauses if not clause & true]
    chances = Counter()
    for clause in unsatisfied:
        weights = {x: f(sum(other & true == {-x} for other in clauses)) for x in clause}
        for literal, weight in weights.items():
            chances[abs(literal) - 1] += weight / sum(weights.values()) / len(unsatisfied)
    return np.array([chances[variable] for variable in range(formula.variables)])


@layouts
@pytest.mark.parametrize(
    ("k", "ratio", "f"), [(3, 5, lambda b: (0.9 + b) ** -2.06), (5, 50, lambda b: 3.7**-b)]
)
def test_a_flip_is_drawn_as_probsat_draws_it(layout, k, ratio, f):
    formula, rng, draws = uniform(14, ratio, k, seed=1), np.random.default_rng(1), 1500
    clauses, start = normalise(formula), rng.integers(2, size=14, dtype=np.uint8)
    flips = np.zeros(14)
    for _ in range(draws):
        walker = Walker.at(start.copy(), clauses, rng)
        layout.at(walker.values, clauses).walk(walker, 1.0)
        flips += walker.values != start
    assert flips.sum() == draws
    expected = draws * chances_of_each_flip(formula, start, f)
    assert (np.abs(flips - expected) <= 4 * np.sqrt(expected) + 1).all()


@layouts
@pytest.mark.parametrize("formula", [ragged(80, 1500, seed=1, longest=7), uniform(40, 120, 7, 1)])
def test_kept_counts_match_a_recount(layout, formula):
    clauses, rng = normalise(formula), np.random.default_rng(2)
    walker = Walker.at(np.zeros(formula.variables, np.uint8), clauses, rng)
    kept = layout.at(walker.values, clauses)
    kept.walk(walker, 1e6)
    fresh = layout.at(walker.values, clauses)
    for name in (
        ("true_counts", "breaks") if layout is ListLayout else ("critical", "broken", "fours")
    ):
        assert np.array_equal(getattr(kept, name), getattr(fresh, name))
    assert walker.tally[BEST] == broken(formula, as_literals(walker.trail.best))


def test_looking_ahead_keeps_the_counts_of_a_large_formula_right():
    test_kept_counts_match_a_recount(ListLayout, uniform(MAX_CACHED_CLAUSES // 4, 4.3, seed=1))


def test_bitsets_are_kept_for_small_formulas_with_short_clauses():
    assert choose_layout(normalise(uniform(200, 21, 5, seed=1))) is BitsetLayout
    assert choose_layout(normalise(uniform(20_000, 4, 3, seed=1))) is ListLayout
    assert choose_layout(normalise(uniform(30, 20, 8, seed=1))) is ListLayout
