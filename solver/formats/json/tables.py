"""The `tuples` of a table, as indices into the domains of its scope."""

from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any

from solver.errors import excerpt
from solver.formats.json.places import Place, is_list, read_values
from solver.formats.json.tally import Tally
from solver.formats.reading import Doubt
from solver.formats.rules.expansion import is_stray
from solver.formats.rules.memory import Memory
from solver.problems.domains import Domain, Value, index_of, is_bool


class TableReader:
    """Only with `mending` is a value that differs in case or type taken for the domain's."""

    def __init__(self, memory: Memory, tally: Tally, mending: bool) -> None:
        self._memory, self._tally, self._mending = memory, tally, mending
        self._indices = cache(lambda variable: _indices(memory.domains[variable]))
        self._spellings = cache(lambda variable: _spellings(memory.domains[variable]))

    def read(
        self, rows: Sequence[Any], scope: Sequence[int], place: Place
    ) -> tuple[Sequence[Any], list[tuple[int, ...]]]:
        """The tuples as they were meant, and the indices of those that can match, in order."""
        arity = len(scope)
        self._tally.count(len(rows) * max(arity, 1))
        for i, row in enumerate(rows):
            if not is_list(row) or len(row) != arity:
                raise place.at(i).refusal(
                    f"has {excerpt(row)} as tuples[{i}], which should be a list with a "
                    f"value for each variable of the scope: {arity} in all."
                )
        if not arity:
            return rows, [()] * bool(rows)
        cells = list(chain.from_iterable(rows))
        columns = [self._column(cells[i::arity], each, place) for i, each in enumerate(scope)]
        meant, indices = (zip(*part, strict=True) for part in zip(*columns, strict=True))
        return list(meant), sorted(row for row in set(indices) if None not in row)

    def _column(self, cells: list[Any], variable: int, place: Place) -> tuple[list[Any], list[Any]]:
        domain = self._memory.domains[variable]
        if is_bool(domain):
            cells = [int(cell) if isinstance(cell, bool) else cell for cell in cells]
        column = read_values(cells, place)
        meant = {each: self._meant(each, variable, place) for each in dict.fromkeys(column)}
        indices = {each: self._index(value, variable) for each, value in meant.items()}
        return list(map(meant.get, column)), list(map(indices.get, column))

    def _index(self, value: Value, variable: int) -> int | None:
        domain = self._memory.domains[variable]
        if isinstance(domain, range):
            return index_of(domain, value)
        return self._indices(variable).get(value)

    def _meant(self, value: Value, variable: int, place: Place) -> Value:
        domain = self._memory.domains[variable]
        if self._index(value, variable) is not None or not is_stray(domain, value):
            return value
        name, spelling = excerpt(self._memory.names[variable]), _spelling(value)
        fault = f"{place.said} gives {name} the value {excerpt(value)}, which is not in its domain."
        near: Value | None
        if isinstance(domain, range):
            is_number = spelling.removeprefix("-").isdecimal() and len(spelling) < 20
            near = int(spelling) if is_number and int(spelling) in domain else None
        else:
            near = self._spellings(variable).get(spelling)
        if near is None or not self._mending:
            self._tally.warn("stray", f"{fault} Such tuples never match.")
            return value
        cause, choice = f"{fault} Did you mean {excerpt(near)}?", f"take it for {excerpt(near)}"
        self._tally.warn("near", Doubt(cause, choice, pointer=place.pointer))
        return near


def _indices(domain: Domain) -> dict[Value, int]:
    return {value: index for index, value in enumerate(domain)}


def _spellings(domain: Domain) -> dict[str, Value]:
    as_digits = {str(int(value)): value for value in domain if isinstance(value, bool)}
    return as_digits | {_spelling(value): value for value in domain}


def _spelling(value: Value) -> str:
    return str(value).strip().casefold()
