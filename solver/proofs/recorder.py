"""Check a proof as it is written, and keep it in a temporary file."""

import os
import tempfile
import weakref
from collections.abc import Iterator, Sequence

from solver.check.proofs import Checker
from solver.problems import Formula
from solver.problems.proof import Checked, Proof, ProofFormat, not_kept
from solver.proofs.drat import as_drat

PIECE_BYTES = 2**20


class Recorder:
    """It checks the very text that it keeps, and goes on checking when it can keep no more."""

    def __init__(self, formula: Formula, max_bytes: int) -> None:
        self._formula, self._max_bytes = formula, max_bytes
        self._checker = Checker(formula)
        self._spool: _Spool | None = None
        self._size = 0
        self._warning: str | None = None

    @property
    def complete(self) -> bool:
        return self._checker.refuted

    def write(self, text: bytes) -> None:
        """Raises ProofError at the first fault."""
        self._checker.feed(text)
        self._size += len(text)
        if self._size > self._max_bytes:
            self._drop(f"It is longer than INNSAT_MAX_PROOF_BYTES, {self._max_bytes:,} bytes.")
        elif not self._warning:
            try:
                self._spool = self._spool or _Spool(self._formula)
                self._spool.write(text)
            except OSError as error:
                self._drop(f"It could not be written to the temporary folder: {error.strerror}.")

    def finish(self) -> Checked:
        """Raises ProofError unless the proof has reached the empty clause."""
        self._checker.finish()
        if not self._spool:
            return Checked(None, self._warning)
        return Checked(Proof(True, self._size, self._spool))

    def _drop(self, reason: str) -> None:
        self._spool, self._warning = None, not_kept(reason)


def in_one_step(formula: Formula, places: Sequence[int], max_bytes: int) -> Checked:
    """The proof for clauses that clash outright: an empty one, or two opposite units."""
    recorder = Recorder(formula, max_bytes)
    hints = " ".join(str(place + 1) for place in places)
    recorder.write(f"{formula.clauses + 1} 0 {hints} 0\n".encode())
    return recorder.finish()


class _Spool:
    """The file has no name, so it goes with the last reference to it, or with a killed process."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def write(self, text: bytes) -> None:
        while text:
            text = text[self.file.write(text) :]

    def read(self, format: ProofFormat) -> Iterator[bytes]:
        return as_drat(self._formula, self._pieces()) if format == "drat" else self._pieces()

    def _pieces(self) -> Iterator[bytes]:
        at = 0
        while piece := os.pread(self.file.fileno(), PIECE_BYTES, at):
            yield piece
            at += len(piece)
