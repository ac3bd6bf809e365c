"""Quadratic problems as JSON: `qubo`, `h` with `J`, or `maxcut`."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from solver.arrays import Integers
from solver.errors import excerpt
from solver.formats.json.places import Place, as_integer, is_list, is_text
from solver.formats.quadratic.entries import assemble, check_entries, numbered
from solver.formats.reading import Doubt, Reading
from solver.limits import Limits
from solver.problems import Ising, MaxCut, Quadratic, Qubo
from solver.problems.formula import MAX_NAME_LENGTH

NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")  # A label such as "7" is the label 7.
ENTRY = '[i, j, value], as in [0, 1, -2.5] or ["a", "b", 3]'
ENTRIES_AT_ONCE = 2**14


def read_qubo(document: Mapping[str, Any], limits: Limits) -> Reading:
    return _read(Qubo, _entries(document, "qubo", limits), document, limits)


def read_maxcut(document: Mapping[str, Any], limits: Limits) -> Reading:
    return _read(MaxCut, _entries(document, "maxcut", limits), document, limits)


def read_ising(document: Mapping[str, Any], limits: Limits) -> Reading:
    couplings = _entries(document, "J", limits)
    for m, (one, other, _) in enumerate(couplings):
        if one == other:
            raise _place("J", m).refusal(
                f"couples {excerpt(one)} to itself. Put a field in `h`, or a constant in `offset`."
            )
    return _read(Ising, [*_fields(document.get("h")), *couplings], document, limits)


def _read(
    kind: type[Quadratic],
    entries: Sequence[Sequence[Any]],
    document: Mapping[str, Any],
    limits: Limits,
) -> Reading:
    check_entries(len(entries), limits)
    offset = document.get("offset")
    offset = 0 if offset is None else _value(offset, _place("offset"))
    ends, values = [end for each in entries for end in each[:2]], [each[2] for each in entries]
    labels: Sequence[int | str]
    places: Integers
    if str in set(map(type, ends)):
        known = {label: place for place, label in enumerate(dict.fromkeys(ends))}
        labels, places = list(known), np.fromiter(map(known.__getitem__, ends), np.int32)
    else:
        labels, places = numbered(np.array(ends, np.int64))
    reading = assemble(kind, labels, places, np.array(values, np.float64), float(offset), limits)
    warnings = list(reading.warnings)
    if rounded := next((each for each in [*values, offset] if float(each) != each), None):
        warnings.append(f"Values are doubles, so {excerpt(rounded)} became {float(rounded)!r}.")
    if kind is not Ising and len(entries) == 3 and any(type(x) is int and x < 0 for x in ends):
        cause = f"With its negative labels, `{kind.kind}` looks like a matrix. An entry is {ENTRY}."
        warnings.append(Doubt(cause, "take each row for an entry", pointer=f"/{kind.kind}"))
    return Reading(reading.problem, tuple(warnings))


def _entries(document: Mapping[str, Any], key: str, limits: Limits) -> Sequence[Sequence[Any]]:
    listed = document.get(key)
    if listed is None and key == "J":
        return []
    if isinstance(listed, np.ndarray):
        listed = listed.tolist()
    if isinstance(listed, Mapping) and all(isinstance(pair, tuple) for pair in listed):
        listed = [(*pair, value) for pair, value in listed.items()]  # As dimod has them.
    if not is_list(listed):
        raise _place(key).refusal(f"is {excerpt(listed)}. Give a list of entries {ENTRY}.")
    check_entries(len(listed), limits)
    return [each if _is_plain(each) else _entry(each, key, m) for m, each in enumerate(listed)]


def _is_plain(entry: Any) -> bool:
    """The usual entry, which is told in a fraction of the time that `_entry` takes."""
    if type(entry) is not list or len(entry) != 3:
        return False
    one, other, value = entry
    return (
        type(one) is type(other) is int
        and 0 <= one | other < 2**30
        and type(value) in (float, int)
        and abs(value) < 1e300
    )


def _entry(written: object, key: str, m: int) -> tuple[int | str, int | str, float]:
    place = _place(key, m)
    if not is_list(written) or len(written) != 3:
        raise place.refusal(f"is {excerpt(written)}. An entry is {ENTRY}.")
    return _label(written[0], place), _label(written[1], place), _value(written[2], place)


def _fields(written: object) -> Iterator[tuple[int | str, int | str, float]]:
    if isinstance(written, np.ndarray):
        written = written.tolist()
    if is_list(written):
        written = dict(enumerate(written))
    if written is not None and not isinstance(written, Mapping):
        raise _place("h").refusal(f'is {excerpt(written)}. Give an object, as in {{"a": 0.5}}.')
    for name, value in (written or {}).items():
        place = Place(f"`h[{excerpt(name)}]`", ("h", str(name)))
        label = _label(name, place)
        yield label, label, _value(value, place)


def _label(written: object, place: Place) -> int | str:
    if (whole := as_integer(written)) is not None and abs(whole) < 2**64:
        written = str(whole)
    if not (isinstance(written, str) and is_text(written) and 0 < len(written) <= MAX_NAME_LENGTH):
        raise place.refusal(
            f"has the label {excerpt(written)}. A label is a whole number, or text of 1 to "
            f"{MAX_NAME_LENGTH:,} characters."
        )
    return int(written) if NUMBER.fullmatch(written) else str(written)


def _value(written: Any, place: Place) -> float:
    with suppress(OverflowError):
        is_number = isinstance(written, Real | Decimal) and not isinstance(written, bool)
        if is_number and math.isfinite(written):
            return int(written) if isinstance(written, Integral) else float(written)
    raise place.refusal(f"has the value {excerpt(written)}. A value is a finite number.")


def _place(key: str, *steps: int) -> Place:
    return Place(f"`{key}{''.join(f'[{step}]' for step in steps)}`", (key, *steps))


def write_document(problem: Quadratic) -> Iterator[bytes]:
    """JSON that reads back with the same variables, and the same energy for each assignment."""
    labels, is_ising = problem.labels, isinstance(problem, Ising)
    unseen = np.ones(problem.variables, bool)
    fields: dict[str, float] = {}
    yield b'{"%b": [' % ("J" if is_ising else problem.kind).encode()
    comma = b""
    for first in range(0, problem.clauses, ENTRIES_AT_ONCE):
        part = slice(first, first + ENTRIES_AT_ONCE)
        unseen[pairs := problem.pairs[part]] = False
        entries = []
        for (i, j), value in zip(pairs.tolist(), problem.coefficients[part].tolist(), strict=True):
            if is_ising and i == j:
                fields[str(labels[i])] = fields.get(str(labels[i]), 0.0) + value
            else:
                entries.append([labels[i], labels[j], value])
        if entries:
            yield comma + json.dumps(entries)[1:-1].encode()
            comma = b", "
    idle = [labels[i] for i in np.flatnonzero(unseen).tolist()]
    rest: dict[str, Any] = {"offset": problem.offset}
    if is_ising:
        rest["h"] = fields | dict.fromkeys(map(str, idle), 0)
    elif idle:
        yield comma + json.dumps([[label, label, 0] for label in idle])[1:-1].encode()
    yield f"], {json.dumps(rest)[1:]}\n".encode()
