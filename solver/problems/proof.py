"""The proof that comes with an UNSATISFIABLE."""

import builtins
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias, get_args

from solver.errors import InputError, excerpt

ProofFormat: TypeAlias = Literal["lrat", "drat"]
ProofReader: TypeAlias = Callable[[ProofFormat], Iterator[bytes]]


@dataclass(frozen=True)
class Proof:
    """It is about the clauses as they were read, followed by a unit clause for each assumption."""

    checked: bool
    bytes: int  # Its size as LRAT text.
    # The underscore keeps it out of a stored result, whose proof is an attachment of the job.
    _reader: ProofReader | None = field(default=None, repr=False, compare=False)

    def pieces(self, format: ProofFormat = "lrat") -> Iterator[builtins.bytes]:
        if format not in get_args(ProofFormat):
            raise InputError(f"A proof's format cannot be {excerpt(format)}. Choose lrat or drat.")
        assert self._reader
        return self._reader(format)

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
