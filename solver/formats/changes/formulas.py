"""Add clauses to a formula, and drop others."""

from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from solver.arrays import Int64s
from solver.errors import InputError, excerpt
from solver.formats.changes.request import Change, reading_add
from solver.formats.json.lists import read_lists
from solver.formats.json.maxsat import read_maxsat
from solver.formats.json.names import with_names
from solver.formats.reading import Reading, past_limit
from solver.limits import Limits
from solver.problems import HARD, Formula, WeightedFormula

KEYS = ("clauses", "hard", "soft", "variables", "names")


def change_formula(problem: Formula | WeightedFormula, change: Change, limits: Limits) -> Reading:
    """New clauses come last. In a weighted formula, those under `clauses` are hard."""
    added, kept = change.added(KEYS), change.kept(problem.clauses, "clauses")
    with reading_add():
        plain = read_lists(added.get("clauses", ()), added.get("variables"), limits)
        pieces = [with_names(plain, added, limits).problem]
        if "hard" in added or "soft" in added:
            pieces.append(read_maxsat(added, limits).problem)
    old, *new = map(_formula, (problem, *pieces))
    formula = _joined([old.only(kept), *new], limits)
    formula = replace(formula, names=_names(old.names, new[0].names), shown=old.shown)
    if isinstance(problem, Formula) and len(pieces) == 1:
        return Reading(formula, plain.warnings)
    weights = np.concatenate([_weights(problem)[kept], *map(_weights, pieces)])
    soft = weights[weights != HARD]
    if soft.sum(dtype=float) > 2**62 and sum(soft.tolist()) >= 2**63:
        raise InputError("With `add`, the weights add up to 2^63 or more. Scale them down.")
    return Reading(WeightedFormula(formula, weights), plain.warnings)


def _formula(problem: Any) -> Formula:
    return problem if isinstance(problem, Formula) else problem.formula


def _weights(problem: Any) -> Int64s:
    weights: Int64s = getattr(problem, "weights", np.full(problem.clauses, HARD))
    return weights


def _joined(parts: list[Formula], limits: Limits) -> Formula:
    literals = sum(len(part.literals) for part in parts)
    if max(literals, sum(part.clauses for part in parts)) > limits.max_literals:
        raise past_limit("With `add`, the formula is too large", limits, "max_literals")
    return reduce(Formula.followed_by, parts)


def _names(old: dict[int, str], new: dict[int, str]) -> dict[int, str]:
    if not new:
        return old
    others = {name for variable, name in old.items() if variable not in new}
    for name in filter(others.__contains__, new.values()):
        raise InputError(f"`add` gives a second variable the name {excerpt(name)}.")
    return dict(sorted((old | new).items()))
