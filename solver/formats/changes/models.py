"""Change a model by editing what it was read from, and reading that again."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.errors import InputError, excerpt
from solver.formats.changes.request import Change
from solver.formats.changes.sums import as_document, without_constraints, without_rows
from solver.formats.json.csp import KEYS, read_csp
from solver.formats.json.places import is_list, read_decimal
from solver.formats.reading import Reading
from solver.formats.rules.advice import nearest_of
from solver.limits import Limits
from solver.problems import Csp
from solver.problems.csp import FlatZinc
from solver.problems.members import Members
from solver.problems.sums import Sums
from solver.problems.words import Word

GOALS = ("minimize", "maximize")
MAX_WORDS_IN_NAME = 8  # A longer one needs its quotes.


def change_model(model: Csp, change: Change, limits: Limits) -> Reading:
    if isinstance(model.source, FlatZinc):
        raise InputError("A FlatZinc model cannot be changed in parts. Send the new one whole.")
    added = change.added(KEYS)
    whole, members = _dropped(model.members, change.drop or [])
    if not isinstance(model.source, Sums):
        document = json.loads(model.source, parse_float=read_decimal)
    elif added or change.data:
        document = as_document(model)
    else:
        return Reading(without_rows(model, whole))
    old = document["constraints"]
    if whole.union(members) - set(range(len(old))):
        raise InputError("`drop` names the objective. To replace that, give a new one in `add`.")
    for place, keys in members.items():
        old[place]["except"] = [*(old[place].get("except") or ()), *keys]
    document["constraints"] = kept = without_constraints(old, whole)
    _add(document, added)
    _replace_data(document, change.data or {})
    try:
        return read_csp(document, limits)
    except InputError as error:
        raise _placed(error, len(kept), added) from None


def _dropped(members: Members, words: list[Word]) -> tuple[set[int], dict[int, list[Any]]]:
    """The places of the constraints that go whole, and the keys of single members, by place."""
    if not words:
        return set(), {}
    by_name = defaultdict(list)
    for place, name in members.names.items():
        by_name[name].append(place)
        by_name[f"{name}#{place}"] = [place]
    labels = defaultdict(list)
    if any("]" in str(word) for word in words):
        for member in np.flatnonzero(members.arities[members.places]).tolist():
            labels[members.label(member)].append(member)
    whole, single = set[int](), defaultdict(list)
    rest = words[::-1]
    while rest:
        word = rest.pop()
        # A name with blanks in it falls into words where it is not put in quotes.
        for count in range(min(MAX_WORDS_IN_NAME, len(rest)), 0, -1):
            joined = " ".join(map(str, [word, *rest[: -count - 1 : -1]]))
            if word not in by_name and (joined in by_name or joined in labels):
                word = joined
                del rest[-count:]
                break
        is_place = re.fullmatch(r"[0-9]{1,18}", str(word)) and int(word) < len(members.hard)
        # A name such as "3" comes as a number from a query. Only what has no name goes by place.
        is_unnamed = isinstance(word, int) and is_place and word not in members.names
        if str(word) in by_name and not is_unnamed:
            whole.update(by_name[str(word)])
        elif word in labels:
            for member in labels.pop(word):
                single[members.places.item(member)].append(members.keys(member))
            labels[word] = []
        elif is_place:
            whole.add(int(word))
        else:
            hint = nearest_of(word, [*members.names.values(), *labels])
            raise InputError(f"`drop` holds {excerpt(word)}, which is not a constraint.{hint}")
    return whole, single


def _replace_data(document: dict[str, Any], data: Mapping[str, Any]) -> None:
    old = document.get("data", {})
    for key, value in data.items():
        if key not in old:
            hint = nearest_of(key, old) or ' To bring in a new key, use `add`: {"data": {...}}.'
            raise InputError(
                f"`data` has the key {excerpt(key)}, which the model's `data` lacks.{hint}",
                pointer="/data",
            )
        old[key] = value


def _add(document: dict[str, Any], added: Mapping[str, Any]) -> None:
    """A variable or a key of `data` that is there already is replaced, and keeps its place."""
    for key, piece in added.items():
        if key in GOALS:
            for goal in set(GOALS) - set(added):
                document.pop(goal, None)
            document[key] = piece
        elif key == "constraints" and is_list(piece):
            document[key] = [*document[key], *piece]
        elif key != "constraints" and isinstance(piece, Mapping):
            document[key] = {**document.get(key, {}), **piece}
        else:
            shape = "a list" if key == "constraints" else "an object"
            raise InputError(
                f"In `add`, `{key}` should be {shape}, not {excerpt(piece)}.", pointer=f"/add/{key}"
            )


def _placed(error: InputError, kept: int, added: Mapping[str, Any]) -> InputError:
    """A fault in what was added points into `add`, where the user wrote it."""
    detail, pointer = error.detail, error.pointer
    _, key, entry, rest = [*(pointer or "").split("/", 3), "", "", ""][:4]
    if key == "constraints" and entry.isdigit() and int(entry) >= kept:
        detail = detail.replace(f"constraints[{entry}]", f"constraints[{int(entry) - kept}]", 1)
        pointer = f"/constraints/{int(entry) - kept}/{rest}".removesuffix("/")
    elif key == "constraints" or key not in added or not (key in GOALS or entry in added[key]):
        return error
    return type(error)(f"In `add`: {detail}", pointer=f"/add{pointer}", column=error.column)
