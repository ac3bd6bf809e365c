"""`after`: an earlier answer as `initial`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from solver.problems.parameters import GraphParameters
from solver.problems.result import Result
from solver.questions.vocabulary import Vocabulary
from solver.questions.vocabulary.base import Given


def answer_of(result: Result | None) -> Given | None:
    if result and result.assignment is not None:
        literals: Given = np.asarray(result.assignment[:]).tolist()
        return literals
    return result.values if result else None  # type: ignore[return-value]


def with_earlier(
    answer: Given | None, vocabulary: Vocabulary, given: Mapping[str, Any]
) -> dict[str, Any]:
    """The parameters with an answer as `initial`. Values that the problem lacks are passed over.

    Any `initial` that was given overrules the answer.
    """
    if answer is None:
        return dict(given)
    try:
        own = GraphParameters(colors=given.get("colors"), initial=given.get("initial"))
    except ValidationError:  # It comes up again when all the parameters are read.
        return dict(given)
    initial = vocabulary.still_valid(answer, own.colors)
    if own.initial:
        initial = vocabulary.overruled(initial, own.initial, own.colors)
    return {**given, "initial": initial}
