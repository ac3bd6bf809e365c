"""Files with a line `i j value` for each entry, as Biq Mac, Gset, qbsolv and dimod write them."""

import io
import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s, Int64s, Integers, Records
from solver.errors import InputError, TooLarge, excerpt
from solver.formats.quadratic.entries import assemble, check_entries, numbered
from solver.formats.reading import Doubt, Reading, refusal, too_high
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import Ising, Kind, MaxCut, Quadratic, Qubo

CLASSES: dict[Kind | None, type[Quadratic]] = {each.kind: each for each in (Qubo, Ising, MaxCut)}
VARTYPES: dict[bytes, Kind] = {b"binary": "qubo", b"spin": "ising"}
MAX_IDLE_VARIABLES = 1_000_000  # Each takes a place in the answer, though no line of the file.
TAIL_BYTES = 2**14
ENTRY = np.dtype([("ends", np.int64, 2), ("value", np.float64)])

LABEL, VALUE = rb"\+?\d{1,18}+", rb"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
# A line keeps to one separator, so that a decimal comma is never taken for one.
TRIPLE = b"|".join(gap.join([LABEL, LABEL, VALUE]) for gap in (b" ++", b" *+, *+", b" *+; *+"))
TRIPLES = re.compile(rb"(?: *+(?:%b)?[ ,;]*+\n)*+" % TRIPLE)
QUOTED = re.compile(rb'"([\w .+-]*)"')
# NumPy and spreadsheets write a label as they write any number, such as 3.0 or 3.0e+00.
REAL_LABELS = re.compile(rb"^ *+(%b)([ ,;]++)(%b)(?=[ ,;])" % (VALUE, VALUE), re.M)
EARLY_VALUES = re.compile(rb"\b(w|weight|value|bias|coef\w*)[ ,;]+(\w+[ ,;]+)?\w+[ ,;]*\n", re.I)
COMMENT = re.compile(rb"(?:^ *+[cC](?![^ \n])|[#%]|//).*+", re.M)
BLANKS = re.compile(rb"[ ,;\n]*+")
SIZES = re.compile(rb"(\d{1,18})[ ,;]++(\d{1,18})[ ,;]*+\n")
QBSOLV = re.compile(rb"p +qubo +\S+ +\d+ +(\d{1,18}) +(\d{1,18}) *\n", re.I)
TITLES = re.compile(rb"(?!p )[^\d\n{\[<]*[a-z][^\d\n]*\n|([a-z]\w*[ ,;]*){3}\n", re.I)
VARTYPE = re.compile(rb"^ *#.*vartype *[=:] *(?:Vartype\.)?(binary|spin)", re.I | re.M)

COUNTED_ONCE = (
    "Each entry was counted once, and the sum is minimised. Biq Mac and OR-Library files list half "
    "of a symmetric matrix: for their published values, double each entry off the diagonal, and "
    "negate all entries of a file that is to be maximised."
)
SIGN = (
    "The energy that is minimised is the sum of value * s[i] * s[j], and a line with i = j is a "
    "field. If your convention has a minus sign before the sum, negate the values."
)


class Opening(NamedTuple):
    """What stands before the first triple."""

    end: int  # In the first piece, once that has no comments.
    kind: Kind | None = None  # Where the file says so itself.
    variables: int | None = None
    entries: int | None = None
    title: bytes = b""


def is_triples(text: Text, kind: Kind | None) -> bool:
    """Without `kind`, this claims only what could not be clauses."""
    head = next(_pieces(text), b"")
    opening = _read_opening(head)
    body = COMMENT.sub(b"", head)[opening.end :]
    if kind in CLASSES:
        return not re.match(rb"p +(w?cnf|edge|col) ", body, re.I)
    if opening.kind:
        return True
    if kind or not (body.strip() and TRIPLES.fullmatch(body)):
        return False
    ends_a_clause = re.search(rb"[ ,;]0[ ,;]*\n", body)
    return not ends_a_clause or (opening.entries is not None and not body.rstrip().endswith(b" 0"))


def read_triples(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    head = next(_pieces(text), b"")
    if head.lstrip().startswith(b"%%MatrixMarket"):
        raise refusal(1, "Matrix Market files are not supported. List each entry as `i j value`.")
    opening = _read_opening(head)
    if not (of_kind := CLASSES.get(opening.kind or kind)):
        raise InputError(
            "The file lists triples, which could be any of three problems. Set `kind` to qubo, "
            "ising or maxcut. If they are meant as clauses, end each with 0."
        )
    entries = np.concatenate([np.zeros(0, ENTRY), *_read_entries(text, opening, limits)])
    if not len(entries) and opening.entries is None:
        raise InputError("The file has no entry. Write a line `i j value` for each.")
    warnings = list(_about_opening(opening, of_kind, len(entries)))
    if _may_be_cut(text):
        cause = "The last entry has no line end after it, so its value may be cut off."
        warnings.append(Doubt(cause, "take the value as it stands"))
    labels, pairs = _place_ends(entries["ends"], opening.variables, limits, warnings)
    values: Float64s = entries["value"]
    if of_kind is MaxCut and _is_mirrored(pairs):
        warnings.append("Every edge is listed in both directions, and the two weights were added.")
    problem, more = assemble(of_kind, labels, pairs, values, 0.0, limits)
    return Reading(problem, (*warnings, *more))


def _pieces(text: Text) -> Iterator[bytes]:
    """Each ends a line. What is too long to be a triple is cut into lines that are none either."""
    in_comment = False
    for piece in text.pieces():
        piece = b"#" * in_comment + piece
        in_comment = not piece.endswith(b"\n") and bool(COMMENT.search(piece))
        piece = QUOTED.sub(rb"\1", piece) if b'"' in piece else piece
        yield piece if piece.endswith(b"\n") else piece + b"\n"


def _read_opening(head: bytes) -> Opening:
    vartype = VARTYPE.search(head)
    kind = VARTYPES[vartype[1].lower()] if vartype else None
    head = COMMENT.sub(b"", head)
    at = _skip_blanks(head, 0)
    if found := QBSOLV.match(head, at):
        return Opening(found.end(), "qubo", entries=int(found[1]) + int(found[2]))
    if titles := TITLES.match(head, at):
        at = _skip_blanks(head, titles.end())
    title = titles[0] if titles else b""
    if found := SIZES.match(head, at):
        return Opening(found.end(), kind, int(found[1]), int(found[2]), title)
    return Opening(at, kind, title=title)


def _skip_blanks(head: bytes, at: int) -> int:
    blanks = BLANKS.match(head, at)
    return blanks.end() if blanks else at


def _read_entries(text: Text, opening: Opening, limits: Limits) -> Iterator[Records]:
    line, count, start = 1, 0, opening.end
    for whole in _pieces(text):
        piece = COMMENT.sub(b"", whole) if re.search(rb"[cC#%/]", whole) else whole
        sound = TRIPLES.match(piece, start)
        if sound and sound.end() < len(piece):
            piece = piece[:start] + REAL_LABELS.sub(_with_whole_labels, piece[start:])
            sound = TRIPLES.match(piece, start)
        if sound and sound.end() < len(piece):
            written = piece[sound.end() :].partition(b"\n")[0].strip()
            raise _stray(line + piece.count(b"\n", 0, sound.end()), written)
        if (body := piece[start:].translate(bytes.maketrans(b",;", b"  "))).strip():
            entries = np.loadtxt(io.BytesIO(body), ENTRY, ndmin=1)
            if not np.isfinite(entries["value"]).all():
                line += piece.count(b"\n", 0, start)
                line += next(
                    at
                    for at, words in enumerate(map(bytes.split, body.split(b"\n")))
                    if words and math.isinf(float(words[2]))
                )
                raise refusal(line, "the value is too large for a double. Scale the values down.")
            check_entries(count := count + len(entries), limits)
            yield entries
        line, start = line + piece.count(b"\n"), 0


def _may_be_cut(text: Text) -> bool:
    """dimod writes no last line end, so the last value must also look short beside the others."""
    tail = COMMENT.sub(b" ", b"".join(deque(text.pieces(), maxlen=2))[-TAIL_BYTES:])
    if not (last := re.search(rb"([\d.]{1,99}) \Z", tail)):
        return False
    others = re.findall(rb"(?m)^ *+\d++[ ,;]++\d++[ ,;]++[-+]?([\d.]++)[ ,;]*+\n", tail)
    if any(each != last[1] and each.startswith(last[1]) for each in others):
        return True
    *widths, width = (len(each.rpartition(b".")[2]) for each in (*others, last[1]))
    return len(widths) > 3 and width < min(widths)


def _with_whole_labels(found: re.Match[bytes]) -> bytes:
    one, other = float(found[1]), float(found[3])
    are_whole = all(each.is_integer() and 0 <= each < 2**53 for each in (one, other))
    return b"%d%b%d" % (one, found[2], other) if are_whole else found[0]


def _stray(line: int, written: bytes) -> InputError:
    advice = "Write `i j value`, with i and j as whole numbers from 0 up, and a finite value."
    if re.fullmatch(rb"\d+[ ;]+\d+[ ;]+[-+]?[\d.]+,\d+\S*", written):
        advice = "Write the value with a decimal point, and with no comma."
    elif SIZES.fullmatch(written + b"\n"):
        advice = "It needs a value, even if that is 1. Only the first line may give the sizes."
    return refusal(line, f"{excerpt(written.decode(errors='replace'))} is not an entry. {advice}")


def _about_opening(opening: Opening, kind: type, count: int) -> Iterator[str]:
    if EARLY_VALUES.search(opening.title):
        cause = "By their headings, the columns are not in the order i, j, value."
        yield Doubt(cause, "take them in that order")
    elif opening.title:
        yield "The first line was taken for a title, and passed over."
    if opening.entries not in (None, count):
        cause = f"The header announces {opening.entries:,} entries, but the file has {count:,}."
        if count < (opening.entries or 0):
            yield Doubt(f"{cause} It may be cut off.", "solve the entries that are there")
        elif opening.variables is None:
            yield f"{cause} All were read."
        else:
            yield Doubt(f"{cause} Its first line may be an entry.", "take that line for a header")
    if kind is Qubo and not opening.kind:
        yield COUNTED_ONCE
    if kind is Ising and not opening.kind:
        yield SIGN


def _place_ends(
    ends: Int64s, declared: int | None, limits: Limits, warnings: list[str]
) -> tuple[Sequence[int], Integers]:
    """A header's variables all count. Without one, there are only those that an entry names."""
    if declared is None:
        return numbered(ends)
    first = int(ends.min(initial=1))
    variables = max(declared, int(ends.max(initial=0)) + 1 - first)
    if variables > limits.max_variables:
        raise too_high(f"There are {variables:,} variables", variables, limits)
    if variables > ends.size + MAX_IDLE_VARIABLES:
        fault = f"More than {MAX_IDLE_VARIABLES:,} of the {variables:,} variables are in no entry."
        raise TooLarge(f"{fault} Leave the header out, and they are left out too.")
    if not first:
        warnings.append("An entry names 0, so the variables were taken to be numbered from 0.")
    if variables > declared:
        warnings.append(f"The header says {declared:,} variables, but there are {variables:,}.")
    return range(first, first + variables), ends - first


def _is_mirrored(pairs: Integers) -> bool:
    one, other = pairs.reshape(-1, 2).astype(np.int64).T
    if not 0 < np.count_nonzero(one < other) == np.count_nonzero(one > other):
        return False
    return np.array_equal(np.sort(one << 32 | other), np.sort(other << 32 | one))
