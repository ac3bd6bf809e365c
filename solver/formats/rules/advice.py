"""What to say of a token that has no place in a rule."""

from solver.errors import excerpt, nearest
from solver.formats.rules.scope import Scope
from solver.formats.rules.tokens import END

FUNCTIONS = ("sum", "min", "max", "abs", "any", "all", "implies", "xor", "all_different", "var")

SPELLINGS = {
    "`==`": ("=", "===", "is"),
    "`!=`": ("<>", "!==", "≠"),
    "`<=`": ("=<", "≤"),
    "`>=`": ("≥",),
    "`and`": ("&&", "&", "/\\", "∧", "and"),
    "`or`": ("||", "|", "\\/", "∨", "or"),  # noqa: RUF001
    "`not`": ("!", "~", "¬", "not"),
    "`in`": ("∈", "in"),
    "`*`": ("×", "·"),  # noqa: RUF001
    "`-`": ("−", "–"),  # noqa: RUF001
    "`True`": ("true",),
    "`False`": ("false",),
    "`implies(a, b)`": ("->", "==>", "→", "⇒", "implies"),
    "`implies(a, b)`, or `>=` to compare,": ("=>",),
    "`(a) == (b)`": ("<->", "<=>", "↔", "⇔", "iff"),
    "`xor(a, b)`": ("^", "xor"),
    "`a if condition else b`": ("?", "then"),
    "a straight quote": ("‘", "’", "“", "”", "`"),  # noqa: RUF001
}
RIGHT_SPELLING = {wrong: right for right, wrongs in SPELLINGS.items() for wrong in wrongs}
KEYWORDS = frozenset(("and", "or", "not", "in", "if", "else", "True", "False"))

NO_DIVISION = "a rule has no division. Multiply both sides, or write `x == 3 * quotient + rest`."
MISSING = {
    "/": NO_DIVISION,
    "//": NO_DIVISION,
    "%": NO_DIVISION,
    "**": "a rule has no powers. Write `x * x`.",
    "for": "a rule has no loops. Write each item of the list.",
    "range": "a rule has no range(). Write `1 <= x <= 5`.",
}


def unexpected(token: str, expected: str) -> str:
    if token == END:
        return f"it ends where {expected} is needed."
    return _correction(token) or f"{excerpt(token)} stands where {expected} is needed."


def unknown_function(name: str) -> str:
    advice = nearest(name, FUNCTIONS) or f" Choose one of: {', '.join(FUNCTIONS)}."
    return _correction(name) or f"there is no function {excerpt(name)}.{advice}"


def unknown_variable(name: str, scope: Scope) -> str:
    fault = f"{excerpt(name)} is not in `domains`."
    if any(name in domain for domain in scope.domains if isinstance(domain, tuple)):
        return f"{fault} To use it as a value, write it with its quotes."
    return _correction(name) or fault + scope.nearest_name(name)


def unquoted_name(text: str, offset: int, scope: Scope) -> str | None:
    """The advice for a name such as `x[1]`, if one is written bare around this offset."""
    for name in scope.names:
        if not name.isidentifier() or name in KEYWORDS:
            start = text.find(name, max(0, offset - len(name) + 1), offset + len(name))
            is_bare = start == 0 or (start > 0 and text[start - 1] not in "'\"")
            if is_bare and name[:1].isalpha():
                return f"the name {excerpt(name)} needs quotes. Write var({excerpt(name)})."
    return None


def _correction(token: str) -> str | None:
    if token not in KEYWORDS and (right := RIGHT_SPELLING.get(token.lower())):
        return f"write {right} in place of {excerpt(token)}."
    return MISSING.get(token)
