"""A start for local search by unit propagation, which gets most of a circuit right at once."""

import numpy as np

from solver.arrays import Int64s, UInt8s, UInt32s, UInt64s
from solver.kernels import random
from solver.kernels.index_set import IndexSet, add, draw, remove
from solver.kernels.jit import kernel
from solver.layouts.clauses import Clauses, Occurrences, clauses_with, literals_of
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD

UNSET = 2


def propagated(
    weighted: WeightedClauses, occurrences: Occurrences, rng: np.random.Generator
) -> UInt8s:
    """Satisfy a hard clause that has one literal left, else a soft one, else guess a variable.

    Guesses go in the order of the variables, since encodings tend to number their inputs first.
    """
    clauses, hard = weighted.clauses, weighted.weights == HARD
    values = np.full(clauses.variables, UNSET, np.uint8)
    left = np.diff(clauses.starts)
    units = IndexSet.where((left == 1) & hard), IndexSet.where((left == 1) & ~hard)
    state = random.new_state(rng)
    _propagate(clauses, occurrences, weighted.weights, left, units, values, state)
    return values


@kernel
def _propagate(
    clauses: Clauses,
    occurrences: Occurrences,
    weights: Int64s,
    left: UInt32s,
    units: tuple[IndexSet, IndexSet],
    values: UInt8s,
    state: UInt64s,
) -> None:
    """`left` counts the unset literals of each clause, and is 0 once the clause is decided."""
    hard_units, soft_units = units
    first_unset = 0
    for _ in range(len(values)):
        while values[first_unset] != UNSET:
            first_unset += 1
        chosen = 2 * first_unset + (1 if random.below(state, 2) else 0)
        urgent = hard_units if hard_units.size[0] else soft_units
        if urgent.size[0]:
            for literal in literals_of(clauses, draw(urgent, state)):
                if values[literal >> 1] == UNSET:
                    chosen = literal
        values[chosen >> 1] = 1 - (chosen & 1)
        for literal in (chosen, chosen ^ 1):
            for m in clauses_with(occurrences, literal):
                group = hard_units if weights[m] == HARD else soft_units
                if left[m] == 1:
                    remove(group, m)
                left[m] = 0 if literal == chosen or left[m] == 0 else left[m] - 1
                if left[m] == 1:
                    add(group, m)
