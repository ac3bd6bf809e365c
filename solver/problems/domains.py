"""The values that a variable of a model can take."""

from typing import Any, TypeAlias

Value: TypeAlias = bool | int | str  # Without `bool`, pydantic would turn a stored true into 1.
# A variable's entry in an assignment is an index into its domain. A range has a step of 1.
Domain: TypeAlias = tuple[Value, ...] | range

BOOL: Domain = (False, True)  # These equal 0 and 1 wherever they are compared or added.
MAX_RANGE_END = 10**15  # Of either sign. JSON readers that use doubles keep such numbers exact.


def is_bool(domain: Domain) -> bool:
    return isinstance(domain[0], bool)


def is_numeric(domain: Domain) -> bool:
    return isinstance(domain, range) or not any(isinstance(value, str) for value in domain)


def index_of(domain: Domain, value: Value) -> int | None:
    if isinstance(domain, range):
        return value - domain.start if isinstance(value, int) and value in domain else None
    return domain.index(value) if value in domain else None


def as_json(domain: Domain) -> object:
    if isinstance(domain, range):
        return {"min": domain[0], "max": domain[-1]}
    return "bool" if is_bool(domain) and domain == BOOL else domain


def from_json(stored: Any) -> Domain:
    if isinstance(stored, dict):
        return range(stored["min"], stored["max"] + 1)
    return BOOL if stored == "bool" else tuple(stored)
