"""MaxSAT as JSON: `hard` clauses, and `soft` ones as pairs of a weight and a clause."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.errors import InputError, excerpt
from solver.formats.json.lists import PackedClauses, read_lists
from solver.formats.json.places import as_integer, is_list
from solver.formats.reading import Reading
from solver.limits import Limits
from solver.problems import HARD, WeightedFormula

EXAMPLE = '{"hard": [[1, 2]], "soft": [[3, [-1]]]}'


def read_maxsat(document: Mapping[str, Any], limits: Limits) -> Reading:
    hard, soft = (_list_at(key, document) for key in ("hard", "soft"))
    weights = [_weight(m, pair) for m, pair in enumerate(soft)]
    if sum(weights) >= 2**63:
        raise InputError("The weights in `soft` add up to 2^63 or more. Scale them down.")

    def place(m: int) -> str:
        return f"hard[{m}]" if m < len(hard) else f"soft[{m - len(hard)}][1]"

    packed = PackedClauses(limits, place, EXAMPLE)
    packed.extend([*hard, *(clause for _, clause in soft)])
    formula, warnings = read_lists(packed, document.get("variables"), limits)
    assert formula.kind == "cnf"
    problem = WeightedFormula(formula, np.array([HARD] * len(hard) + weights, np.int64))
    return Reading(problem, warnings)


def _list_at(key: str, document: Mapping[str, Any]) -> Any:
    listed = document.get(key)
    if listed is not None and not (is_list(listed) or isinstance(listed, np.ndarray)):
        raise InputError(f"`{key}` is {excerpt(listed)}. Give a list, as in {EXAMPLE}.")
    return () if listed is None else listed


def _weight(m: int, pair: object) -> int:
    if not is_list(pair) or len(pair) != 2 or is_list(pair[0]) or as_integer(pair[1]) is not None:
        raise InputError(
            f"`soft[{m}]` is {excerpt(pair)}. Give a weight and then a clause, as in {EXAMPLE}."
        )
    if (weight := as_integer(pair[0])) is None or weight < 0:
        raise InputError(
            f"`soft[{m}][0]` is {excerpt(pair[0])}, but a weight must be a whole number, 0 or more."
        )
    return weight
