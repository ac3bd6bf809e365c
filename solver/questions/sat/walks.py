"""Solutions of a random formula by local search, which finds them far sooner than CaDiCaL."""

import numpy as np

from solver.arrays import Int32s, UInt8s
from solver.engines.local.walk import walk
from solver.layouts.clauses import Clauses, as_codes
from solver.reductions.simplification import PartialAssignment
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Computing

PER_LITERAL = 500  # The ticks that one walk may take.
GROWTH, MAX_FAILURES = 1.25, 5


class Walks:
    """It holds ever more of the wanted literals while that succeeds, and in the end gives up."""

    def __init__(self, clauses: Clauses, fixed: Int32s, rng: np.random.Generator) -> None:
        self._rng, self._held, self._failures = rng, 1.0, 0
        self._partial = PartialAssignment.of(clauses).without_pure_literals()
        self._partial.assign(as_codes(fixed))
        self._last = rng.integers(2, size=clauses.variables, dtype=np.uint8)

    def find_any(self, wanted: Int32s) -> Computing[UInt8s | None]:
        while self._failures < MAX_FAILURES:
            if (model := (yield from self._try(self._rng.permutation(wanted)))) is not None:
                self._held, self._failures = min(self._held * GROWTH, len(wanted)), 0
                self._last = model
                return model
            self._failures += self._held < 2
            self._held = max(1, self._held / 2)
        return None

    def _try(self, wanted: Int32s) -> Computing[UInt8s | None]:
        partial, start, held = self._partial.copy(), self._last.copy(), wanted[: int(self._held)]
        start[np.abs(wanted) - 1] = wanted > 0
        if not partial.assign(as_codes(held)):
            return None
        residue, run = partial.residue(), Run(Findings(), self._rng, traced=False)
        budget = PER_LITERAL * len(partial.clauses.literals)
        if not (yield from walk(residue.clauses, start[residue.free], run, budget)):
            return None
        model = residue.lift(run.best_values())
        return model if (model[np.abs(wanted) - 1] == (wanted > 0)).any() else None
