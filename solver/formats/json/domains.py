"""The `domains` of a model: lists of values, Booleans and ranges."""

from collections.abc import Mapping
from typing import Any

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.json import schema
from solver.formats.json.places import Place, is_list, is_text, read_object, read_values
from solver.formats.json.tally import Tally
from solver.problems.domains import BOOL, MAX_RANGE_END, Domain


def read_domains(written: object, tally: Tally) -> dict[str, Domain]:
    if not isinstance(written, Mapping):
        raise InputError(
            '`domains` should map each variable to its values, as in {"a": [1, 2]}.',
            pointer="/domains",
        )
    if len(written) > (most := tally.limits.max_variables):
        raise TooLarge(f"There are {len(written):,} variables; the limit is {most:,}.")
    for name in written:
        if not isinstance(name, str) or not is_text(name):
            raise InputError(f"The variable {excerpt(name)} needs a name that is valid text.")
    return {name: _read_domain(name, domain, tally) for name, domain in written.items()}


def _read_domain(name: str, written: object, tally: Tally) -> Domain:
    if isinstance(written, str) and written == "bool":
        tally.count(2)
        return BOOL
    place = Place(f"The domain of {excerpt(name)}", ("domains", name))
    if isinstance(written, Mapping):
        tally.count(2)
        return _read_range(written, place)
    if not is_list(written):
        raise place.refusal(
            f'should be a list of values, "bool" or {{"min": 0, "max": 9}}, not {excerpt(written)}.'
        )
    if not written:
        raise place.refusal("is empty: give it at least one value.")
    tally.count(len(written))
    is_boolean = all(isinstance(each, bool) for each in written)
    values = sorted(written) if is_boolean else read_values(written, place)
    domain = tuple(dict.fromkeys(values))
    if len(domain) < len(values):
        tally.warn("repeat", f"{place.said} repeats a value. Repeats count once.")
    return domain


def _read_range(written: Mapping[Any, Any], place: Place) -> range:
    ends = read_object(written, schema.Range, place)
    for key, end in ends.items():
        if abs(end) > MAX_RANGE_END:
            limit = f"the limit is {MAX_RANGE_END:,} in either direction"
            raise place.at(key).refusal(f"has too large a `{key}`: {limit}.")
    if ends["min"] > ends["max"]:
        raise place.refusal("is empty: its `min` is above its `max`.")
    return range(ends["min"], ends["max"] + 1)
