"""Scan a JSON list of clauses into arrays, for as long as it is plainly that."""

import numpy as np

from solver.arrays import Int32s, UInt8s, UInt32s
from solver.kernels.jit import inline, kernel

OPEN, CLOSE, COMMA, MINUS, ZERO, NINE, SPACE, TAB, NEWLINE = b"[],-09 \t\n"


def scan_clauses(written: str, highest: int) -> tuple[Int32s, UInt32s, int]:
    """The literals and lengths of the first clauses, and where the first one left over starts.

    A clause is taken only if another follows, so what is left is still a JSON list's content.
    """
    text = np.frombuffer((written + "\0").encode("ascii", "replace"), np.uint8)
    literals, lengths = np.empty(len(text) // 2, np.int32), np.empty(len(text) // 3, np.uint32)
    literal_count, clause_count, end = _scan(text, highest, literals, lengths)
    return literals[:literal_count], lengths[:clause_count], end


@inline
def _skip_blanks(text: UInt8s, at: np.uint64) -> np.uint64:
    while (text[at] == SPACE) | (text[at] == NEWLINE) | (text[at] == TAB):
        at += np.uint64(1)
    return at


@kernel
def _scan(text: UInt8s, highest: int, literals: Int32s, lengths: UInt32s) -> tuple[int, int, int]:
    one, at = np.uint64(1), _skip_blanks(text, np.uint64(0))
    taken = clauses = end = 0
    while text[at] == OPEN:
        at, count = _skip_blanks(text, at + one), taken
        while text[at] != CLOSE:
            if count > taken:
                if text[at] != COMMA:
                    return taken, clauses, end
                at = _skip_blanks(text, at + one)
            negative = text[at] == MINUS
            first = at = at + np.uint64(negative)
            value = 0
            while ZERO <= text[at] <= NINE and value <= highest:
                value, at = 10 * value + text[at] - ZERO, at + one
            if at == first or value > highest or (text[first] == ZERO and at > first + one):
                return taken, clauses, end
            literals[count], count = -value if negative else value, count + 1
            at = _skip_blanks(text, at)
        comma = _skip_blanks(text, at + one)
        if text[comma] != COMMA:
            break
        at = _skip_blanks(text, comma + one)
        if text[at] == OPEN:
            lengths[clauses] = count - taken
            taken, clauses, end = count, clauses + 1, np.int64(at)  # type: ignore[assignment]
    return taken, clauses, end
