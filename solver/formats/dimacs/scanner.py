"""A cursor over DIMACS text. Kernels move it through the bulk; Python looks where they stop."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Records, UInt8s
from solver.kernels.jit import inline, kernel

NEWLINE, SPACE, PLUS, MINUS, ZERO, COMMENT = b"\n +-0c"
LOWER_CASE = 0x20  # The bit that tells c from C.
HUGE = np.uint64(2**64 - 1)  # Stands for every number of 20 digits or more.

# Why a kernel stopped. Unless it is at the end of its piece, the cursor is on the token at fault.
END_OF_PIECE, NOT_UNDERSTOOD, TOO_HIGH, TOO_HEAVY = range(4)

CURSOR = np.dtype([("at", "i8"), ("line", "i8"), ("in_comment", "?")], align=True)


class Place(NamedTuple):
    piece: int = 0
    at: int = 0
    line: int = 1


class Scanner:
    def __init__(self, pieces: Iterable[bytes], start: Place = Place()) -> None:  # noqa: B008
        self._pieces = islice(pieces, start.piece, None)
        self._index = start.piece
        self.piece = next(self._pieces, b"")
        self.cursor = np.array([(start.at, start.line, False)], CURSOR)

    @property
    def at(self) -> int:
        return int(self.cursor["at"][0])

    @property
    def line(self) -> int:
        return int(self.cursor["line"][0])

    @property
    def place(self) -> Place:
        return Place(self._index, self.at, self.line)

    @property
    def rest(self) -> str:
        """The line from the cursor on, or as much of it as a diagnosis needs."""
        rest = self.piece[self.at : self.at + 1000].partition(b"\n")[0]
        return rest.decode(errors="replace").rstrip(" ")

    def run(self, scan: Callable[[UInt8s, Records], int]) -> int:
        """Scan one piece after another, until `scan` stops short or the text ends."""
        while (stop := scan(np.frombuffer(self.piece, np.uint8), self.cursor)) == END_OF_PIECE:
            if not (following := next(self._pieces, b"")):
                break
            self.piece, self._index = following, self._index + 1
            self.cursor["at"] = 0
            if self.cursor["in_comment"][0]:
                self.skip_line()
        return stop

    def peek(self) -> str:
        """Pass blanks and comments, and show the rest of that line: nothing, at the end."""
        self.run(_to_token)
        return self.rest

    def match(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        """Pass the pattern, if it is next."""
        if found := pattern.match(self.piece, self.at):
            self.cursor["at"] = found.end()
            self.cursor["line"] += found[0].count(b"\n")
        return found

    def skip_line(self) -> None:
        end = self.piece.find(b"\n", self.at)
        self.cursor["at"] = len(self.piece) if end < 0 else end
        self.cursor["in_comment"] = end < 0


def magnitude(written: str) -> int:
    """The largest number on a line, from at most its first 20 digits."""
    return max(map(int, re.findall(r"[1-9][0-9]{0,19}", written)), default=0)


@inline
def byte_at(text: UInt8s, at: int) -> int:
    return text[np.uint64(at)]  # type: ignore[no-any-return]


@inline
def skip_blanks(text: UInt8s, at: int, cursor: Any) -> int:
    while at < len(text):
        if byte_at(text, at) == NEWLINE:
            cursor.line += 1
        elif byte_at(text, at) != SPACE:
            break
        at += 1
    return at


@inline
def skip_comment(text: UInt8s, at: int, cursor: Any) -> int:
    while at < len(text) and byte_at(text, at) != NEWLINE:
        at += 1
    cursor.in_comment = at == len(text)
    return at


@inline
def read_digits(text: UInt8s, start: int) -> tuple[np.uint64, int]:
    """The number at `start` and where it ends, which is `start` unless it is a whole token."""
    value, at = np.uint64(0), start
    while ZERO <= byte_at(text, at) <= ZERO + 9:  # The blank that ends a piece stops this.
        value = value * np.uint64(10) + np.uint64(byte_at(text, at) - ZERO)
        at += 1
    for leading in range(start, at - 19):
        if byte_at(text, leading) != ZERO:
            value = HUGE
    return value, at if byte_at(text, at) <= SPACE else start


@kernel
def _to_token(text: UInt8s, cursors: Records) -> int:
    cursor = cursors[0]
    at = skip_blanks(text, cursor.at, cursor)
    while at < len(text) and byte_at(text, at) | LOWER_CASE == COMMENT:
        at = skip_blanks(text, skip_comment(text, at, cursor), cursor)
    cursor.at = at
    return END_OF_PIECE if at == len(text) else NOT_UNDERSTOOD
