"""A place in a model's document, and the checks of plain JSON values that stand there."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any, NamedTuple, Self, TypeGuard

from solver.errors import InputError, excerpt, nearest
from solver.formats.json.schema import keys_of
from solver.problems.domains import Value

MAX_DIGITS = 2000  # Of a decimal. Reckoning with one takes time by their square.


class Place(NamedTuple):
    said: str  # How a message names it.
    path: tuple[str | int, ...]

    def at(self, *steps: str | int) -> Self:
        return self._replace(path=self.path + steps)

    @property
    def pointer(self) -> str:
        return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in self.path)

    def refusal(self, fault: str) -> InputError:
        return InputError(f"{self.said} {fault}", pointer=self.pointer)


def read_object(written: Mapping[Any, Any], shape: Any, place: Place) -> dict[str, Any]:
    """The value of each key that the schema gives this shape, or None where it is left out."""
    keys = keys_of(shape)
    for key in written:
        if key not in keys and (key != "type" or "type" not in shape.__annotations__):
            advice = f"{nearest(key, keys)} It takes: {', '.join(keys)}."
            raise place.at(key).refusal(f"has the unexpected key {excerpt(key)}.{advice}")
    found = {}
    for key, (types, named, required) in keys.items():
        found[key] = value = written.get(key)
        if value is None and not required:
            continue
        if Integral in types and (whole := as_integer(value)) is not None:
            found[key] = whole
        elif not isinstance(value, types) or (isinstance(value, bool) and bool not in types):
            other = "" if value is None else f", not {excerpt(value)}"
            where = place.at(key) if key in written else place
            raise where.refusal(f"needs `{key}`, as {named}{other}.")
        elif isinstance(value, str) and not is_text(value):
            raise place.at(key).refusal(f"needs `{key}`, as valid text.")
    return found


def read_values(listed: Sequence[Any], place: Place) -> Sequence[Value]:
    if set(map(type, listed)) == {int} and _fits(min(listed)) and _fits(max(listed)):
        return listed
    return [_read_value(each, place) for each in listed]


def _read_value(written: object, place: Place) -> Value:
    """True would equal 1 here, so it is refused."""
    if isinstance(written, str) and is_text(written):
        return str(written)
    if (whole := as_integer(written)) is not None and _fits(whole):
        return whole
    hint = ' For true and false, write 1 and 0, or use the domain "bool".' * (type(written) is bool)
    raise place.refusal(
        f"holds {excerpt(written)}, but a value is a string or a 64-bit integer.{hint}"
    )


def read_decimal(text: str) -> float | Decimal:
    """A double stands for its shortest decimal, so one that would be another number is not made."""
    shortest = repr(double := float(text))
    if shortest == text or math.isinf(double):  # Every reader refuses an infinity.
        return double
    with suppress(InvalidOperation):
        if (exact := Decimal(text)) == Decimal(shortest):
            return double
        if len(text) - exact.adjusted() < MAX_DIGITS:
            return exact
    raise ValueError("a number has too many digits")


def as_integer(written: object) -> int | None:
    """JSON has one kind of number, so 2.0 is 2."""
    if type(written) is int:
        return written
    if isinstance(written, float) and written.is_integer() and abs(written) <= 2**53:
        return int(written)
    return int(written) if isinstance(written, Integral) and not isinstance(written, bool) else None


def _fits(integer: int) -> bool:
    return -(2**63) <= integer < 2**63


def is_list(written: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(written, list | tuple | range)


def is_text(string: str) -> bool:
    """A JSON escape can spell half a surrogate pair, which no answer could be written with."""
    return string.isascii() or not re.search("[\ud800-\udfff]", string)
