"""Branch and bound on the small components of a MaxSAT problem, thousands of them in a slice."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt8s, UInt32s
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import Lists, nth
from solver.layouts.clauses import literals_of
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.run.search import SLICE, Computing

NAME = "branch"
MAX_VARIABLES = 40
MAX_VISITS = 100_000  # Of clauses, for one component. Past this, cores would have been quicker.
PER_VISIT = 8  # Ticks.
NO_COST = -1


class Tree(NamedTuple):
    members: Lists  # The variables of each component, in rising order.
    ending: Lists  # For each variable, the clauses in which it is the highest.
    values: UInt8s
    best: UInt8s
    costs: Int64s  # At each depth.
    solved: NDArray[np.bool_]


def solve(
    weighted: WeightedClauses, roots: UInt32s, values: UInt8s
) -> Computing[NDArray[np.bool_]]:
    """Write the optimum of each easy component into `values`, and mark their variables.

    A component that has no solution is left for a complete solver to refute.
    """
    clauses, count = weighted.clauses, len(roots)
    highest = np.maximum.reduceat(clauses.literals, clauses.starts[:-1].astype(np.int64)) >> 1
    tree = Tree(
        Lists.grouped(roots, np.arange(count, dtype=np.uint32), count),
        Lists.grouped(highest.astype(np.uint32), np.arange(len(highest), dtype=np.uint32), count),
        values.copy(),
        values.copy(),
        np.zeros(MAX_VARIABLES + 1, np.int64),
        np.zeros(count, bool),
    )
    root = 0
    while root < count:
        root, visits = _solve_from(weighted, tree, root, int(SLICE / PER_VISIT))
        yield PER_VISIT * visits
    solved = tree.solved[roots]
    values[solved] = tree.best[solved]
    return solved


@inline
def _added_cost(weighted: WeightedClauses, tree: Tree, variable: int) -> int:
    cost = 0
    for clause in nth(tree.ending, variable):
        holds = False
        for literal in literals_of(weighted.clauses, clause):
            holds |= tree.values[literal >> 1] != literal & 1
        if not holds:
            if weighted.weights[clause] == HARD:
                return NO_COST
            cost += weighted.weights[clause]
    return cost


@kernel
def _solve_from(weighted: WeightedClauses, tree: Tree, root: int, budget: int) -> tuple[int, int]:
    """Returns the component to go on with, and the visits made."""
    values, costs, visits = tree.values, tree.costs, 0
    while root < len(values) and visits < budget:
        variables = nth(tree.members, root)
        least, end = NO_COST, visits + MAX_VISITS
        depth = 0 if 0 < len(variables) <= MAX_VARIABLES else -1
        flipped = 0  # A bit for each depth at which the second value is being tried.
        while depth >= 0 and visits < end:
            added = _added_cost(weighted, tree, variables[depth])
            visits += 1 + len(nth(tree.ending, variables[depth]))
            if added != NO_COST and (least == NO_COST or costs[depth] + added < least):
                costs[depth + 1] = costs[depth] + added
                if depth + 1 < len(variables):
                    depth += 1
                    continue
                least = costs[depth + 1]
                for variable in variables:
                    tree.best[variable] = values[variable]
            while depth >= 0 and flipped >> depth & 1:
                flipped ^= 1 << depth
                depth -= 1
            if depth >= 0:
                flipped |= 1 << depth
                values[variables[depth]] ^= 1
        tree.solved[root] = depth < 0 and least != NO_COST
        root += 1
    return root, visits
