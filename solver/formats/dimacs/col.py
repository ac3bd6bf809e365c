"""DIMACS graphs: a line `e U V` for each edge."""

import re

import numpy as np

from solver.arrays import Int32s, Int64s, Records, UInt8s
from solver.errors import excerpt
from solver.formats.dimacs.diagnosis import stray
from solver.formats.dimacs.ending import read_ending
from solver.formats.dimacs.header import Opening
from solver.formats.dimacs.scanner import (
    COMMENT,
    END_OF_PIECE,
    LOWER_CASE,
    NOT_UNDERSTOOD,
    PLUS,
    SPACE,
    TOO_HIGH,
    Scanner,
    byte_at,
    magnitude,
    read_digits,
    skip_blanks,
    skip_comment,
)
from solver.formats.reading import Doubt, Reading, counted, past_limit, refusal, too_high
from solver.formats.text import Text
from solver.kernels.jit import inline, kernel
from solver.limits import Limits
from solver.problems import Graph

EDGE_MARK, VERTEX_MARK = b"en"
UNFINISHED = re.compile(
    rb" *e +\S+ +\+?(\d{1,20}) ", re.I
)  # The blank is the one that ends a piece.

TALLY = np.dtype(
    [
        ("edges", "i8"),
        ("loops", "i8"),
        ("first_loop_line", "i8"),
        ("vertex_weights", "i8"),
        ("highest", "i8"),
    ]
)


def read_graph(text: Text, opening: Opening, limits: Limits) -> Reading:
    if text.size > 3 * limits.max_literals:  # It could be past the limit, so count before keeping.
        _scan_text(Scanner(text.pieces(), opening.body), limits, keep=False)
    scanner = Scanner(text.pieces(), opening.body)
    keys, tally, warnings = _scan_text(scanner, limits, keep=True)
    vertices = opening.header.variables if opening.header else tally["highest"]
    if (last := UNFINISHED.fullmatch(scanner.piece)) and 10 * int(last[1]) <= vertices:
        cause = "the last edge has no line end after it, so its last number may be cut off."
        warnings.append(Doubt(cause, "take the edge as it stands", scanner.line))
    return as_graph(keys, tally, opening, warnings)


def as_graph(keys: Int64s, tally: dict[str, int], opening: Opening, warnings: list[str]) -> Reading:
    """Square the edges that were found with what the header says."""
    edges = _distinct_edges(keys)
    header = opening.header
    vertices = max(tally["highest"], header.variables if header else 0)
    if tally["loops"]:
        line = tally["first_loop_line"] or None
        loops = f"{counted(tally['loops'], 'self-loop')}, which no colouring allows."
        warnings.append(
            Doubt(f"{'the' if line else 'The'} graph has {loops}", "drop self-loops", line)
        )
    if tally["vertex_weights"]:
        warnings.append("The vertex weights (`n` lines) were left out: colouring has none.")
    if header:
        warnings += header.compare("vertex", header.variables, vertices)
        # Headers count lines or edges, with self-loops or without.
        counts = {n + loops for n in (len(keys), len(edges)) for loops in (0, tally["loops"])}
        if header.clauses not in counts:
            lines = len(keys) + tally["loops"]
            warnings += header.compare("edge", header.clauses, lines)
    else:
        found = f"{counted(vertices, 'vertex')} and {counted(len(edges), 'edge')}"
        warnings.append(f"There is no header. The file has {found}.")
    return Reading(Graph(vertices, edges), tuple(warnings))


def check_edges(count: int, limits: Limits) -> None:
    if 2 * count > limits.max_literals:
        raise past_limit(
            "There are too many edges (each counts as 2 literals)", limits, "max_literals"
        )


def _distinct_edges(keys: Int64s) -> Int32s:
    keys.sort()
    is_new = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=is_new[1:])
    # Little-endian, a key lies in memory as (high end, low end).
    halves = keys[is_new].astype("<i8", copy=False).view("<i4").reshape(-1, 2)
    return np.ascontiguousarray(halves[:, ::-1], np.int32)


def _scan_text(
    scanner: Scanner, limits: Limits, keep: bool
) -> tuple[Int64s, dict[str, int], list[str]]:
    tallies = np.zeros(1, TALLY)
    tally = tallies[0]
    keys = bytearray()

    def scan_piece(piece: UInt8s, cursor: Records) -> int:
        new, before = np.empty(len(piece) // 6 + 1, np.int64), tally["edges"]
        stop = _scan(piece, cursor, tallies, limits.max_variables, new)
        check_edges(tally["edges"], limits)
        keys.extend(new[: (tally["edges"] - before) * keep].data)
        return stop

    stop = scanner.run(scan_piece)
    line, rest = scanner.line, scanner.rest
    if stop == TOO_HIGH:
        raise too_high(f"a vertex in {excerpt(rest)} is too high", magnitude(rest), limits, line)
    warnings = read_ending(scanner, first_on_line=True)
    if warnings is None and rest.lower().startswith("p "):
        raise stray(line, rest)
    if warnings is None:
        advice = "Write one as `e 1 2`, with vertices counted from 1 and no weight."
        raise refusal(line, f"{excerpt(rest)} is not an edge. {advice}")
    counts = dict(zip(TALLY.names or (), tally.item(), strict=True))
    return np.frombuffer(keys, np.int64), counts, warnings


@kernel
def _scan(text: UInt8s, cursors: Records, tallies: Records, max_vertices: int, keys: Int64s) -> int:
    """Each edge becomes a key that sorts by its low end, then by its high end."""
    cursor, tally = cursors[0], tallies[0]
    edges_before = tally.edges
    end = cursor.at
    while True:
        cursor.at = at = skip_blanks(text, end, cursor)
        if at == len(text):
            return END_OF_PIECE
        mark = byte_at(text, at) | LOWER_CASE
        if mark == COMMENT:
            end = skip_comment(text, at, cursor)
            continue
        u, end = _next_on_line(text, at + 1)
        v, end = _next_on_line(text, end)
        if mark == VERTEX_MARK and u:
            tally.vertex_weights += 1
            continue
        low, high = min(u, v), max(u, v)
        if mark != EDGE_MARK or not low or _next_on_line(text, end)[1] > end:
            return NOT_UNDERSTOOD
        if high > np.uint64(max_vertices):
            return TOO_HIGH
        tally.highest = max(tally.highest, np.int64(high))
        if low == high:
            tally.loops += 1
            tally.first_loop_line = tally.first_loop_line or cursor.line
        else:
            keys[tally.edges - edges_before] = (np.int64(low) - 1) << 32 | (np.int64(high) - 1)
            tally.edges += 1


@inline
def _next_on_line(text: UInt8s, start: int) -> tuple[np.uint64, int]:
    """The number after the blanks at `start` and where it ends; (0, start) if there is none."""
    at = start
    while at < len(text) - 1 and byte_at(text, at) == SPACE:
        at += 1
    digits = at + (byte_at(text, at) == PLUS)
    value, end = read_digits(text, digits)
    return (value, end) if start < at and digits < end else (np.uint64(0), start)
