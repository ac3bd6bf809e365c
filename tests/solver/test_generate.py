from collections import Counter

import numpy as np
import pytest

from solver import generate
from solver.errors import InputError
from solver.generate import satisfiable, uniform
from tests.support import formulas


@pytest.mark.parametrize(("variables", "k"), [(1, 1), (5, 5), (50, 3), (9, 7)])
def test_clauses_have_k_distinct_variables(variables, k):
    formula = uniform(variables, 4, k)
    assert formula.clauses == 4 * variables
    for clause in formula:
        assert len(set(map(abs, clause)) & set(range(1, variables + 1))) == len(clause) == k


def test_every_clause_is_equally_likely():
    counts = Counter(map(tuple, uniform(4, 48_000, 3)))
    assert len(counts) == 4 * 3 * 2 * 2**3
    assert list(counts.values()) == pytest.approx([1000] * len(counts), rel=0.13)


def test_the_seed_fixes_the_formula():
    first, again, other = (uniform(50, 4.2, seed=seed).literals for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("arguments", [(2, 4, 3), (5, -1), (5, np.nan), (5, 1e12), (2**31, 0)])
def test_what_cannot_be_made_is_refused(arguments):
    with pytest.raises(InputError):
        uniform(*arguments)


def test_the_filter_passes_over_only_unsatisfiable_formulas():
    kept = []
    for seed in range(6):
        first, chosen = uniform(8, 5.5, seed=seed), satisfiable(8, 5.5, seed=seed)
        assert formulas.satisfiable(chosen)
        kept.append(list(first) == list(chosen))
        assert kept[-1] == formulas.satisfiable(first)
    assert set(kept) == {True, False}


def test_the_filter_gives_up_with_advice(monkeypatch):
    monkeypatch.setattr(generate, "MAX_DRAWS", 2)
    with pytest.raises(InputError, match="lower ratio"):
        satisfiable(5, 100)
    with pytest.raises(InputError, match="neither solved nor refuted"):
        satisfiable(2000, 4.6, time_limit=0.05)
