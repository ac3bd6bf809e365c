"""Tell which of the DIMACS formats a text is in, and read it."""

import re

from solver.errors import InputError
from solver.formats.dimacs.cnf import read_formula
from solver.formats.dimacs.col import read_graph
from solver.formats.dimacs.diagnosis import refuse_slips
from solver.formats.dimacs.header import read_opening
from solver.formats.reading import Reading
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import Kind


def read_dimacs(text: Text, kind: Kind | None, limits: Limits) -> Reading:
    refuse_slips(text)
    opening = read_opening(text, limits)
    if opening.header:
        is_graph = opening.header.kind == "graph"
    elif opening.first_line or kind == "wcnf":  # A WCNF without clauses is just comments.
        is_graph = bool(re.match(r"[en] (?!.* 0$)", opening.first_line, re.I)) or kind == "graph"
    else:
        raise InputError(
            "The file has only comments: no header and no clause. Send the whole file, and with "
            "curl use --data-binary @FILE, since -d runs all lines into the first comment."
        )
    if is_graph:
        problem, warnings = read_graph(text, opening, limits)
    else:
        problem, warnings = read_formula(text, opening, kind, limits)
    return Reading(problem, opening.warnings + warnings)
