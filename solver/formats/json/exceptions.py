"""`except`: the members that a repeated constraint leaves out."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from solver.errors import excerpt
from solver.formats.json.places import Place, is_list
from solver.model.builder import pruned
from solver.problems.members import Members
from solver.problems.nodes import NONE, Dag


def read_exceptions(turns: Sequence[Any], arity: int, place: Place) -> set[tuple[str, ...]]:
    if not arity:
        raise place.at("except").refusal("has `except`, which needs `for`.")
    for at, turn in enumerate(turns):
        if not is_list(turn) or len(turn) != arity:
            fault = f"has {excerpt(turn)} in `except`"
            raise place.at("except", at).refusal(f"{fault}. List a value for each name in `for`.")
    return {tuple(map(str, turn)) for turn in turns}


def without_exceptions(
    dag: Dag, members: Members, exceptions: Mapping[int, Set[tuple[str, ...]]]
) -> tuple[Dag, Members]:
    """A turn that the loops do not make is passed over, since other data may bring it back."""
    kept = np.ones(len(members.places), bool)
    for place, turns in exceptions.items():
        for member in range(*np.searchsorted(members.places, [place, place + 1])):
            kept[member] = tuple(map(str, members.keys(member))) not in turns
    # NONE, which owns the objective, picks the last entry.
    roots = dag.roots[np.append(kept, True)[dag.roots["owner"]]]
    roots["owner"] = np.append(kept.cumsum() - 1, NONE)[roots["owner"]]
    return pruned(dag._replace(roots=roots)), members.only(kept)
