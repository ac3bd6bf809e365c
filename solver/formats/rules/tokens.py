"""Split a rule into tokens, and read the numbers and strings among them."""

import re
from itertools import islice

from solver.errors import excerpt
from solver.problems.expressions import MAX_NUMBER

END = ""
QUOTES = "'\""

# Besides the operators of rules, this knows those of other languages, so as to correct them.
TOKEN = re.compile(
    r"""[^\W\d]\w*+ | [(),\[\]+] | \.?\d[\w.]*+ | '(?:[^'\\\n]|\\.)*+' | "(?:[^"\\\n]|\\.)*+"
    | <-> | <=> | ==> | [=!]==? | [<>]= | =[<>] | -> | <> | && | \|\| | \*\* | // | /\\ | \\/ | \S
    """,
    re.VERBOSE,
)
WHOLE_NUMBER = re.compile(r"[0-9]++(?:_[0-9]++)*+")
ESCAPES = re.compile(r"""(?:[^\\]|\\[\\'"abfnrtvxuU])*+""")


class Fault(Exception):
    """What is wrong with a rule, and at which of its tokens."""

    def __init__(self, at: int, cause: str) -> None:
        super().__init__(cause)
        self.at = at


def tokenise(text: str) -> list[str]:
    return [*TOKEN.findall(text), END]


def offset_of(at: int, text: str) -> int:
    """Where a token starts. Only an error needs to know, so the tokens do not carry it."""
    found = next(islice(TOKEN.finditer(text), at, None), None)
    return found.start() if found else len(text.rstrip())


def read_number(token: str, at: int) -> int:
    if not WHOLE_NUMBER.fullmatch(token):
        is_product = re.fullmatch(r"\d+(?![eE]\d*$)[^\W\d]\w*", token)
        advice = "Write `*` in a product." if is_product else "Scale up: use cents, not euros."
        raise Fault(at, f"{excerpt(token)} is not a whole number in digits. {advice}")
    if len(token) > 100 or int(token) > MAX_NUMBER:
        raise too_large(at)
    return int(token)


def read_string(token: str, at: int) -> str:
    if len(token) == 1:
        raise Fault(at, "this quote is never closed.")
    inside = token[1:-1]
    if "\\" not in inside:
        return inside
    try:
        if ESCAPES.fullmatch(inside):
            return inside.encode("latin-1", "backslashreplace").decode("unicode_escape")
    except UnicodeError:
        pass
    raise Fault(at, "this string has an unknown escape. Write each backslash twice.")


def too_large(at: int) -> Fault:
    return Fault(
        at,
        f"a number here could pass the limit of {MAX_NUMBER:,}. Use smaller numbers or "
        "narrower ranges.",
    )
