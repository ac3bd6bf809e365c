"""What to say of a token that has no place in a rule."""

from collections.abc import Iterable
from itertools import islice

from solver.errors import excerpt, nearest
from solver.formats.rules import code
from solver.formats.rules.memory import Memory
from solver.formats.rules.tokens import END, KEYWORDS, is_name

FUNCTIONS = (*code.OF_ITEMS, *code.FUNCTIONS, "implies", "var")
MAX_SUGGESTED = 20_000  # Looking among more for the nearest match would slow a refusal down.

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
NO_SETS = (
    "a rule has no sets, so repeats would count. Write a list, or count different values as in "
    "`sum(v in items for v in values)`."
)
MISSING = {
    "/": "a rule has no `/`. Write `//` to round down, or multiply by a decimal such as 0.5.",
    "**": "a rule has no powers. Write `x * x`.",
    ":": "a rule has no slices. Write `[x[i] for i in range(2, 5)]`.",
    ".": "a rule has no attributes. Write `task['length']`.",
    "for": "a loop needs brackets of its own, as in `sum([x[i] for i in items])`.",
}


def unexpected(token: str, expected: str) -> str:
    if token == END:
        return f"it ends where {expected} is needed."
    return _correction(token) or f"{excerpt(token)} stands where {expected} is needed."


def unknown_function(name: str) -> str:
    advice = nearest(name, FUNCTIONS) or f" Choose one of: {', '.join(FUNCTIONS)}."
    return _correction(name) or f"there is no function {excerpt(name)}.{advice}"


def unknown_name(name: str, memory: Memory) -> str:
    fault = f"{excerpt(name)} is not in `domains`{' or `data`' * memory.has_data}."
    if name in memory.symbols:
        return f"{fault} To use it as a value, write it with its quotes."
    names = (token for token in memory.cells_by_token if is_name(token))
    return _correction(name) or fault + nearest_of(name, names)


def unknown_variable(name: str, memory: Memory) -> str:
    return f"{excerpt(name)} is not in `domains`.{nearest_of(name, memory.names)}"


def nearest_of(word: object, choices: Iterable[object]) -> str:
    return nearest(word, islice(choices, MAX_SUGGESTED))


def unquoted_name(text: str, offset: int, memory: Memory) -> str | None:
    """The advice for a name such as `x[1]`, if one is written bare around this offset."""
    for name in islice(memory.plain_names, MAX_SUGGESTED):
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
