"""What can be wrong with a proof. Kernels return a code, and its sentence stands here."""

NONE, NO_NUMBER, TOO_LARGE, BAD_ID, UNFINISHED, OVERLONG, NO_STEP = range(7)
ID_IN_USE, UNKNOWN_HINT, NOT_UNIT, NO_CONFLICT, NO_CANDIDATE, CANDIDATE_FAILS = range(7, 13)
CANDIDATE_MISSED = 13

SENTENCES = {
    NO_NUMBER: "There is something other than a whole number.",
    TOO_LARGE: "A number is too large.",
    BAD_ID: "A clause's number is not positive.",
    UNFINISHED: "The step lacks its closing 0. The file is cut off, or it is not LRAT.",
    OVERLONG: "The line goes on after the step's closing 0.",
    NO_STEP: "A step of a binary proof must begin with `a` or `d`.",
    ID_IN_USE: "Clause {id} is added, but that number is in use.",
    UNKNOWN_HINT: "Clause {id} relies on clause {other}, which was deleted or never added.",
    NOT_UNIT: "Clause {id} does not follow: its hint {other} has more than one literal left.",
    NO_CONFLICT: "Clause {id} does not follow: its hints end without a conflict.",
    NO_CANDIDATE: "Clause {id} has the hint -{other}, but that clause lacks the negated pivot.",
    CANDIDATE_FAILS: "Clause {id} does not follow: the hints after -{other} reach no conflict.",
    CANDIDATE_MISSED: "Clause {id} does not follow: clause {other} has the negated pivot, "
    "and no hints.",
}


class ProofError(Exception):
    """A proof does not hold. The message names its first fault."""
