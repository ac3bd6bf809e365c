"""The mean field of a constraint problem: u_ia = Σ log P(the constraint holds, given i = a) in INN,
and -Σ P(it is broken, given i = a) in ANN.

A table's chance is exact. That of an `all_different` would be a permanent, which is too slow to
compute, so it is treated as a `!=` on each of its pairs.
"""

import math

import numpy as np

from solver.arrays import Int32s
from solver.engines.annealing.potts.neurons import LOG_ZERO, Neurons, add_energy, settle, term
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import nth
from solver.layouts.tables import ALLOWED, DIFFERENT, Tables, count_broken
from solver.problems.score import Score


class ConstraintField:
    minimised = False

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.sizes = tables.sizes
        self.coupling = tables.coupling
        lengths = tables.rows.lengths
        visited = tables.variable_of[tables.rows.items]
        visits = np.bincount(visited, np.repeat(lengths + 20, lengths), len(self.sizes))
        self.ticks = (30 + 20 * self.sizes + visits).astype(float)

    def update(self, neurons: Neurons, first: int, last: int, temperature: float) -> float:
        return _update(self.tables, neurons, first, last, temperature)

    def score(self, values: Int32s) -> Score:
        return Score(count_broken(self.tables, values))

    def energy(self, neurons: Neurons) -> float:
        return _energy(self.tables, neurons)


@kernel
def _update(tables: Tables, neurons: Neurons, first: int, last: int, temperature: float) -> float:
    moved = 0.0
    for variable in range(first, last):
        for a, slot in enumerate(range(neurons.starts[variable], neurons.starts[variable + 1])):
            neurons.fields[a] = _field(tables, neurons, slot)
        moved = max(moved, settle(neurons, variable, temperature))
    return moved


@inline
def _field(tables: Tables, neurons: Neurons, slot: int) -> float:
    rows = nth(tables.rows_with, slot)
    field, matched = 0.0, 0.0
    # An allowed table that has no row with this slot surely breaks.
    without_a_row: int = tables.allowed_tables[tables.variable_of[slot]]
    for at, row in enumerate(rows):
        constraint = tables.constraint_of[row]
        kind = tables.types[constraint]
        if kind == DIFFERENT:
            for other in nth(tables.rows, row):
                field += neurons.repulsions[other] if other != slot else 0
            continue
        matched += _chance(tables, neurons, row, slot)  # A table's rows come together.
        if at + 1 == len(rows) or tables.constraint_of[rows[at + 1]] != constraint:
            field += _table_term(neurons.informed, kind, matched)
            without_a_row -= kind == ALLOWED
            matched = 0.0
    return field + without_a_row * _table_term(neurons.informed, ALLOWED, 0.0)


@inline
def _chance(tables: Tables, neurons: Neurons, row: int, given: int) -> float:
    """The chance that all the slots of a row are chosen, given that one of them is."""
    chance = 1.0
    for slot in nth(tables.rows, row):
        chance *= neurons.chances[slot] if slot != given else 1
    return chance


@inline
def _table_term(informed: bool, kind: int, matched: float) -> float:
    if kind != ALLOWED:
        return term(informed, matched)
    if not informed:
        return matched - 1
    # Not by way of 1 - matched, which would lose the small chances of a tight table.
    return math.log(matched) if matched > 0 else LOG_ZERO


@kernel
def _energy(tables: Tables, neurons: Neurons) -> float:
    energy, holding = 0.0, 1.0
    for constraint, kind in enumerate(tables.types):
        rows = range(tables.first_rows[constraint], tables.first_rows[constraint + 1])
        if kind != DIFFERENT:
            matched = 0.0
            for row in rows:
                matched += _chance(tables, neurons, row, -1)
            energy -= _table_term(neurons.informed, kind, matched)
            continue
        for row in rows:
            slots = nth(tables.rows, row)
            for at, slot in enumerate(slots):
                for other in slots[: at if neurons.chances[slot] else 0]:
                    both = neurons.chances[slot] * neurons.chances[other]
                    energy, holding = add_energy(neurons.informed, energy, holding, both)
    return energy - math.log(holding) if energy < -LOG_ZERO / 2 else math.inf
