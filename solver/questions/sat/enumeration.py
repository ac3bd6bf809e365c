"""List the models of an encoding: each one that is found is then forbidden by a new clause."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Int32s, UInt8s, Values
from solver.engines.exact.cadical import Cadical
from solver.engines.exact.children.maxsat.objective import Objective
from solver.kernels.lists import starts_of
from solver.layouts.clauses import count_true, find_occurrences, normalise
from solver.problems import Formula
from solver.questions.sat.cheapest import cheapest
from solver.reductions.encodings.base import Encoding
from solver.run.search import Search

CONFLICTS = 20_000  # For one call.
MAX_MODELS = 256  # That one call returns.
MAX_FREE = 10  # Variables of a cube. Cubes may overlap, and this bounds the work on repeats.
MAX_MATRIX_BYTES = 2**24
TRIES_PER_FREE = 4
PER_VALUE = 20  # Ticks to spell out and check one value of one solution.


def in_any_order(
    cadical: Cadical,
    encoding: Encoding,
    bits: Int32s,
    fixed: Int32s,
    most: int,
    found: Callable[[Values], None],
) -> Search:
    """Where models come in cubes, one call gives a cube. Elsewhere it gives ever more models."""
    width = max(len(encoding.lift(np.zeros(encoding.formula.variables, np.uint8))), 1)
    most = max(1, min(most, MAX_MATRIX_BYTES // max(width, encoding.formula.variables)))
    most_free = min(MAX_FREE, (most - 1).bit_length()) if encoding.direct else 0
    cubes = Cubes(encoding.formula, np.setdiff1d(bits, np.abs(fixed)), most_free)
    count, exhausted = 1, False
    while not exhausted:
        models, exhausted = yield from cadical.enumerate(CONFLICTS, count, bits, encoding.one_hot)
        if not len(models):
            continue
        found(encoding.lift_all(models))
        # Only the last is widened, since the models of one call are close to each other.
        free = cubes.free_variables(models[-1])
        if len(free) and not exhausted:
            found(encoding.lift_all(cube := _spelt_out(models[-1], free)))
            yield PER_VALUE * cube.size
            yield from cadical.add(_forbidding(models[-1], np.setdiff1d(bits, free + 1), False))
        count = 1 if 2 ** len(free) >= 4 * count else min(2 * count, MAX_MODELS, most)


def by_cost(
    cadical: Cadical, encoding: Encoding, bits: Int32s, top: int, found: Callable[[Values], None]
) -> Search:
    """The cores that were paid for stay true as models are forbidden, so the search goes on."""
    objective = Objective(encoding.goals.tolist(), encoding.weights.tolist(), top)
    while (model := (yield from cheapest(cadical, objective))) is not None:
        found(encoding.lift_all(model[None]))
        yield from cadical.add(_forbidding(model, bits, encoding.one_hot))


class Cubes:
    """Finds variables of a model that can take any values, all at once, with no clause broken."""

    def __init__(self, formula: Formula, candidates: Int32s, most: int) -> None:
        self._candidates, self._most = candidates - 1, most
        if most:
            self._clauses = normalise(formula)
            self._occurrences = find_occurrences(self._clauses)

    def free_variables(self, model: UInt8s) -> Int32s:
        if not self._most:
            return self._candidates[:0]
        counts = count_true(self._clauses, model)
        clauses, starts = self._occurrences
        true = 2 * self._candidates + 1 - model[self._candidates]
        lone = starts_of(counts[clauses] == 1)
        alone_free = true[lone[starts[true]] == lone[starts[true + 1]]]
        free: list[int] = []
        for literal in alone_free[: TRIES_PER_FREE * self._most].tolist():
            held = clauses[starts[literal] : starts[literal + 1]]
            if len(free) < self._most and (counts[held] > 1).all():
                counts[held] -= 1
                free.append(literal >> 1)
        return np.array(free, np.int32)


def _spelt_out(model: UInt8s, free: Int32s) -> UInt8s:
    cube = np.tile(model, (2 ** len(free), 1))
    cube[:, free] = np.arange(len(cube))[:, None] >> np.arange(len(free)) & 1
    return cube


def _forbidding(model: UInt8s, bits: Int32s, one_hot: bool) -> Formula:
    true = model[bits - 1] != 0
    return Formula.of([(-bits[true] if one_hot else np.where(true, -bits, bits)).tolist()])
