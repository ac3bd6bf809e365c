import random

import pytest

from solver.check.cubes import covers_everything
from solver.run.cubes import tree as rule
from solver.run.cubes.tree import Begin, Leave, Report, Take, Tree

A, B, C = (0, 0), (0, 1), (1, 0)


def tree_of(*events, keep_whole=False):
    tree = Tree()
    for event in (Begin("formula", keep_whole), *events):
        tree.apply(event)
    return tree


def split_on(variable):
    return (variable,), (-variable,)


def test_a_solver_stays_near_its_last_cube_and_another_takes_the_shortest():
    tree = tree_of(Take(A), Report(A, (), split_on(1)), Take(A))
    for event in (Report(A, (-1,), split_on(2)), Take(A), Take(B), Take(C), Take((2, 0))):
        tree.apply(event)
    assert tree.leases == {A: (-1, -2), B: (1,), C: (-1, 2)}


def test_the_cubes_of_a_shard_that_left_are_handed_out_again():
    tree = tree_of(Take(A), Report(A, (), split_on(1)), Take(A), Take(B), Leave(0))
    tree.apply(Report(A, (-1,)))  # It comes too late.
    solved = []
    while tree.has_work_for(C):
        tree.apply(Take(C))
        solved.append(tree.leases[C])
        assert not tree.finished
        tree.apply(Report(C, solved[-1]))
    assert tree.finished
    assert sorted(solved) == sorted(tree.refuted) == [(-1,), (1,)]


@pytest.mark.parametrize("seed", range(20))
def test_a_tree_is_finished_just_when_it_is_covered_whatever_is_repeated(seed):
    rng, tree, posted = random.Random(seed), tree_of(), [Take(A)]
    while not tree.finished:
        assert not covers_everything(tree.refuted)
        solver = rng.choice([A, B, C])
        if (cube := tree.leases.get(solver)) is None:
            event = Take(solver)
        else:
            splits = rng.random() > len(cube) / 7
            event = Report(solver, cube, split_on(len(cube) + 1) if splits else ())
        posted.append(rng.choice([event, event, rng.choice(posted), Leave(*solver)]))
        tree.apply(posted[-1])
    assert covers_everything(tree.refuted)
    assert tree.pace.share_refuted == 1


def test_one_solver_keeps_the_whole_formula_and_another_takes_over_from_it():
    tree = tree_of(Take(C), Take(A), Take(B), keep_whole=True)
    assert (tree.whole_solver, tree.leases) == (C, {A: ()})
    tree.apply(Leave(1))
    tree.apply(Take(B))
    assert tree.whole_solver == B


def refute(tree, cubes, depth):
    """Has A refute so many cubes of this depth."""
    while cubes:
        tree.apply(Take(A))
        cube = tree.leases[A]
        tree.apply(Report(A, cube, split_on(len(cube) + 1) if len(cube) < depth else ()))
        cubes -= len(cube) >= depth


def test_the_whole_solver_helps_with_cubes_that_go_steadily_and_leaves_if_they_stall():
    tree = tree_of(Take(B), keep_whole=True)
    refute(tree, 20, depth=8)
    assert tree.wants_whole(B)
    refute(tree, 20, depth=8)
    tree.apply(Take(B))
    assert (tree.whole_solver, B in tree.leases) == (None, True)
    tree.apply(Report(B, tree.leases[B], split_on(99)))
    while not tree.wants_whole(B):
        refute(tree, 1, depth=20)
    assert len(tree.refuted) < 100
    tree.apply(Take(B))
    refute(tree, 120, depth=8)
    assert (tree.whole_solver, tree.wants_whole(B)) == (B, True)


def test_among_many_solvers_one_keeps_the_whole_formula_however_the_cubes_go():
    tree = tree_of(Take(B), keep_whole=True)
    refute(tree, 1, depth=8)
    for shard in 1, 2:
        tree.apply(Take((shard, 0)))
    refute(tree, 40, depth=8)
    assert tree.pace.is_steady
    assert tree.wants_whole(B)


def test_cubes_get_longer_to_run_as_the_tree_grows():
    many = tuple((n,) for n in range(2 * rule.CUBES_PER_DOUBLING))
    assert tree_of(Take(A), Report(A, (), many)).conflicts == 4 * tree_of().conflicts
