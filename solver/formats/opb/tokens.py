"""The tokens of an OPB file, as arrays. Python looks only once at each distinct spelling."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, UInt8s
from solver.errors import InputError, Unsupported, excerpt
from solver.formats.reading import on_line, past_limit
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems.nodes import MAX_NUMBER

END, NUMBER, LITERAL, RELATION, WEIGHT, OBJECTIVE, SOFT, SIGN, TIMES, LIMIT = range(10)
LABEL, ARROW, HUGE, OTHER = range(10, 14)
AT_LEAST, AT_MOST, EQUAL, ABOVE, BELOW = range(5)

COMMENT = re.compile(rb"([\n;]) *\*[^\n]*")
INTEGER = re.compile(rb"[+-]?\d+|\[ *\+?\d+ *\]")
NAME = re.compile(rb"~?[A-Za-z_][^:]*")
FIXED = {
    b";": (END, 0),
    b"*": (TIMES, 0),
    b"==>": (ARROW, 1),
    b"<==": (ARROW, -1),
    b"+": (SIGN, 1),
    b"-": (SIGN, -1),
    b"min:": (OBJECTIVE, 1),
    b"max:": (OBJECTIVE, -1),
    b"soft:": (SOFT, 0),
    b">=": (RELATION, AT_LEAST),
    "≥".encode(): (RELATION, AT_LEAST),
    b"<=": (RELATION, AT_MOST),
    "≤".encode(): (RELATION, AT_MOST),
    b"=": (RELATION, EQUAL),
    b"==": (RELATION, EQUAL),
    b">": (RELATION, ABOVE),
    b"<": (RELATION, BELOW),
}


class Dialect(NamedTuple):
    hyphens: bool = True  # Whether `a-b` is one name, and not a subtraction.
    by_lines: bool = False  # Whether a line's end ends a statement, as `;` does.

    @property
    def token(self) -> re.Pattern[bytes]:
        name = rb"[\w.,(){}\[\]^]*+"
        if self.hyphens:
            name += rb"(?:-(?=\w)(?!\d+\.\d)%b)*+" % name
        return re.compile(
            rb"[+-]?\d[\w.]*|~?[A-Za-z_]%b(?: *:)?|@[^\s;]+|<?==>|<==|[<>=!]=?|\[ *\+?\d+ *\]"
            rb"|[\x80-\xff]+|\S" % name
        )


class Tokens(NamedTuple):
    kinds: UInt8s
    values: Int64s  # A literal's is its variable's number from 1, negative after `~`.
    places: Int64s  # Among all the tokens of the file.

    def pick(self, which: Any) -> Self:
        return type(self)(self.kinds[which], self.values[which], self.places[which])


class Fault(Exception):
    """What to say after quoting the token at this place."""

    def __init__(self, place: int, cause: str) -> None:
        super().__init__(cause)
        self.place = int(place)


class Overflow(Fault):
    """The Pseudo-Boolean Competition has an answer for this fault: `s UNSUPPORTED`."""


class Vocabulary(dict[bytes, int]):
    """Gives each spelling a code, and each variable a number in order of appearance."""

    def __init__(self, limits: Limits) -> None:
        self.variables: dict[bytes, int] = {}
        self.labels: list[str] = []
        self._limits = limits
        self._kinds, self._values = array("B"), array("q")

    def __missing__(self, token: bytes) -> int:
        kind, value = self._classify(token)
        self._kinds.append(kind)
        self._values.append(value)
        self[token] = code = len(self)
        return code

    def decode(self, codes: Int64s, first_place: int) -> Tokens:
        kinds, values = np.frombuffer(self._kinds, np.uint8), np.frombuffer(self._values, np.int64)
        return Tokens(kinds[codes], values[codes], first_place + np.arange(len(codes)))

    def _classify(self, token: bytes) -> tuple[int, int]:
        if INTEGER.fullmatch(token):
            if len(token) > 100 or abs(value := int(token.strip(b"[]"))) > MAX_NUMBER:
                return HUGE, 0
            return WEIGHT if token.startswith(b"[") else NUMBER, value
        if token.startswith(b"@") and len(token) > 1:
            self.labels.append(token[1:].decode())
            return LABEL, len(self.labels) - 1
        if not NAME.fullmatch(token):
            return FIXED.get(token.replace(b" ", b"").lower(), (OTHER, 0))
        number = self.variables.setdefault(token.lstrip(b"~"), len(self.variables) + 1)
        if number > self._limits.max_variables:
            raise past_limit("There are too many variables", self._limits, "max_variables")
        return LITERAL, -number if token.startswith(b"~") else number


def statements(
    text: Text, dialect: Dialect, vocabulary: Vocabulary, limits: Limits
) -> Iterator[Tokens]:
    """Runs of whole statements, each of which ends in `;`."""
    end, first_place, count = vocabulary[b";"], 0, 0
    waiting: list[Int64s] = []
    pieces = without_comments(text)
    if dialect.by_lines:
        pieces = (piece.replace(b"\n", b";") for piece in chain(pieces, [b"\n"]))
    for piece in pieces:
        found = dialect.token.findall(piece)
        codes = np.fromiter(map(vocabulary.__getitem__, found), np.int64, len(found))
        count += len(codes)
        if count > 2 * limits.max_literals:  # A term is a coefficient and a literal.
            raise past_limit("The constraints are too large", limits, "max_literals")
        if len(ends := np.flatnonzero(codes == end)):
            whole = np.concatenate([*waiting, codes[: ends[-1] + 1]])
            yield vocabulary.decode(whole, first_place)
            first_place += len(whole)
            waiting, codes = [], codes[ends[-1] + 1 :]
        waiting.append(codes)
    if count > first_place:
        cause = (
            "starts a statement that has no `;` at its end. If the file was cut off, send it all."
        )
        raise Fault(first_place, cause)


def without_comments(text: Text) -> Iterator[bytes]:
    """The text with all its line ends. A long comment can reach over several pieces."""
    carried = b"\n"
    for piece in text.pieces():
        whole = carried + piece
        yield COMMENT.sub(rb"\1", whole)[bool(carried) :]
        last_line = whole[max(whole.rfind(b"\n"), 0) :]
        if COMMENT.search(last_line):
            carried = b"\n*"
        else:
            carried = b"\n" if last_line.rstrip(b" ").endswith((b"\n", b";")) else b""


def locate(fault: Fault, text: Text, dialect: Dialect) -> InputError:
    """Go through the text again, as only a refusal needs to know a token's line."""
    line, place = 1, fault.place
    for piece in without_comments(text):
        if found := next(islice(dialect.token.finditer(piece), place, None), None):
            line += piece.count(b"\n", 0, found.start())
            detail = on_line(line, f"{excerpt(found[0].decode(errors='replace'))} {fault}")
            return (Unsupported if isinstance(fault, Overflow) else InputError)(detail, line)
        line += piece.count(b"\n")
        place -= len(dialect.token.findall(piece))
    raise fault
