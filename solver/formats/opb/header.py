"""The comment at the top of an OPB file that counts its variables and constraints."""

import re
from typing import NamedTuple

from solver.errors import InputError, TooLarge
from solver.formats.reading import Doubt, counted, past_limit
from solver.formats.text import Text
from solver.limits import Limits

HEADER = re.compile(
    rb"^ *\* *#variables? *= *(\d{1,18}) *#constraints? *= *(\d{1,18})(?!\d)", re.MULTILINE
)
COMMENTS = re.compile(rb"(?:\s*+\*[^\n]*+)*+")
STANDARD_NAME = re.compile(r"x[1-9]\d{0,17}")
MAX_UNUSED = 100_000  # Beyond as many as are used. Each takes memory, but nothing in the file.


class Header(NamedTuple):
    variables: int
    constraints: int


def read_header(text: Text) -> Header | None:
    start = next((piece for piece in text.pieces() if not piece.isspace()), b"")
    comments = COMMENTS.match(start)
    found = comments and HEADER.search(comments[0])
    return Header(int(found[1]), int(found[2])) if found else None


def declared_names(header: Header | None, used: list[str], limits: Limits) -> list[str]:
    """x1 and on, if the header counts more of them than the file uses."""
    if not header or header.variables <= len(used):
        return []
    if not all(
        STANDARD_NAME.fullmatch(name) and int(name[1:]) <= header.variables for name in used
    ):
        return []
    if header.variables > limits.max_variables:
        fault = f"the header has {header.variables:,} variables"
        raise past_limit(fault, limits, "max_variables", 1)
    if header.variables > 2 * len(used) + MAX_UNUSED:
        raise TooLarge(
            f"Line 1: the header has {header.variables:,} variables, but the file uses only "
            f"{len(used):,}. Correct the header, or leave it out.",
            1,
        )
    return [f"x{number}" for number in range(1, header.variables + 1)]


def check_counts(
    header: Header | None, variables: int, constraints: int, text: Text
) -> tuple[str, ...]:
    if not header:
        return ()
    if header.constraints and not constraints and not any(b"\n" in each for each in text.pieces()):
        raise InputError(
            "The file is one comment. If curl -d @FILE took its line ends away, use "
            "curl --data-binary @FILE instead."
        )
    warnings = []
    if variables > header.variables:
        warnings.append(_differs(header.variables, variables, "variable"))
    differs = _differs(header.constraints, constraints, "constraint")
    if constraints > header.constraints:
        warnings.append(differs)
    elif constraints < header.constraints:
        warnings.append(Doubt(f"{differs} It may have been cut off.", "solve what is there"))
    return tuple(warnings)


def _differs(declared: int, found: int, noun: str) -> str:
    return f"The header says {counted(declared, noun)}, but the file has {found}."
