"""The `data` of a model."""

import math
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from solver.errors import excerpt
from solver.formats.json.places import Place, is_list, is_text
from solver.formats.json.tally import Tally
from solver.formats.rules.memory import Memory
from solver.formats.rules.parser import MAX_DEPTH
from solver.formats.rules.tokens import MAX_PLACES, fits
from solver.problems.nodes import MAX_NUMBER


def read_data(written: object, memory: Memory, tally: Tally) -> None:
    place = Place("`data`", ("data",))
    if not isinstance(written, Mapping):
        raise place.refusal(f'should be an object, as in {{"days": 7}}, not {excerpt(written)}.')
    for name, value in _checked(written, place, tally).items():
        memory.define(name, memory.constant(value))
    memory.has_data = True


def as_number(written: object, place: Place) -> int | Decimal | None:
    """A double stands for the shortest decimal that rounds to it, which is what was written."""
    if isinstance(written, bool) or not isinstance(written, Real | Decimal):
        return None
    number = Decimal(int(written) if isinstance(written, Integral) else str(written))
    if not number.is_finite():
        raise place.refusal(f"has {excerpt(written)}, which is not a finite number.")
    if not (abs(number.adjusted()) < 400 and fits(number)):
        raise place.refusal(
            f"has the number {excerpt(written)}, which could pass the limit of {MAX_NUMBER:,} "
            f"without its decimal point, or has over {MAX_PLACES} decimal places. Round it."
        )
    return int(number) if number == math.floor(number) else number


def _checked(value: Any, place: Place, tally: Tally) -> Any:
    if len(place.path) > MAX_DEPTH:
        raise place.refusal(f"is nested too deeply: the limit is {MAX_DEPTH} levels.")
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        tally.count(len(value))
        keys = [str(key) if isinstance(key, Integral) else key for key in value]
        if not all(isinstance(key, str) and is_text(key) for key in keys):
            raise place.refusal("needs keys that are valid text.")
        pairs = zip(keys, value.values(), strict=True)
        return {key: _checked(each, _inside(place, key), tally) for key, each in pairs}
    if is_list(value):
        tally.count(len(value))
        if set(map(type, value)) == {int} and max(map(abs, value)) <= MAX_NUMBER:
            return value
        return [_checked(each, _inside(place, at), tally) for at, each in enumerate(value)]
    if isinstance(value, bool) or (isinstance(value, str) and is_text(value)):
        return value
    if (number := as_number(value, place)) is None:
        kinds = "a number, true, false, text, a list or an object"
        raise place.refusal(f"is {excerpt(value)}, but it should be {kinds}.")
    return number


def _inside(place: Place, key: str | int) -> Place:
    return Place(f"{place.said.strip('`')}[{excerpt(key)}]", (*place.path, key))
