"""Scan the clauses of a CNF or a WCNF into arrays, as they stand in the file."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s, UInt32s
from solver.errors import excerpt
from solver.formats.dimacs.comments import Comments
from solver.formats.dimacs.diagnosis import stray
from solver.formats.dimacs.ending import read_ending
from solver.formats.dimacs.scanner import (
    COMMENT,
    END_OF_PIECE,
    LOWER_CASE,
    MINUS,
    NOT_UNDERSTOOD,
    PLUS,
    SPACE,
    TOO_HEAVY,
    TOO_HIGH,
    ZERO,
    Place,
    Scanner,
    byte_at,
    magnitude,
    read_digits,
    skip_blanks,
    skip_comment,
)
from solver.formats.reading import past_limit, refusal, too_high
from solver.formats.text import Text
from solver.kernels.jit import inline, kernel
from solver.limits import Limits
from solver.problems import HARD

HARD_MARK = ord("h")
MAX_WEIGHT = 2**63 - 1
NOT_A_WEIGHT = (
    "is not a weight. A clause of a WCNF starts with h or with an integer of 0 or more, so scale "
    "fractions up. A plain CNF needs its `p cnf` header to be read as MaxSAT."
)

TALLY = np.dtype(
    [
        ("literals", "i8"),
        ("clauses", "i8"),  # Begun, so the last may still be open.
        ("is_open", "i8"),
        ("highest", "i8"),
        ("soft_weight", "i8"),
        ("wraps", "i8"),  # Line ends inside clauses.
        ("last_line", "i8"),  # Of the last token.
        ("unaligned", "i8"),  # Clauses that span lines or share one.
        ("last_unaligned", "i8"),  # Its number, from 1.
        ("first_wrap_line", "i8"),
        ("first_shared_line", "i8"),
        ("at_top", "i8"),  # Weights that equal the top.
        ("above_top", "i8"),
    ]
)


class Layout(NamedTuple):
    weighted: bool = False
    top: int | None = None
    by_line: bool = False  # Whether the end of a line ends a clause, as a 0 does.


class ScannedClauses(NamedTuple):
    literals: Int32s
    starts: UInt32s
    weights: Int64s  # Empty unless the layout is weighted.
    is_open: bool  # The last clause has no 0.
    ends_abruptly: bool  # Not even a line end follows it.
    tally: dict[str, int]
    warnings: list[str]
    comments: Comments

    @property
    def total(self) -> int:
        return len(self.starts) - 1

    @property
    def empty(self) -> int:
        return int(np.count_nonzero(self.starts[1:] == self.starts[:-1]))


def scan_clauses(text: Text, start: Place, layout: Layout, limits: Limits) -> ScannedClauses:
    if text.size > 2 * limits.max_literals:  # It could be past the limit, so count before keeping.
        _scan_text(text, start, layout, limits, keep=False)
    return _scan_text(text, start, layout, limits, keep=True)


def _scan_text(
    text: Text, start: Place, layout: Layout, limits: Limits, keep: bool
) -> ScannedClauses:
    comments = Comments()
    scanner = Scanner(map(comments.collect, text.pieces()), start)
    tallies = np.zeros(1, TALLY)
    tally = tallies[0]
    top = np.frombuffer(b"" if layout.top is None else b"%d" % layout.top, np.uint8)
    rules = (layout.weighted, layout.by_line, top, limits.max_variables)
    kept = literals, starts, weights = bytearray(), bytearray(), bytearray()

    def scan_piece(piece: UInt8s, cursor: Records) -> int:
        room = len(piece) // 2 + 1
        new: list[Any] = [np.empty(room, each) for each in (np.int32, np.uint32, np.int64)]
        literals_before, clauses_before = tally["literals"], tally["clauses"]
        stop = _scan(piece, cursor, tallies, *rules, *new)
        if max(tally["literals"], tally["clauses"]) > limits.max_literals:
            raise past_limit("The formula is too large", limits, "max_literals")
        begun = tally["clauses"] - clauses_before
        counts = tally["literals"] - literals_before, begun, begun * layout.weighted
        for whole, part, count in zip(kept, new, counts, strict=True):
            whole.extend(part[: count * keep].data)
        return stop

    stop = scanner.run(scan_piece)
    line, rest = scanner.line, scanner.rest
    if stop == TOO_HIGH:
        fault = f"the variable {excerpt(rest.split()[0])} is too high"
        raise too_high(fault, magnitude(rest), limits, line)
    if stop == TOO_HEAVY:
        fault = f"with {excerpt(rest.split()[0])} the soft weights add up to more than 2^63 - 1"
        raise refusal(line, f"{fault}. Scale them down.")
    first_on_line = line != tally["last_line"]
    warnings = read_ending(scanner, first_on_line)
    if warnings is None:
        wants_weight = layout.weighted and not tally["is_open"]
        in_clause = tally["is_open"] and not first_on_line
        raise stray(line, rest, in_clause, NOT_A_WEIGHT if wants_weight else None)
    starts.extend(np.uint32(tally["literals"]).tobytes())
    return ScannedClauses(
        np.frombuffer(literals, np.int32),
        np.frombuffer(starts, np.uint32),
        np.frombuffer(weights, np.int64),
        bool(tally["is_open"]),
        bool(tally["is_open"]) and not first_on_line,
        dict(zip(TALLY.names or (), tally.item(), strict=True)),
        warnings,
        comments,
    )


@kernel
def _scan(
    text: UInt8s,
    cursors: Records,
    tallies: Records,
    weighted: bool,
    by_line: bool,
    top: UInt8s,
    max_variables: int,
    literals: Int32s,
    starts: UInt32s,
    weights: Int64s,
) -> int:
    cursor, tally = cursors[0], tallies[0]
    literals_before, clauses_before = tally.literals, tally.clauses
    end = cursor.at
    while True:
        cursor.at = at = skip_blanks(text, end, cursor)
        if at == len(text):
            return END_OF_PIECE
        first = byte_at(text, at)
        same_line = cursor.line == tally.last_line
        if first | LOWER_CASE == COMMENT:
            end = skip_comment(text, at, cursor)
            if tally.is_open and same_line and _ends_in_zero(text, end):
                return NOT_UNDERSTOOD  # As in `1 c 3 0`: a slip of the hand, and no comment.
            continue

        negative = first == MINUS
        digits = at + (negative | (first == PLUS))
        value, end = read_digits(text, digits)
        begins = not tally.is_open or (by_line and not same_line)
        is_weight = weighted and begins
        is_marked = is_weight & (first | LOWER_CASE == HARD_MARK)
        excess = -1
        if is_weight:
            excess = _compare(text, digits, end, top)
        if is_marked and byte_at(text, at + 1) <= SPACE:
            weight, end = HARD, at + 1
        elif end == digits or (negative & (is_weight | (value == 0))):
            return NOT_UNDERSTOOD
        elif excess >= 0:
            weight = HARD
            tally.at_top += excess == 0
            tally.above_top += excess > 0
        elif is_weight:
            if value > np.uint64(MAX_WEIGHT - tally.soft_weight):
                return TOO_HEAVY
            weight = int(np.int64(value))
            tally.soft_weight += weight
        elif value > np.uint64(max_variables):
            return TOO_HIGH

        if begins:
            starts[tally.clauses - clauses_before] = tally.literals
            if weighted:
                weights[tally.clauses - clauses_before] = weight
            tally.clauses += 1
            if same_line and not is_marked:  # An h cannot be a literal after a stray 0.
                tally.first_shared_line = tally.first_shared_line or cursor.line
                tally.unaligned += min(2, tally.clauses - tally.last_unaligned)
                tally.last_unaligned = tally.clauses
        elif not same_line:
            tally.wraps += 1
            tally.first_wrap_line = tally.first_wrap_line or tally.last_line
            tally.unaligned += tally.clauses > tally.last_unaligned
            tally.last_unaligned = tally.clauses
        tally.last_line = cursor.line
        tally.is_open = is_weight or value != 0
        if value and not is_weight:
            variable = np.int64(value)
            literals[tally.literals - literals_before] = -variable if negative else variable
            tally.literals += 1
            tally.highest = max(tally.highest, variable)


@inline
def _ends_in_zero(text: UInt8s, end: int) -> Any:
    while text[end - 1] == SPACE:
        end -= 1
    return text[end - 1] == ZERO and text[end - 2] == SPACE


@inline
def _compare(text: UInt8s, start: int, end: int, top: UInt8s) -> int:
    """Has the sign of a weight less the top. It goes by digits, since a top can pass 64 bits."""
    if not len(top):
        return -1
    while start < end - 1 and text[start] == ZERO:
        start += 1
    if end - start != len(top):
        return end - start - len(top)
    for i in range(len(top)):
        if text[start + i] != top[i]:
            return 1 if text[start + i] > top[i] else -1
    return 0
