from itertools import product

import numpy as np
import pytest

from solver.check.cubes import covers_everything

LEAVES = [(1, 2), (1, -2, 3), (1, -2, -3), (-1, 3), (-1, -3)]


@pytest.mark.parametrize("cubes", [[()], [(5,), (-5,)], LEAVES, [*LEAVES, (1, 4)]])
def test_the_leaves_of_a_tree_cover_everything(cubes):
    assert covers_everything(cubes)


@pytest.mark.parametrize("lost", LEAVES)
def test_no_leaf_can_be_spared_or_stood_in_for(lost):
    rest = [cube for cube in LEAVES if cube != lost]
    assert not covers_everything(rest * 2)


@pytest.mark.parametrize("cubes", [[], [(1,), (-2,)], [(1, 2), (-1, -2)], [(1, 2), (1, -2)]])
def test_a_gap_is_found(cubes):
    assert not covers_everything(cubes)


def test_whatever_passes_does_cover_every_assignment():
    rng, passed = np.random.default_rng(1), 0
    for _ in range(500):
        cubes = [rng.choice([1, -1, 2, -2], rng.integers(1, 4)).tolist() for _ in range(6)]
        if covers_everything(cubes):
            passed += 1
            for assignment in product([1, -1], [2, -2]):
                assert any(set(cube) <= set(assignment) for cube in cubes)
    assert 50 < passed < 450
