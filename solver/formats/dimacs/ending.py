"""The end of a DIMACS file: SATLIB's `%`, DOS's end mark, and padding."""

import re

from solver.errors import excerpt
from solver.formats.dimacs.diagnosis import stray
from solver.formats.dimacs.scanner import Scanner
from solver.formats.reading import Doubt, on_line

TRAILER = re.compile(rb"%(?= *[\n\x1a]| *\Z)")
LONE_ZERO = re.compile(rb"0(?=[\s\x1a])")
PADDING = re.compile(rb"[\x1a\0](?:[\s\x1a\0]++|[cC].*\n)*+")
DATA = re.compile(r"([a-z] +)?[-+]?0*[1-9]|h ", re.I)
LINES_LOOKED_AT = 20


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
    line, has_data = scanner.line, False
    for _ in range(LINES_LOOKED_AT):
        if re.match(r"p +\w+ +\d", scanner.peek(), re.I):
            raise stray(scanner.line, scanner.rest)
        has_data |= bool(DATA.match(scanner.rest))
        scanner.skip_line()
    fault = f"the file goes on with {excerpt(rest)}, after the % that ends the data."
    if has_data or scanner.peek():
        return [Doubt(fault, "leave out all that follows the %", line)]
    return [on_line(line, f"{fault} That was left out.")]
