"""`dolls`: branch and bound on a small spin glass, by Russian doll search.

Spins are set in order. The bonds among the last k have a least energy, which is found for each k
in turn, and bounds every later search once only those k are left.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, UInt8s, Values
from solver.kernels.jit import kernel
from solver.layouts.glass import Glass, cost_of, is_exact
from solver.problems import Quadratic
from solver.run.run import Run
from solver.run.search import SLICE, Search

NAME = "dolls"
MAX_VARIABLES = 1000  # The tables grow with the square.
TICKS_PER_NODE, TICKS_PER_LEAF = 20, 30_000
EXHAUSTED, PAUSED, LEAF = 0, 1, 2


class Tree(NamedTuple):
    """A depth-first search that can be paused. Arrays go by depth."""

    bonds: Float64s
    least: Float64s  # The least energy of the bonds among the spins from this one on.
    fields: Float64s  # On each spin, from its own field and the spins above this depth.
    energies: Float64s  # Of the spins above this depth.
    branches: Int64s  # How many of the spin's two values are to be tried.
    tried: Int64s
    values: UInt8s
    depth: Int64s

    @classmethod
    def of(cls, bonds: Float64s) -> Self:
        count = len(bonds)
        tables = np.zeros(count + 1), np.zeros((count + 1, count)), np.zeros(count + 1)
        branches, tried = np.full(count, 2), np.zeros(count + 1, np.int64)
        return cls(
            bonds, *tables, branches, tried, np.zeros(count, np.uint8), np.zeros(1, np.int64)
        )


def prove(problem: Quadratic, run: Run) -> Search:
    """Find the optimum and prove it."""

    def offer(values: UInt8s) -> None:
        run.offer(NAME, values, 0, cost_of(problem, values))

    offer(np.zeros(problem.variables, np.uint8))
    yield from below(problem, run.best_values, offer)
    run.bound(NAME, run.findings.best_cost or 0)
    run.mark(NAME)


def below(
    problem: Quadratic,
    rival: Callable[[], Values | None],
    found: Callable[[UInt8s], None],
    varied: Int64s | None = None,
) -> Search:
    """Pass on every assignment that costs less than the one that `rival` gives, and perhaps more.

    The rival may get cheaper along the way. A variable that is in no term takes only one value,
    unless it is among `varied`.
    """
    glass, count = Glass.of(problem), problem.variables
    # Where sums are rounded, whatever comes near the rival has to be looked at.
    margin = -0.5 if is_exact(problem) else 4.0 * (problem.clauses + count**2)
    matrix = glass.matrix()
    order = _order(np.abs(matrix), np.abs(glass.fields))
    tree = Tree.of(np.ascontiguousarray(matrix[np.ix_(order, order)]))
    for first in reversed(range(count - 1)):
        yield from _find_least(tree, first)

    matters = np.zeros(count, bool)
    matters[problem.pairs[problem.coefficients != 0]] = True
    if varied is not None:
        matters[varied] = True
    matters[problem.clamped.variables] = False
    tree.fields[0], tree.energies[0] = glass.fields[order], glass.constant
    tree.branches[:] = 1 + matters[order]

    def ceiling() -> float:
        values = rival()
        return np.inf if values is None else glass.energy(values.astype(np.uint8)) + margin

    yield from _leaves(tree, 0, ceiling, lambda: found(tree.values[np.argsort(order)]))


def _order(sizes: Float64s, fields: Float64s) -> Int64s:
    """Each spin is the one that is most strongly tied to those before it."""
    ties, order = fields + sizes.sum(axis=1) / max(len(sizes), 1), np.empty(len(sizes), np.int64)
    for place in range(len(sizes)):
        order[place] = chosen = ties.argmax()
        ties += sizes[chosen]
        ties[chosen] = -np.inf
    return order


def _find_least(tree: Tree, first: int) -> Search:
    """A mirror image has the same energy, so the first spin takes one value."""
    tree.fields[first], tree.energies[first], tree.branches[first] = 0, 0, 1
    least = tree.least[first + 1]  # One of its two values adds nothing to the last optimum.

    def note() -> None:
        nonlocal least
        least = tree.energies[-1]

    yield from _leaves(tree, first, lambda: least, note)
    tree.least[first], tree.branches[first] = least, 2


def _leaves(
    tree: Tree, root: int, ceiling: Callable[[], float], found: Callable[[], None]
) -> Search:
    per_node = TICKS_PER_NODE + len(tree.bonds)
    tree.depth[0], tree.tried[root] = root, 0
    while True:
        outcome, nodes = _descend(tree, root, float(ceiling()), int(SLICE / 10 / per_node))
        if outcome == LEAF:
            found()
        yield TICKS_PER_LEAF + nodes * per_node
        if outcome == EXHAUSTED:
            return


@kernel
def _descend(tree: Tree, root: int, ceiling: float, most_nodes: int) -> tuple[int, int]:
    """Search on until an assignment has an energy under `ceiling`. Also counts the nodes."""
    count, depth = len(tree.bonds), tree.depth[0]
    for nodes in range(most_nodes):
        while depth >= root and (depth == count or tree.tried[depth] == tree.branches[depth]):
            depth -= 1
        if depth < root:
            return EXHAUSTED, nodes
        above, here, bonds = tree.fields[depth], tree.fields[depth + 1], tree.bonds[depth]
        tree.values[depth] = (above[depth] < 0) ^ (tree.tried[depth] == 1)
        tree.tried[depth] += 1
        spin, pulls = 2.0 * tree.values[depth] - 1.0, 0.0
        for j in range(np.uint64(depth + 1), np.uint64(count)):
            here[j] = above[j] + spin * bonds[j]
            pulls += abs(here[j])
        energy = tree.energies[depth] + spin * above[depth]
        if energy - pulls + tree.least[depth + 1] < ceiling:
            depth += 1
            tree.energies[depth], tree.tried[depth], tree.depth[0] = energy, 0, depth
            if depth == count:
                return LEAF, nodes
    tree.depth[0] = depth
    return PAUSED, most_nodes
