"""Parity constraints that are spelt out as clauses, solved by Gaussian elimination.

Clause learning needs exponential time for some of these systems, and local search has no slope
to follow in them.
"""

from collections.abc import Iterator

import numpy as np

from solver.layouts.clauses import Clauses, count_broken
from solver.run.run import Run
from solver.run.search import SLICE, Search

LONGEST = 8  # A parity of k variables takes 2^(k - 1) clauses.
MAX_LITERALS, MAX_VARIABLES = 500_000, 20_000  # Elimination is cubic.
PER_PARITY = 5_000  # Ticks.


def find_parities(clauses: Clauses) -> Iterator[tuple[list[int], int]]:
    """Each set of variables that the clauses hold to an even (0) or odd (1) number of trues."""
    lengths, firsts = np.diff(clauses.starts), clauses.starts[:-1].astype(np.int64)
    # Sorting rows is slow, so a hash of their variables first rules most clauses out.
    keys = np.random.default_rng(0).integers(2**62, size=clauses.variables)
    hashes = np.add.reduceat(keys[clauses.literals >> 1], firsts)
    hashes += np.add.reduceat(clauses.literals & 1, firsts, dtype=np.int64) & 1
    _, kinds, counts = np.unique(hashes, return_inverse=True, return_counts=True)
    alike = counts[kinds]
    for k in range(2, LONGEST + 1):
        chosen = firsts[(lengths == k) & (alike >= 2 ** (k - 1))]
        distinct = np.unique(np.sort(clauses.literals[chosen[:, None] + np.arange(k)]), axis=0)
        # A clause forbids one assignment: the one whose true variables it holds negated.
        forbidden = np.column_stack([distinct >> 1, (distinct & 1).sum(axis=1) & 1])
        groups, sizes = np.unique(forbidden, axis=0, return_counts=True)
        for *variables, parity in groups[sizes == 2 ** (k - 1)].tolist():
            yield variables, 1 - parity


def eliminate(clauses: Clauses, run: Run) -> Search:
    """Refute the formula if its parities add up to 0 = 1; otherwise offer a solution of them."""
    if len(clauses.literals) > MAX_LITERALS or clauses.variables > MAX_VARIABLES:
        return
    # An equation is an integer: bit 0 is its right-hand side, and bit i + 1 is variable i.
    pivots: dict[int, int] = {}
    ticks = 50 * len(clauses.literals)
    for variables, parity in find_parities(clauses):
        ticks += PER_PARITY
        equation = sum(2 << variable for variable in variables) | parity
        while (top := equation.bit_length()) in pivots:
            equation ^= pivots[top]
            ticks += 100 + top // 30
        if equation == 1:
            run.refute("parity")
            run.mark("parity")
            return
        if equation:
            pivots[top] = equation
        if ticks >= SLICE / 4:
            yield ticks
            ticks = 0
    solution = 1
    for top in sorted(pivots):
        solution |= ((pivots[top] & solution).bit_count() & 1) << (top - 1)
    values = np.array([solution >> (i + 1) & 1 for i in range(clauses.variables)], np.uint8)
    run.offer("parity", values, count_broken(clauses, values))
    run.mark("parity")
    yield ticks
