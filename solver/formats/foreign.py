"""The formats of other solvers, so that a refusal can say what a file is."""

import re
from itertools import islice

from solver.errors import InputError
from solver.formats.text import Text

AS_A_MODEL = "Write it as a JSON model, or as OPB if every variable is 0 or 1."
LP = (
    f"This looks like an LP file, of lp_solve or CPLEX, which innsat does not read. {AS_A_MODEL} "
    "To show that a file is OPB, begin it with a `*` comment, or end its name in .opb."
)
HEAD = 2**16
FOREIGN = {
    rb"^ *(?:subject to|such that|s\.t\.|st) *+:? *+$|\A(?:\s|\\.*\n)*+(?:max|min)imi[sz]e\s"
    rb"|\A\s*(?:max|min) *:[^;]*;\s*(?!min|max|soft)\w+ *:"
    rb"|^ *(?:int|bin|sec|free) +[a-z_][\w, ]*;|\A\s*(?:/\*|//)[^;]*?^ *(?:max|min)\w* *:": LP,
    rb"^ROWS *\n(?:\*.*\n)*+ *[NLGE] ": (
        f"This looks like an MPS file, which innsat does not read. {AS_A_MODEL}"
    ),
    rb"<instance\s[^<>]*XCSP3": (
        "This is an XCSP3 file, which innsat does not read. Write it as a JSON model."
    ),
    rb"\A(?:[ad][^\0]{0,999}\0){2}": (
        "This looks like a proof in binary DRAT or LRAT. Send the formula that it is about."
    ),
}
DIMACS_HEADER = re.compile(rb"^ *p +(w?cnf|edges?|col) ", re.I | re.MULTILINE)


def refuse_foreign(text: Text) -> None:
    """For a file that could not be read."""
    head = b"".join(islice(text.pieces(), 2))[:HEAD]  # A last line with no end comes by itself.
    if DIMACS_HEADER.search(head) or head.lstrip().startswith(b"{"):
        return
    for pattern, advice in FOREIGN.items():
        if re.search(pattern, head, re.I | re.MULTILINE):
            raise InputError(advice) from None
    if text.suffix == ".lp":
        raise InputError(LP) from None
