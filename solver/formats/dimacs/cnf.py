"""DIMACS CNF and the three forms of WCNF: square what was scanned with what the header says."""

import math
import re
from contextlib import suppress

import numpy as np

from solver.errors import InputError, excerpt
from solver.formats.dimacs.clauses import Layout, ScannedClauses, scan_clauses
from solver.formats.dimacs.header import Header, Opening
from solver.formats.dimacs.slips import low_top, misplaced_zeros, seems_weighted
from solver.formats.reading import Doubt, Reading, counted, on_line, refusal
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import HARD, Formula, Kind, WeightedFormula

HARD_LINE = re.compile(rb"^ *h ", re.IGNORECASE | re.MULTILINE)


def read_formula(text: Text, opening: Opening, kind: Kind | None, limits: Limits) -> Reading:
    if opening.header and opening.header.kind == "wcnf":
        return _read(text, opening, True, limits)
    if opening.header and kind != "cnf":
        return _read_under_cnf_header(text, opening, opening.header, limits)
    if kind == "cnf":
        return _read(text, opening, False, limits)
    if kind == "wcnf" or _has_hard_line(text):
        return _read(text, opening, True, limits)
    try:
        reading = _read(text, opening, True, limits)
    except InputError as as_wcnf:
        try:
            return _read(text, opening, False, limits)
        except InputError as as_cnf:  # The reading that got further is the one that was meant.
            raise max(as_cnf, as_wcnf, key=_reach) from None
    assert isinstance(reading.problem, WeightedFormula)
    weights = reading.problem.weights
    if ((weights == HARD) | (weights > limits.max_variables)).any() or text.suffix == ".wcnf":
        return reading
    if text.suffix == ".cnf":
        return _read(text, opening, False, limits)
    raise refusal(
        opening.body.line,
        f"there is no header, and in {excerpt(opening.first_line)} and every other clause the "
        "first number could be a literal or a weight. Give `kind` as cnf or wcnf, end the file's "
        "name in .cnf or .wcnf, or add a header.",
    )


def _read_under_cnf_header(text: Text, opening: Opening, header: Header, limits: Limits) -> Reading:
    is_named_wcnf = text.suffix == ".wcnf"
    with suppress(*[InputError] * is_named_wcnf):  # A weight need not fit for a literal.
        reading = _read(text, opening, False, limits)
        assert isinstance(reading.problem, Formula)
        if not seems_weighted(reading.problem, header, is_named_wcnf):
            return reading
    try:
        problem, warnings = _read(text, opening, True, limits)
    except InputError:
        return _read(text, opening, False, limits)
    cause = (
        "the header says `p cnf`, but each clause seems to start with a weight. Write `p wcnf` if "
        "so, and otherwise give `kind` as cnf."
    )
    return Reading(problem, (Doubt(cause, "read the weights", header.line), *warnings))


def _reach(error: InputError) -> float:
    return error.line or math.inf  # A limit on the whole file has no line.


def _has_hard_line(text: Text) -> bool:
    return any(b"h" in piece.lower() and HARD_LINE.search(piece) for piece in text.pieces())


def _read(text: Text, opening: Opening, weighted: bool, limits: Limits) -> Reading:
    header = opening.header
    clauses = _find_clauses(text, opening, weighted, limits)
    if not weighted:
        clauses = _without_uncounted_empties(clauses, header)
    warnings = [*_check_last_clause(clauses, header), *clauses.warnings]
    variables = max(clauses.tally["highest"], header.variables if header else 0)
    if header:
        # A stray 0 in a WCNF is taken for a weight, and the next weight for a variable.
        is_vouched_for = not (weighted and (warnings or variables > header.variables))
        warnings += header.compare("variable", header.variables, variables)
        warnings += low_top(clauses, header)
        warnings += header.compare("clause", header.clauses, clauses.total)
        if clauses.total != header.clauses or not is_vouched_for:
            warnings += misplaced_zeros(clauses, only_strays=clauses.total >= header.clauses)
    else:
        warnings = misplaced_zeros(clauses) + warnings
    if not header and not (weighted and clauses.total):  # WCNF has had no header since 2022.
        found = f"{counted(variables, 'variable')} and {counted(clauses.total, 'clause')}"
        warnings.append(f"There is no header. The file has {found}.")

    formula = Formula(
        variables, clauses.literals, clauses.starts, *clauses.comments.read(variables)
    )
    problem = WeightedFormula(formula, clauses.weights) if weighted else formula
    return Reading(problem, tuple(warnings))


def _find_clauses(text: Text, opening: Opening, weighted: bool, limits: Limits) -> ScannedClauses:
    """Clauses end at their zeros, unless only a clause a line gives the header's count."""
    header = opening.header

    def scan(by_line: bool) -> ScannedClauses:
        layout = Layout(weighted, header.top if header else None, by_line)
        return _without_stray_zeros(scan_clauses(text, opening.body, layout, limits), header)

    def scan_lines(count: int, max_empty: int) -> ScannedClauses | None:
        with suppress(InputError):
            lines = scan(by_line=True)
            if lines.total == count and lines.empty <= max_empty:
                how = f"Each line was read as a clause, which gives the header's {count}."
                warnings = [*lines.warnings, f"Some clauses do not end in 0. {how}"]
                return lines._replace(is_open=False, warnings=warnings)
        return None

    try:
        clauses = scan(by_line=False)
    except InputError:  # After a missing 0, a weight is taken for a literal, and may not fit.
        if header and weighted and (lines := scan_lines(header.clauses, 0)):
            return lines
        raise
    if header and clauses.total < header.clauses <= clauses.total + clauses.tally["wraps"]:
        return scan_lines(header.clauses, clauses.empty) or clauses
    return clauses


def _without_stray_zeros(clauses: ScannedClauses, header: Header | None) -> ScannedClauses:
    """Zeros after the last clause are empty clauses only as far as the header counts them."""
    last_with_literals = int(np.searchsorted(clauses.starts, clauses.starts[-1]))
    if len(clauses.weights):  # Here a stray 0 has been taken for the weight of one more clause.
        is_stray = clauses.is_open and clauses.weights[-1] == 0
        keep = max(last_with_literals, clauses.total - int(is_stray))
    else:
        keep = max(last_with_literals, header.clauses if header else clauses.total)
    if keep >= clauses.total:
        return clauses
    warning = on_line(clauses.tally["last_line"], "a stray 0 after the last clause was dropped.")
    return clauses._replace(
        starts=clauses.starts[: keep + 1],
        weights=clauses.weights[:keep],
        is_open=False,
        ends_abruptly=False,
        warnings=[*clauses.warnings, warning],
    )


def _without_uncounted_empties(clauses: ScannedClauses, header: Header | None) -> ScannedClauses:
    uncounted = clauses.total - (header.clauses if header else 0)
    if uncounted <= 0 or not clauses.empty:
        return clauses
    empties = np.flatnonzero(clauses.starts[1:] == clauses.starts[:-1])[-uncounted:]
    cause = (
        f"Clause {empties[0] + 1} is a 0 with no literal before it. That is an empty clause, which "
        "nothing satisfies, but no header counts it."
    )
    warnings = [Doubt(cause, "drop such zeros"), *clauses.warnings]
    return clauses._replace(starts=np.delete(clauses.starts, empties), warnings=warnings)


def _check_last_clause(clauses: ScannedClauses, header: Header | None) -> list[str]:
    """A last clause without its 0 is accepted unless there are signs that more is missing."""
    line = clauses.tally["last_line"]
    cause = "the file ends with neither a 0 nor a line end, so its last number may be cut off."
    doubts: list[str] = [Doubt(cause, "take the clause as it stands", line)] * clauses.ends_abruptly
    if not clauses.is_open:
        return doubts
    last = clauses.literals[clauses.starts[-2] :]
    inside = f"the file ends inside the clause {excerpt(' '.join(map(str, last[:20])))}"
    if header and clauses.total < header.clauses:
        fault = f"{inside}, number {clauses.total} of the header's {header.clauses}"
    elif not len(last) or (not header and clauses.tally["wraps"]):
        fault = inside
    else:
        return doubts or [on_line(line, "the last clause does not end in 0.")]
    raise refusal(line, f"{fault}. If it was cut off, send all of it; end every clause with 0.")
