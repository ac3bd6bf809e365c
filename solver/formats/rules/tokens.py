"""Split a rule into tokens, and read the numbers and strings among them."""

import re
from decimal import Decimal
from itertools import count, islice

from solver.errors import excerpt
from solver.problems.nodes import MAX_NUMBER

END = ""
QUOTES = "'\""
KEYWORDS = frozenset(("and", "or", "not", "in", "if", "else", "True", "False"))
MAX_PLACES = 18
TOO_LARGE = (
    f"a number here could pass the limit of {MAX_NUMBER:,}, if its decimal point is left out. "
    "Use smaller numbers, fewer decimal places or narrower ranges."
)

# Besides the operators of rules, this knows those of other languages, so as to correct them.
TOKEN = re.compile(
    r"""[^\W\d]\w*+ | [(),\[\]+] | \.?\d[\w.]*+(?:(?<=[eE])[+-]\d++)?
    | '(?:[^'\\\n]|\\.)*+' | "(?:[^"\\\n]|\\.)*+"
    | <-> | <=> | ==> | [=!]==? | [<>]= | =[<>] | -> | <> | && | \|\| | \*\* | // | /\\ | \\/ | \S
    """,
    re.VERBOSE,
)
NUMBER = re.compile(r"(?:[0-9]++(?:_[0-9]++)*+)?+(?:\.[0-9]*+)?+(?:[eE][+-]?[0-9]{1,3})?")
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


def is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] == "_"


def find_loops(tokens: list[str]) -> dict[int, int]:
    """For each bracket that holds a loop, where its first `for` is.

    A variable may be named `for`, so the word starts a loop only where it follows a value.
    """
    found: dict[int, int] = {}
    opened, follows_value = [-1], False
    for at, token in enumerate(tokens):
        if token in ("(", "[", "{"):
            opened.append(at)
        elif token in (")", "]", "}") and len(opened) > 1:
            opened.pop()
        if token == "for" and follows_value:
            found.setdefault(opened[-1], at)
            follows_value = False
        else:
            is_word = token[-1:].isalnum() or token[-1:] in ")]}'\"_."
            follows_value = is_word and (token not in KEYWORDS or token[0].isupper())
    return found


def read_number(token: str, at: int) -> Decimal:
    if not NUMBER.fullmatch(token):
        advice = " Write `*` in a product." * bool(re.fullmatch(r"[\d.]+[^\W\d]\w*", token))
        raise Fault(at, f"{excerpt(token)} is not a number in digits.{advice}")
    if len(token) > 100 or not fits(Decimal(token)):
        raise Fault(at, TOO_LARGE)
    return Decimal(token)


def as_digits(number: Decimal) -> tuple[int, int]:
    """A number without its point, and how many places that point was from the end."""
    numerator, denominator = number.as_integer_ratio()
    places = next(each for each in count() if 10**each % denominator == 0)
    return numerator * 10**places // denominator, places


def fits(number: Decimal) -> bool:
    digits, places = as_digits(number)
    return abs(digits) <= MAX_NUMBER and places <= MAX_PLACES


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
