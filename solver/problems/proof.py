"""The proof that comes with an UNSATISFIABLE."""

import builtins
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import IO, Literal, NamedTuple, Protocol, TypeAlias, get_args, runtime_checkable

from solver.errors import InputError, excerpt

ProofFormat: TypeAlias = Literal["lrat", "drat"]
BAD_PROOF = "The solver's proof failed its check, so there is no answer."


@runtime_checkable
class ProofText(Protocol):
    @property
    def file(self) -> IO[bytes]: ...  # In LRAT.
    def read(self, format: ProofFormat) -> Iterator[bytes]: ...


@dataclass(frozen=True)
class Proof:
    """It is about the clauses as they were read, followed by a unit clause for each assumption."""

    checked: bool
    bytes: int  # Its size as LRAT text.
    # The underscore keeps it out of a stored result, whose proof is an attachment of the job.
    _text: ProofText | None = field(default=None, repr=False, compare=False)

    @property
    def text(self) -> ProofText:
        assert self._text
        return self._text

    def pieces(self, format: ProofFormat = "lrat") -> Iterator[builtins.bytes]:
        if format not in get_args(ProofFormat):
            raise InputError(f"A proof's format cannot be {excerpt(format)}. Choose lrat or drat.")
        return self.text.read(format)

    def save(self, path: str | PathLike[str], format: ProofFormat | None = None) -> None:
        """Write it as LRAT, or as DRAT if `format` or the file's name says so."""
        pieces = self.pieces(format or format_of(path))
        with Path(path).open("wb") as file:
            file.writelines(pieces)


class Checked(NamedTuple):
    """What is left of a proof that the checker has accepted: the proof, or why it was not kept."""

    proof: Proof | None
    warning: str | None = None


def not_kept(reason: str) -> str:
    return f"The proof was checked, but not kept. {reason}"


def format_of(path: str | PathLike[str]) -> ProofFormat:
    return "drat" if Path(path).suffix.lower() == ".drat" else "lrat"
