"""Read an OPB or WBO file, in the spelling of 2005 or any later one."""

import re
from collections import deque

import numpy as np

from solver.errors import InputError, Unsupported, excerpt
from solver.formats.foreign import LP
from solver.formats.opb import grammar
from solver.formats.opb import tokens as kind
from solver.formats.opb.header import (
    STANDARD_NAME,
    Header,
    check_counts,
    declared_names,
    read_header,
)
from solver.formats.opb.model import model_of
from solver.formats.opb.prefixes import split_prefixes, with_conditions
from solver.formats.opb.rows import Products, Rows, Terms, read_rows, read_terms
from solver.formats.opb.tokens import Dialect, Fault, Tokens, Vocabulary, locate, statements
from solver.formats.reading import Doubt, Reading
from solver.formats.text import Text
from solver.limits import Limits
from solver.problems import HARD, Csp, Formula, Kind
from solver.problems.nodes import MAX_NUMBER
from solver.problems.sums import NO_MAX, Sums

FIRST_STATEMENT = re.compile(
    rb"""\s*(?: (?:min|max|soft)\ *: | (?![cp]\b)[~\w][-~\w\ ]*+(?:==>|<==) | @\S+\ [^\n]*[<>=]
    | (?!-?\d+\ +c[^\n=]*$)  # A literal and a comment start a DIMACS file.
      (?:\[\ *\d+\ *\]\ *)? (?: [+-]?\ *\d+[\ *]+~?[a-z_](?![^\n=]*\ 0\ *$)
                               | (?![cp]\b)[-+~\w][-+~*\w\ ]*+[<>=]=?\ *[+-]?\ *\d+\ *; ) )""",
    re.IGNORECASE | re.VERBOSE | re.MULTILINE,
)
# These show JSON or DIMACS, whatever the file's name or the text above a DIMACS header says.
OTHER_FORMAT = re.compile(rb"\A\s*(\{|[cp]\s)|^ *p +(w?cnf|edges?|col) ", re.I | re.MULTILINE)
ONLY_IN_OPB = re.compile(rb"(?:^|;) *[*[]|[~@]|==>|<==|soft *:", re.I | re.MULTILINE)


def is_opb(text: Text) -> bool:
    start = next((piece for piece in kind.without_comments(text) if piece.strip()), b"")
    is_named = b";" in start and text.suffix in (".opb", ".wbo")
    is_likely = is_named or FIRST_STATEMENT.match(start) or read_header(text)
    return bool(is_likely) and not OTHER_FORMAT.search(start)


def read_opb(text: Text, _: Kind | None, limits: Limits) -> Reading:
    header = read_header(text)
    reader, warnings = _read_statements(text, header, limits)
    reader, doubts = _settle_hyphens(reader, text, limits)
    if reader.could_be_lp and not _is_marked_as_opb(text):
        raise InputError(LP)
    used = [name.decode() for name in reader.vocabulary.variables]
    problem = reader.finish(used, declared_names(header, used, limits))
    counts = check_counts(header, problem.variables, reader.count, text)
    if reader.suggests_larger_values(problem) and not _is_marked_as_opb(text):
        cause = (
            "A constraint's limit is beyond the reach of variables that are 0 or 1, so this may "
            "be an LP file of lp_solve, which innsat does not read. Begin OPB with a `*` comment."
        )
        doubts.append(Doubt(cause, "read it as OPB"))
    return Reading(problem, (*warnings, *doubts, *counts))


def _read_statements(
    text: Text, header: Header | None, limits: Limits
) -> tuple["_Reader", list[str]]:
    """Lines stand in for missing semicolons only where the header's count vouches for that."""
    try:
        return _Reader(text, Dialect(), limits), []
    except Fault as fault:
        reader = header and _attempt(text, Dialect(by_lines=True), limits)
        if not (header and reader) or reader.count != header.constraints:
            raise locate(fault, text, Dialect()) from None
    warnings = ["Some statements do not end in `;`. Each line was read as one statement."]
    last = deque(filter(None, kind.without_comments(text)), maxlen=1)[0]
    if last.rstrip(b" ")[-1:].isdigit():
        cause = "The file ends in a number, with no `;` or line end. It may have been cut off."
        warnings.append(Doubt(cause, "take the number as it stands"))
    return reader, warnings


def _attempt(text: Text, dialect: Dialect, limits: Limits) -> "_Reader | None":
    try:
        return _Reader(text, dialect, limits)
    except Fault:
        return None


def _settle_hyphens(reader: "_Reader", text: Text, limits: Limits) -> tuple["_Reader", list[str]]:
    """`a-b` is a name, unless the file gives a reason to take it for a subtraction."""
    names = reader.vocabulary.variables
    parts = {name: name.split(b"-") for name in names if b"-" in name}

    def is_term(part: bytes) -> bool:
        return part in names or part[:1].isdigit() or bool(STANDARD_NAME.fullmatch(part.decode()))

    suspects = [name for name in parts if reader.is_terse or any(map(is_term, parts[name]))]
    split = suspects and _attempt(text, reader.dialect._replace(hyphens=False), limits)
    if not split:
        return reader, []
    if all(STANDARD_NAME.fullmatch(name.decode()) for name in split.vocabulary.variables):
        return split, []
    cause = (
        f"{excerpt(suspects[0].decode())} could be one name or a subtraction. Write a name with "
        "`_`, and a subtraction with a blank before the `-`."
    )
    if any(all(map(is_term, parts[name][1:])) for name in suspects):
        return split, [Doubt(cause, "subtract")]
    return reader, [Doubt(cause, "read it as a name")]


def _is_marked_as_opb(text: Text) -> bool:
    return text.suffix in (".opb", ".wbo") or any(map(ONLY_IN_OPB.search, text.pieces()))


class _Reader:
    def __init__(self, text: Text, dialect: Dialect, limits: Limits) -> None:
        self.dialect = dialect
        self.vocabulary = Vocabulary(limits)
        self.count = 0
        self.is_terse = False  # Whether some term lacks a coefficient, or stands off from its sign.
        self._is_named_lp = text.suffix == ".lp"
        self._products = Products()
        self._rows = [read_rows(self.vocabulary.decode(np.empty(0, int), 0), self._products)]
        self._labels: dict[int, str] = {}
        self._headings: set[int] = set()
        self._objective: Terms | None = None
        self._maximize = False
        self._top: int | None = None
        for tokens in statements(text, dialect, self.vocabulary, limits):
            self._add(tokens)

    @property
    def could_be_lp(self) -> bool:
        """lp_solve's files look like this too, but their variables can have any value from 0 up."""
        return self._is_named_lp or (self.is_terse and kind.OBJECTIVE in self._headings)

    def suggests_larger_values(self, problem: Csp) -> bool:
        """Whether it departs from standard OPB, and has a limit above all that its sum can be."""
        is_standard = not self._maximize and all(map(STANDARD_NAME.fullmatch, problem.names))
        if is_standard or kind.OBJECTIVE not in self._headings:
            return False
        sums = problem.source
        assert isinstance(sums, Sums)
        gains = np.cumulative_sum(np.maximum(sums.coefficients, 0), include_initial=True)
        limits = np.where(sums.maxes == NO_MAX, sums.mins, sums.maxes)
        return bool((limits > np.diff(gains[sums.starts])).any())

    def _add(self, written: Tokens) -> None:
        grammar.check_tokens(written)
        prefixes, written = split_prefixes(written)
        self.is_terse |= grammar.is_terse(written)
        heading, tokens = grammar.split_heading(grammar.respell(written))
        while heading:
            if heading.kinds[0] in self._headings:
                raise Fault(heading.places[0], "appears a second time. Keep only one.")
            self._headings.add(heading.kinds[0])
            (self._read_top if heading.kinds[0] == kind.SOFT else self._read_objective)(heading)
            heading, tokens = grammar.split_heading(tokens)
        grammar.check_constraints(tokens)
        rows = read_rows(tokens, self._products)
        if prefixes:
            rows = with_conditions(rows, prefixes)
            labels, labelled = prefixes.of_kind(kind.LABEL)
            for row, label in zip(labelled.tolist(), labels.values.tolist(), strict=True):
                self._labels[self.count + row] = self.vocabulary.labels[label]
        self._rows.append(rows)
        self.count += len(rows.weights)

    def _read_top(self, tokens: Tokens) -> None:
        if tokens.kinds[1:-1].tolist() not in ([], [kind.NUMBER]):
            raise Fault(tokens.places[0], "takes at most one number, and then `;`.")
        self._top = tokens.values.item(1) if len(tokens.kinds) > 2 else None

    def _read_objective(self, tokens: Tokens) -> None:
        if not np.isin(tokens.kinds[1:-1], (kind.NUMBER, kind.LITERAL)).all():
            raise Fault(tokens.places[0], "takes only terms. Is its `;` missing?")
        is_constant = (tokens.kinds == kind.NUMBER) & (grammar.after(tokens) != kind.LITERAL)
        is_misplaced = is_constant & (grammar.after(tokens) != kind.END)
        grammar.refuse(tokens, is_misplaced, "has no variable. A constant can only come last.")
        constant = sum(tokens.values[is_constant].tolist())
        terms = read_terms(tokens.pick(~is_constant), kind.END, self._products)
        self._objective = terms._replace(constants=terms.constants + constant)
        self._maximize = tokens.values.item(0) < 0

    def finish(self, used: list[str], declared: list[str]) -> Csp:
        names = tuple(sorted(declared or used, key=lambda name: (len(name), name)))
        positions = {name: variable for variable, name in enumerate(names)}
        # Indexed by a variable's number as it was read, or from the end by a product's.
        product_columns = range(len(names), len(names) + len(self._products))
        column_of = np.array([0, *map(positions.get, used), *product_columns[::-1]], np.int32)
        rows = Rows(*map(np.concatenate, zip(*self._rows, strict=True)))
        aim = self._objective or Terms._make(np.zeros(size, np.int32) for size in (1, 0, 0, 1))
        soft, constant = rows.weights[rows.weights != HARD].tolist(), aim.constants.item(0)
        if sum(map(abs, [constant, *aim.coefficients.tolist(), *soft])) > MAX_NUMBER:
            raise Unsupported(f"The objective and the weights could pass {grammar.PAST_LIMIT}")
        as_read = Formula.of(list(self._products))
        literals = np.sign(as_read.literals) * (column_of[np.abs(as_read.literals)] + 1)
        # A WBO file asks for an optimum even if nothing in it is soft.
        has_objective = self._objective is not None or (not soft and kind.SOFT in self._headings)
        sums = Sums(
            np.cumulative_sum(rows.lengths, dtype=np.int64, include_initial=True),
            column_of[np.append(rows.columns, aim.columns)],
            np.append(rows.coefficients, aim.coefficients),
            rows.mins,
            rows.maxes,
            rows.weights,
            Formula(len(names), literals, as_read.starts),
            max_cost=self._top - 1 if self._top is not None and self._top <= sum(soft) else None,
            sign=-1 if self._maximize else int(has_objective),
            constant=constant,
        )
        return model_of(names, sums, self._labels)
