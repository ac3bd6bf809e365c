"""Check a proof as it arrives, in memory that grows with its live clauses and not its length."""

from collections.abc import Iterable

import numpy as np

from solver.check.proofs import faults, live
from solver.check.proofs.faults import ProofError
from solver.check.proofs.inference import REFUTED, Scratch, check_steps
from solver.check.proofs.steps import StepReader, Steps
from solver.problems import Formula


def check_proof(formula: Formula, pieces: Iterable[bytes]) -> None:
    """Raise ProofError unless the pieces make up an LRAT proof that the formula has no solution."""
    checker = Checker(formula)
    for piece in pieces:
        checker.feed(piece)
        if checker.refuted:
            return
    checker.finish()


class Checker:
    """Its methods raise ProofError at the first fault. What follows the empty clause is ignored."""

    def __init__(self, formula: Formula) -> None:
        self.refuted = False
        self._reader = StepReader()
        self._steps_done = 0
        self._live = live.load(formula)
        self._scratch = _new_scratch(formula.variables, len(self._live.rows))
        literals = self._live.literals[: len(formula.literals)]
        np.add.at(self._scratch.occurrences, literals, np.int32(1))  # A plain 1 is far slower.

    def feed(self, piece: bytes) -> None:
        if piece:
            self._read(piece)

    def finish(self) -> None:
        self._read(b"")
        if not self.refuted:
            raise ProofError("The proof ends without the empty clause.")

    def _read(self, piece: bytes) -> None:
        for steps in () if self.refuted else self._reader.read(piece):
            self._make_room(steps)
            fault, i, other = check_steps(
                steps.table, steps.numbers, self._steps_done, self._live, self._scratch
            )
            self._steps_done += len(steps.table)
            if fault == REFUTED:
                self.refuted = True
                return
            if fault:
                step = steps.table[i]
                sentence = faults.SENTENCES[fault].format(id=step["id"], other=other)
                raise self._reader.error(step["place"], sentence)

    def _make_room(self, steps: Steps) -> None:
        before, self._live = self._live, live.with_room(self._live, steps)
        occurrences = self._scratch.occurrences
        if 2 * steps.highest_variable >= len(occurrences):  # A proof may bring new variables.
            self._scratch = _new_scratch(steps.highest_variable * 9 // 8, len(self._live.rows))
            counted = np.flatnonzero(occurrences)
            self._scratch.occurrences[counted] = occurrences[counted]
        elif self._live is not before:
            self._scratch = self._scratch._replace(named=np.zeros(len(self._live.rows), np.int64))


def _new_scratch(variables: int, rows: int) -> Scratch:
    """Only the pages that are written take memory, so gaps between variables cost little."""
    literals = 2 * variables + 2
    return Scratch(
        np.zeros(literals, np.uint8),
        np.empty(variables + 1, np.uint32),
        np.zeros(literals, np.int32),
        np.zeros(rows, np.int64),
    )
