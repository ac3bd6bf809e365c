"""Say what a file is when it is not what it should be, and what to do about it."""

import re

from solver.errors import InputError, excerpt
from solver.formats.reading import refusal
from solver.formats.text import Text

CARDINALITY = (
    "is a cardinality constraint, and those are not supported. Encode it as plain clauses."
)

# The first pattern that matches from the offending token on gives the advice. These come first,
# and hold only where a clause could start.
STRAY_LINES = {
    r"p ": "is a second header, or one below the data. Send one problem a file, header first.",
    r"x ?-?\d[-+\d ]*( c.*)?$": "is an XOR clause, and those are not supported. Encode it as plain "
    "clauses.",
    r"[aed]( +\d+)+$": "is a quantifier: QDIMACS is not supported. Send a plain CNF.",
    r"k \d": CARDINALITY,
    r"[sv] ": "looks like a solver's answer. Send the problem alone.",
}
STRAYS = {
    r"\S*\\x[89a-f]": "has a byte that is not UTF-8. Save the file as UTF-8.",
    r"p +\w+ +\d": STRAY_LINES["p "],
    r"[<>]?= ": CARDINALITY,
    r"h ": "starts a hard clause, which belongs only in WCNF and only after a 0. Check the "
    "header, `kind` and the clause before.",
    r"[-~!¬]?[a-z]+_?\d+( |$)": "has a name where a variable's number belongs. Write 3 for x3, and "
    "-3 for its negation.",
    r"(v|or|\|+|\u2228) ": "has an operator. Write only the literals, as in `1 -2 3 0`.",
    r"[#%;*]|/[/*]": "is not a DIMACS comment. Start comments with c.",
    r"\S*\d[,;]": "is not a list of integers. Separate them by spaces, not commas or semicolons.",
}
FOREIGN_FILES = {
    r"<": "It looks like a web page or XML: download the raw file.",
    r"%PDF|\{\\rtf": "It looks like a document: save the formula as plain text.",
    r"\(|; ": "It looks like SMT-LIB or a Boolean expression: encode it as CNF.",
    r"```|//|#": "If a formula or JSON follows, take out what stands around it.",
    r"[^ -~]|\\x": "Save it as UTF-8. If it is UTF-16, curl -d has damaged it: use "
    "--data-binary @FILE.",
    r"version https://git-lfs": "It is a Git LFS pointer: fetch the file with `git lfs pull`.",
    r"": "Send DIMACS (a header such as `p cnf 3 2`, then clauses that end in 0), OPB or JSON.",
}
FOREIGN_HEADERS = {
    "inccnf": "incremental CNF",
    "knf": "CNF with cardinality constraints",
    "cnf+": "CNF with cardinality constraints",
    "wcnf+": "WCNF with cardinality constraints",
    "gcnf": "group CNF",
    "sat": "the DIMACS format for general formulas",
}

FILE_NAME = re.compile(
    rb"\s*@?((?=\S*[a-z])[\w./\\~:=+@-]{2,255}|(?!c )[^\n]{1,255}\.(w?cnf|col|gz|xz|txt))\s*", re.I
)
FUSED_LINES = re.compile(rb"\Sp (w?cnf|edge|col) +\d|\s0[-+\dhc%]|\d-\d+ |\de \d", re.I)
# A puzzle on one line, perhaps under a table's heading, or as a grid whose rows are no clauses.
SUDOKU = re.compile(
    rb"\s*([a-z, ]+\n)?[\d.]{81}(?![\d.]| +[-\d])"
    rb"|(?!(\s*([1-9] +){8}0){9})"
    rb"(\s*+([\d.]{9}|([\d.][ ,]+){8}[\d.]) *(\n|\Z)){9}\s*\Z"
)


def refuse_slips(text: Text) -> None:
    """Catch an empty upload, a Sudoku, and the two usual mistakes with curl."""
    first = next((piece for piece in text.pieces() if not piece.isspace()), None)
    if first is None:
        raise InputError("The file is empty. With curl, send it as --data-binary @FILE.")
    if SUDOKU.match(b"".join(text.pieces()) if text.size < 1024 else first):
        raise InputError(
            "This looks like a Sudoku, and not like clauses. Write the puzzle as a csp or as a CNF "
            "first: examples/sudoku.json and examples/sudoku.py show how."
        )
    if name := text.size < 1024 and FILE_NAME.fullmatch(first):
        raise InputError(
            f"{excerpt(name[1].decode(errors='replace'))} is a file name, not a file's content. "
            "With curl, put an @ before the name: --data-binary @FILE, or -F file=@FILE."
        )
    if not any(b"\n" in piece for piece in text.pieces()):
        data = re.split(rb"(?<=\s0) +[cC]", first[:4096])[0]
        if FUSED_LINES.search(data):
            raise InputError(
                f"The line ends are gone from {excerpt(data.decode(errors='replace'))}, as happens "
                "with curl -d @FILE. Use curl --data-binary @FILE instead."
            )


def stray(
    line: int, rest: str, in_clause: bool = False, otherwise: str | None = None
) -> InputError:
    """Refuse the token at the start of `rest`."""
    for pattern, advice in (STRAYS if in_clause else STRAY_LINES | STRAYS).items():
        if re.match(pattern, rest, re.I):
            return refusal(line, f"{excerpt(rest)} {advice}")
    advice = "is not an integer, or not a literal. Write a clause as in `1 -2 3 0`."
    return refusal(line, f"{excerpt(rest.partition(' ')[0])} {otherwise or advice}")


def not_dimacs(line: int, written: str) -> InputError:
    advice = next(advice for start, advice in FOREIGN_FILES.items() if re.match(start, written))
    return refusal(line, f"{excerpt(written)} is not DIMACS. {advice}")


def wrong_header(line: int, written: str) -> InputError:
    name = FOREIGN_HEADERS.get("".join(written.lower().split()[1:2]))
    fault = f"announces {name}, which is not supported" if name else "is not a known header"
    return refusal(
        line,
        f"{excerpt(written)} {fault}. Write `p cnf VARIABLES CLAUSES`, "
        "`p wcnf VARIABLES CLAUSES [TOP]` or `p edge VERTICES EDGES`.",
    )
