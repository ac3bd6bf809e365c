"""What the solver raises when it is given something that it cannot use."""

import reprlib
from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches

# What other solvers call our parameters, where the spelling is too far off to be matched.
USUAL_NAMES = {
    **dict.fromkeys(["timeout", "time_out", "time", "max_time", "seconds", "limit"], "time_limit"),
    **dict.fromkeys(["solver", "engine", "method"], "algorithm"),
    **dict.fromkeys(["workers", "cores", "cpus", "jobs"], "threads"),
    "assumptions": "assume",
    "callback": "webhook",
    "random_seed": "seed",
    "restarts": "tries",
}


class InputError(ValueError):
    """The problem or a parameter is invalid. `detail` says what to change.

    For an error in a model, `pointer` is the JSON Pointer of the faulty value, and `column` is the
    position within a rule.
    """

    def __init__(
        self,
        detail: str,
        line: int | None = None,
        *,
        pointer: str | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(detail, line)
        self.detail = detail
        self.line = line
        self.pointer = pointer
        self.column = column

    def __str__(self) -> str:
        return self.detail


class TooLarge(InputError):
    """The input exceeds one of the limits."""


class Unsupported(InputError):
    """The input is well formed, but its numbers are too large for the solver."""


def excerpt(value: object, most: int = 40) -> str:
    """Prepare a user's text for a message: quote it, shorten it and escape control characters."""
    if isinstance(value, str):
        return repr(value[:most] + "..." * (len(value) > most))
    return f"{value!s:.{most}}" if isinstance(value, Decimal) else reprlib.repr(value)


def nearest(word: object, choices: Iterable[object]) -> str:
    """Return " Did you mean ...?" with the choice most like a mistyped word, or an empty string."""
    spellings = {str(choice).casefold(): choice for choice in choices}
    found = get_close_matches(str(word)[:200].casefold(), spellings, n=1)
    return f" Did you mean {excerpt(spellings[found[0]], 100)}?" if found else ""


def no_parameter(taker: str, name: object, taken: Iterable[str]) -> str:
    """The message for an unknown parameter, with the one that was probably meant."""
    taken = list(taken)
    meant = USUAL_NAMES.get(str(name).casefold().replace("-", "_"))
    guess = nearest(meant if meant in taken else name, taken)
    return (
        f"{taker} has no parameter {excerpt(name)}.{guess} It takes: {', '.join(taken) or 'none'}."
    )
