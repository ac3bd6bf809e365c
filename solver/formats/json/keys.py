"""Keys that a problem in JSON does not have: harmless notes, or signs that a part would be lost."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from solver.errors import USUAL_NAMES, excerpt
from solver.problems import parameters

# What people call our keys, where the spelling is too far off to be matched.
USUAL_KEYS = {
    **dict.fromkeys(["rules", "rule", "conditions", "subject_to"], "constraints"),
    **dict.fromkeys(["min", "minimum"], "minimize"),
    **dict.fromkeys(["max", "maximum"], "maximize"),
    "nodes": "vertices",
}
GOALS = ("objective", "goal", "optimize", "optimise", "cost")
NOTE = re.compile(
    r"[_$#@/].*|(meta(data)?|info|about|comment|note|description|title|name|label|author|source|tag"
    r"|id|url|licen[cs]e|copyright|version|date|year|created|generator)s?",
    re.IGNORECASE | re.DOTALL,
)
# A rule, or a word such as in `"sense": "max"` and `"vartype": "SPIN"`.
MEANINGFUL = re.compile(r"[<>=]|^(max(imi[sz](e|ation)|imum)?|spin)$", re.IGNORECASE)
PARAMETERS = {"kind", "strict", "lenient", *USUAL_NAMES}.union(
    *(
        each.model_fields
        for each in vars(parameters).values()
        if isinstance(each, type) and issubclass(each, parameters.Parameters)
    )
)


def is_note(key: object, value: object, known: Collection[str]) -> bool:
    """A number, a list or an object could be anything, so only its key can show it to be a note."""
    word = str(key)[:100].casefold()
    if value is None or (word == "names" and not isinstance(value, bool)):
        return True
    if word in PARAMETERS:
        return False
    if NOTE.fullmatch(word):
        return True
    if not isinstance(value, str) or MEANINGFUL.search(value):
        return False
    return word not in GOALS and not meant_key(word, known)


def meant_key(key: object, choices: Collection[str]) -> str | None:
    word = str(key)[:100].casefold()
    near = get_close_matches(USUAL_KEYS.get(word, word), choices, n=1, cutoff=0.8)
    return near[0] if near else None


def is_mistyped(key: str, choices: Collection[str]) -> bool:
    """Whether a key of a request is meant as one of these, and not as a parameter."""
    return key not in PARAMETERS and not NOTE.fullmatch(key) and bool(meant_key(key, choices))


def stray_key(key: object, own: Collection[str]) -> str:
    """What to say of a key that is no note."""
    said = f"The key {excerpt(key)}"
    if key in PARAMETERS:
        return f"{said} is a parameter, which has no effect in a file. Give it beside the file."
    if meant := meant_key(key, own):
        return f"{said} is not known. Did you mean `{meant}`?"
    listed = ", ".join(f"`{each}`" for each in own)
    return f"{said} could hold a part of the problem, but this kind has only {listed}."
