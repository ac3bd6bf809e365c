"""The start of a DIMACS file: comments, perhaps a title, and the `p` line if there is one."""

import re
from typing import NamedTuple

from solver.errors import excerpt
from solver.formats.dimacs.diagnosis import not_dimacs, wrong_header
from solver.formats.dimacs.scanner import Place, Scanner
from solver.formats.reading import Doubt, counted, on_line, refusal, too_high
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import Kind

MAX_TITLE_LINES = 20

KINDS: dict[bytes, Kind] = {
    b"cnf": "cnf",
    b"wcnf": "wcnf",
    **dict.fromkeys([b"edge", b"edges", b"col", b"graph"], "graph"),
}
HEADER = re.compile(rb"p\s+(%b)\s+\+?(\d{1,99})\s+\+?(\d{1,99})(?=\s)" % b"|".join(KINDS), re.I)
TOP = re.compile(rb" +\+?(\d{1,99})(?=\s)")
END_OF_LINE = re.compile(rb" *(?=[\nc\x1a]|\Z)", re.I)
WHOLE_CLAUSES = re.compile(rb"(?=[^\nc]*( 0 *[\nc]|\Z))", re.I)

HEADER_LINE = re.compile(r"p +(w?cnf|edges?|col)\b|p( +\S+( +\d.*)?)?$", re.I)
MEANT_AS_DATA = re.compile(r"([a-z] +|x)?[-+]?\d|h( |$)", re.I)
DATA_LINE = re.compile(r"([a-z] |x)? *[-+]?\d[-+.\d ]*( c.*)?$|[-+]?\d.* 0$", re.I)


class Header(NamedTuple):
    kind: Kind
    variables: int
    clauses: int
    top: int | None  # In WCNF, the weight from which a clause is hard.
    line: int
    on_own_line: bool

    def compare(self, noun: str, declared: int, found: int) -> list[str]:
        """What is owed where the content disagrees. Only too little leaves a doubt."""
        if declared == found:
            return []
        fault = f"the header says {counted(declared, noun)}, but the file has {found}."
        if not self.on_own_line:
            raise refusal(
                self.line,
                f"{fault} Put the header on a line of its own. If curl -d took out the line "
                "ends, use --data-binary @FILE instead.",
            )
        if found < declared:
            return [Doubt(f"{fault} It may have been cut off.", "solve what is there", self.line)]
        return [on_line(self.line, fault)]


class Opening(NamedTuple):
    header: Header | None
    body: Place  # Where the clauses or edges start.
    first_line: str = ""  # Of a file without a header.
    warnings: tuple[str, ...] = ()


def read_opening(text: Text, limits: Limits) -> Opening:
    scanner = Scanner(text.pieces())
    first_line, start = scanner.peek(), scanner.place
    for titles in range(MAX_TITLE_LINES + 1):
        line = scanner.peek()
        if HEADER_LINE.match(line):
            header = _read_header(scanner, limits)
            title = (
                f"{counted(titles, 'line')} of text above the header, from {excerpt(first_line)}"
            )
            warning = on_line(start.line, f"skipped {title}. Comments start with c.")
            return Opening(header, scanner.place, warnings=(warning,) if titles else ())
        if not line or DATA_LINE.match(line):
            break
        scanner.skip_line()
    if not first_line or MEANT_AS_DATA.match(first_line):
        return Opening(None, start, first_line)
    raise not_dimacs(start.line, first_line)


def _read_header(scanner: Scanner, limits: Limits) -> Header:
    line, written = scanner.line, scanner.peek()
    found = scanner.match(HEADER)
    if not found:
        raise wrong_header(line, written)
    kind, variables, clauses = KINDS[found[1].lower()], int(found[2]), int(found[3])
    top = scanner.match(TOP) if kind == "wcnf" else None
    # Tokens count, not lines, but a header out of its line is believed only if it proves right.
    wrapped, shared = scanner.line > line, not scanner.match(END_OF_LINE)
    if shared and (wrapped or not scanner.match(WHOLE_CLAUSES)):
        raise wrong_header(line, written)
    if wrapped and not clauses:  # The counts are missing, and that 0 ends a clause.
        raise wrong_header(line, written)
    if variables > limits.max_variables:
        raise too_high(f"{excerpt(written)} has too many variables", variables, limits, line)
    return Header(kind, variables, clauses, top and int(top[1]), line, not (wrapped or shared))
