"""Solutions of a random formula by local search, which finds them far sooner than CaDiCaL."""

from typing import Self

import numpy as np

from solver.arrays import Int32s, UInt8s
from solver.engines.local.walk import walk
from solver.layouts.clauses import as_codes, normalise
from solver.portfolios.features import Features
from solver.problems import Formula
from solver.reductions.simplification import PartialAssignment
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Computing

PER_LITERAL = 500  # The ticks that one walk may take.
GROWTH, MAX_FAILURES = 1.25, 5


class Walks:
    """It holds ever more of the wanted literals while that succeeds, and in the end gives up."""

    def __init__(self, partial: PartialAssignment, rng: np.random.Generator) -> None:
        self._partial, self._rng, self._held, self._failures = partial, rng, 1.0, 0
        self._last = rng.integers(2, size=len(partial.values), dtype=np.uint8)
        self._trues, self._drawn = np.zeros(len(partial.values), np.int64), 0

    @classmethod
    def of(cls, formula: Formula, fixed: Int32s, rng: np.random.Generator) -> Self | None:
        """None unless the formula looks random, and the fixed literals may have a model."""
        if np.diff(formula.starts).min(initial=3) < 3:  # Most encodings are told at a glance.
            return None
        clauses = normalise(formula)
        if not (len(clauses.literals) and Features.of(clauses).looks_random):
            return None
        partial = PartialAssignment.of(clauses).without_pure_literals()
        fits = partial.assign(as_codes(fixed))
        holds = fits and (partial.values[np.abs(fixed) - 1] == (fixed > 0)).all()
        return cls(partial, rng) if holds else None

    def draw(self) -> Computing[UInt8s | None]:
        """A model from a random start, or None if a few walks find none.

        The start leans towards the value that each variable has had least.
        """
        for _ in range(MAX_FAILURES):
            start = self._rng.integers(self._drawn + 2, size=len(self._trues)) > self._trues
            if (model := (yield from self._walk(self._partial, start.view(np.uint8)))) is not None:
                self._trues, self._drawn = self._trues + model, self._drawn + 1
                return model
        return None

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
        model = yield from self._walk(partial, start)
        is_wanted = model is not None and (model[np.abs(wanted) - 1] == (wanted > 0)).any()
        return model if is_wanted else None

    def _walk(self, partial: PartialAssignment, start: UInt8s) -> Computing[UInt8s | None]:
        residue, run = partial.residue(), Run(Findings(), self._rng, traced=False)
        budget = PER_LITERAL * len(partial.clauses.literals)
        if not (yield from walk(residue.clauses, start[residue.free], run, budget)):
            return None
        return residue.lift(run.best_values())
