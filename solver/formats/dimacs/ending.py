"""The end of a DIMACS file: SATLIB's `%`, DOS's end mark, and padding."""

import re

from solver.errors import excerpt
from solver.formats.dimacs.diagnosis import stray
from solver.formats.dimacs.scanner import Scanner
from solver.formats.reading import on_line

TRAILER = re.compile(rb"%(?= *[\n\x1a]| *\Z)")
LONE_ZERO = re.compile(rb"0(?=[\s\x1a])")
PADDING = re.compile(rb"[\x1a\0](?:[\s\x1a\0]++|[cC].*\n)*+")
LINES_TO_A_JOINED_HEADER = 20


def read_ending(scanner: Scanner, first_on_line: bool) -> list[str] | None:
    """Where a kernel has stopped: the warnings owed if the data ends here, otherwise None."""
    has_trailer = first_on_line and scanner.match(TRAILER)
    if not (has_trailer or scanner.match(PADDING)):
        return None if scanner.rest else []
    if has_trailer and scanner.peek():
        scanner.match(LONE_ZERO)  # SATLIB's files have one, and it is no clause.
    while (rest := scanner.peek()) and scanner.match(PADDING):
        pass
    if not rest:
        return []
    if not has_trailer:
        return None
    warning = f"{excerpt(rest)} and all after it is left out, as % ends the data."
    warnings = [on_line(scanner.line, warning)]
    for _ in range(LINES_TO_A_JOINED_HEADER):
        if re.match(r"p +\w+ +\d", scanner.peek(), re.I):
            raise stray(scanner.line, scanner.rest)
        scanner.skip_line()
    return warnings
