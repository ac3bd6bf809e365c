"""Check the order of an OPB file's tokens, and bring its several spellings to one."""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import UInt8s
from solver.formats.opb.tokens import (
    END,
    HUGE,
    LIMIT,
    LITERAL,
    NUMBER,
    OBJECTIVE,
    OTHER,
    RELATION,
    SIGN,
    SOFT,
    TIMES,
    WEIGHT,
    Fault,
    Overflow,
    Tokens,
)
from solver.problems.nodes import MAX_NUMBER

EXAMPLE = "Write a constraint as in `+1 x1 -2 ~x2 >= 0 ;`, in whole numbers."
PAST_LIMIT = f"the limit of {MAX_NUMBER:,}. Scale the numbers down."

# What can come after each kind of token in a constraint, and what a message calls that.
FOLLOWERS = {
    END: ((NUMBER, RELATION, WEIGHT, END), "a constraint"),
    WEIGHT: ((NUMBER, RELATION), "a term"),
    NUMBER: ((LITERAL,), "a variable"),
    LITERAL: ((LITERAL, NUMBER, RELATION), "a term, `>=`, `<=` or `=`"),
    RELATION: ((LIMIT,), "a number"),
    LIMIT: ((END,), "`;`"),
}
MAY_FOLLOW = np.zeros((OTHER + 1, OTHER + 1), bool)
for _kind, (_followers, _) in FOLLOWERS.items():
    MAY_FOLLOW[_kind, list(_followers)] = True


def check_tokens(tokens: Tokens) -> None:
    refuse(tokens, tokens.kinds == HUGE, f"is past {PAST_LIMIT}", Overflow)
    refuse(tokens, tokens.kinds == OTHER, f"is not understood. {EXAMPLE}")


def is_terse(tokens: Tokens) -> bool:
    """Whether terms are written as in algebra, such as `x + 3 y`, and not as `+1 x +3 y`."""
    return bool((tokens.kinds == SIGN).any() or _is_bare(tokens).any())


def _is_bare(tokens: Tokens) -> NDArray[np.bool_]:
    is_literal: NDArray[np.bool_] = tokens.kinds == LITERAL
    return is_literal & np.isin(before(tokens), (END, WEIGHT, OBJECTIVE))


def respell(tokens: Tokens) -> Tokens:
    """Make `3*x`, `+ 3 x`, `- x` and a bare `x` each a number and then a literal."""
    if (is_times := tokens.kinds == TIMES).any():
        is_inside = np.isin(before(tokens), (NUMBER, LITERAL)) & (after(tokens) == LITERAL)
        refuse(tokens, is_times & ~is_inside, "should stand between a number and a variable.")
        tokens = tokens.pick(~is_times)
    if (is_sign := tokens.kinds == SIGN).any():
        has_number = is_sign & (after(tokens) == NUMBER)
        refuse(tokens, is_sign & ~has_number & (after(tokens) != LITERAL), "has no term after it.")
        tokens.values[np.flatnonzero(has_number) + 1] *= tokens.values[has_number]
        tokens.kinds[is_sign] = NUMBER
        tokens = tokens.pick(~has_number)
    if len(bare := np.flatnonzero(_is_bare(tokens))):
        kinds, values = np.insert(tokens.kinds, bare, NUMBER), np.insert(tokens.values, bare, 1)
        tokens = Tokens(kinds, values, np.insert(tokens.places, bare, tokens.places[bare]))
    return tokens


def check_constraints(tokens: Tokens) -> None:
    """Also marks the number after each relation as a LIMIT."""
    tokens.kinds[(tokens.kinds == NUMBER) & (before(tokens) == RELATION)] = LIMIT
    previous = before(tokens)
    if len(wrong := np.flatnonzero(~MAY_FOLLOW[previous, tokens.kinds])):
        first = wrong[0]
        if previous[first] == LIMIT:
            raise Fault(tokens.places[first - 1], "should have `;` after it.")
        wanted = FOLLOWERS[previous[first]][1]
        raise Fault(tokens.places[first], f"stands where {wanted} is needed. {EXAMPLE}")


def split_heading(tokens: Tokens) -> tuple[Tokens | None, Tokens]:
    """The first `min:`, `max:` or `soft:` statement, if there is one, and the other statements."""
    starts = np.flatnonzero(np.isin(tokens.kinds, (OBJECTIVE, SOFT)) & (before(tokens) == END))
    if not len(starts):
        return None, tokens
    end = starts[0] + np.argmax(tokens.kinds[starts[0] :] == END)
    is_heading = np.zeros(len(tokens.kinds), bool)
    is_heading[starts[0] : end + 1] = True
    return tokens.pick(is_heading), tokens.pick(~is_heading)


def before(tokens: Tokens) -> UInt8s:
    """The kind of the token before each. The last is END, which also suits the first."""
    return np.roll(tokens.kinds, 1)


def after(tokens: Tokens) -> UInt8s:
    return np.roll(tokens.kinds, -1)


def refuse(
    tokens: Tokens, is_wrong: NDArray[np.bool_], cause: str, fault: type[Fault] = Fault
) -> None:
    if is_wrong.any():
        raise fault(tokens.places[is_wrong.argmax()], cause)
