"""Constraint problems as JSON: `domains` by variable name, and a list of `constraints`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Integral
from typing import Any, TypeGuard

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.reading import Reading
from solver.limits import DEFAULT_LIMITS, Limits
from solver.problems import Constraint, Csp
from solver.problems.csp import Value

KEYS = {
    "all_different": ("type", "scope"),
    "allowed": ("type", "scope", "tuples"),
    "forbidden": ("type", "scope", "tuples"),
}


def read_csp(document: Mapping[str, Any], limits: Limits = DEFAULT_LIMITS) -> Reading:
    """Read `domains` and `constraints`. Any other key of the document is the caller's business."""
    reader = _Reader(limits)
    reader.read_domains(document.get("domains"))
    if "constraints" not in document:
        reader.warn("absent", "There is no `constraints` list, so any values are a solution.")
    listed = document.get("constraints", ())
    if not _is_list(listed):
        raise InputError(f"`constraints` should be a list, not {excerpt(listed)}.")
    constraints = tuple(reader.read_constraint(i, each) for i, each in enumerate(listed))
    problem = Csp(tuple(reader.positions), tuple(reader.domains), constraints)
    return Reading(problem, tuple(reader.warnings.values()))


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.positions: dict[str, int] = {}
        self.domains: list[tuple[Value, ...]] = []
        self.warnings: dict[str, str] = {}
        self.entries = 0

    def warn(self, liberty: str, message: str) -> None:
        """Keep the first warning about each kind of liberty."""
        self.warnings.setdefault(liberty, message)

    def count(self, entries: int) -> None:
        self.entries += entries
        if self.entries > self.limits.max_literals:
            raise TooLarge(
                f"The domains, scopes and tuples hold more than {self.limits.max_literals:,} "
                "entries between them, which is the limit."
            )

    def read_domains(self, domains: object) -> None:
        if not isinstance(domains, Mapping):
            raise InputError(
                '`domains` should map each variable to its values, as in {"a": [1, 2]}.'
            )
        if len(domains) > self.limits.max_variables:
            raise TooLarge(
                f"There are {len(domains):,} variables; the limit is {self.limits.max_variables:,}."
            )
        for name, listed in domains.items():
            if not isinstance(name, str) or not _is_text(name):
                raise InputError(f"The variable {excerpt(name)} needs a name that is valid text.")
            where = f"The domain of {excerpt(name)}"
            if not _is_list(listed):
                raise InputError(f"{where} should be a list of values, not {excerpt(listed)}.")
            if not listed:
                raise InputError(f"{where} is empty: give it at least one value.")
            self.count(len(listed))
            values = _values(listed, where)
            domain = tuple(dict.fromkeys(values))
            if len(domain) < len(values):
                self.warn("repeat", f"{where} repeats a value. Repeats count once.")
            self.positions[name] = len(self.domains)
            self.domains.append(domain)

    def read_constraint(self, index: int, written: object) -> Constraint:
        where = f"constraints[{index}]"
        if not isinstance(written, Mapping):
            raise InputError(f"{where} should be an object with `type` and `scope`.")
        kind: Any = written.get("type")
        if not isinstance(kind, str) or kind not in KEYS:
            fault = (
                f"has the unknown type {excerpt(kind)}" if "type" in written else "has no `type`"
            )
            raise InputError(f"{where} {fault}. Choose one of: {', '.join(KEYS)}.")
        where += f" ({kind})"
        for key in written:
            if key not in KEYS[kind]:
                taken = ", ".join(KEYS[kind])
                raise InputError(f"{where} has no use for {excerpt(key)}. It takes: {taken}.")
        for key in KEYS[kind][1:]:
            if not _is_list(written.get(key)):
                raise InputError(f"{where} needs `{key}`, as a list.")

        names = written["scope"]
        scope = self.read_scope(names, where)
        if kind != "all_different":
            return Constraint(
                written["type"], scope, self.read_tuples(written["tuples"], names, where)
            )
        if len(set(scope)) < len(scope):
            twice = names[scope.index(Counter(scope).most_common(1)[0][0])]
            raise InputError(f"{where} names {excerpt(twice)} twice, so it could never hold.")
        return Constraint("all_different", scope)

    def read_scope(self, names: Sequence[Any], where: str) -> tuple[int, ...]:
        self.count(1 + len(names))
        for name in names:
            if not isinstance(name, str):
                raise InputError(f"{where} has {excerpt(name)} in its scope: names are strings.")
            if name not in self.positions:
                raise InputError(f"{where} names {excerpt(name)}, which is not in `domains`.")
        return tuple(self.positions[name] for name in names)

    def read_tuples(
        self, rows: Sequence[Any], names: Sequence[str], where: str
    ) -> tuple[tuple[Value, ...], ...]:
        arity = len(names)
        self.count(len(rows) * max(arity, 1))
        for i, row in enumerate(rows):
            if not _is_list(row) or len(row) != arity:
                raise InputError(
                    f"{where} has {excerpt(row)} as tuples[{i}], which should be a list with a "
                    f"value for each variable of the scope: {arity} in all."
                )
        cells = _values(list(chain.from_iterable(rows)), where)
        columns = [cells[column::arity] for column in range(arity)]
        for name, column in zip(names, columns, strict=True):
            if strays := set(column).difference(self.domains[self.positions[name]]):
                stray = next(value for value in column if value in strays)
                self.warn(
                    "stray",
                    f"{where} gives {excerpt(name)} the value {excerpt(stray)}, which is not in "
                    "its domain. Such tuples never match.",
                )
        return tuple(zip(*columns, strict=True)) if arity else ((),) * len(rows)


def _values(listed: Sequence[Any], where: str) -> Sequence[Value]:
    if set(map(type, listed)) == {int} and _fits(min(listed)) and _fits(max(listed)):
        return listed
    return [_value(each, where) for each in listed]


def _value(written: object, where: str) -> Value:
    """JSON has one kind of number, so 2.0 is 2. True would equal 1 here, so it is refused."""
    if isinstance(written, str) and _is_text(written):
        return str(written)
    if isinstance(written, float) and written.is_integer() and abs(written) <= 2**53:
        return int(written)
    if isinstance(written, Integral) and not isinstance(written, bool) and _fits(int(written)):
        return int(written)
    hint = " For true and false, write 1 and 0." if isinstance(written, bool) else ""
    raise InputError(
        f"{where} holds {excerpt(written)}, but a value is a string or a 64-bit integer.{hint}"
    )


def _fits(integer: int) -> bool:
    return -(2**63) <= integer < 2**63


def _is_list(written: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(written, list | tuple | range)


def _is_text(string: str) -> bool:
    """A JSON escape can spell half a surrogate pair, which no answer could be written with."""
    return string.isascii() or not re.search("[\ud800-\udfff]", string)
