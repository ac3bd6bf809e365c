"""The cells that the machine starts with: the data, the variables and the rules' constants."""

import re
from array import array
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import product
from math import prod
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from solver.arrays import Int64s
from solver.formats.rules.machine import values as v
from solver.formats.rules.machine.values import FIELDS, Value
from solver.formats.rules.tokens import KEYWORDS, as_digits, is_name
from solver.problems.domains import Domain, is_numeric
from solver.problems.domains import Value as Key
from solver.problems.nodes import MAX_NUMBER

Cell: TypeAlias = tuple[int, ...]
TRUTHS = ("True", "False", "true", "false")
WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Memory:
    def __init__(self) -> None:
        self._cells = array("q", bytes(8 * FIELDS * v.RESERVED))
        self._keys: dict[tuple[Key, ...], int] = {}
        self._kinds: dict[Domain, Cell] = {}
        self.variable_cells: list[int] = []
        self.symbols: dict[Key, int] = {}  # Text, and numbers too large to reckon with.
        self.spellings: list[Key] = []  # Those symbols, by their numbers.
        self.texts: dict[str, None] = {}  # What stands as a value, and not only as a key.
        self.cells_by_token = {word: self.constant(word[0] in "Tt") for word in TRUTHS}
        self.has_data = False
        self.names: list[str] = []
        self.plain_names: list[str] = []  # Of the variables that are in no array.
        self.domains: list[Domain] = []

    def __len__(self) -> int:
        return len(self._cells) // FIELDS

    def cells(self) -> Int64s:
        return np.frombuffer(self._cells, np.int64).reshape(-1, FIELDS)

    def blank(self, count: int = 1) -> int:
        self._cells.frombytes(bytes(8 * FIELDS * count))
        return len(self) - count

    def constant(self, value: object) -> int:
        """Store a number, text, or a list or an object of them."""
        return self._store([self._cell(value)])

    def numbers(self, numbers: Int64s) -> int:
        """Store a list of whole numbers."""
        return self._store([self._list_of(numbers)])

    def define(self, name: str, cell: int) -> None:
        if is_name(name) and name not in KEYWORDS:
            self.cells_by_token[name] = cell

    def add_variable(self, name: str, domain: Domain) -> None:
        kind, at, _, *rest = self._kind_of(domain)
        self.variable_cells.append(cell := self._store([(kind, at, len(self.names), *rest)]))
        self.define(name, cell)
        self.names.append(name)
        self.plain_names.append(name)
        self.domains.append(domain)

    def add_array(self, name: str, indexes: Sequence[Sequence[Key]], domain: Domain) -> None:
        count = prod(map(len, indexes))
        block = np.tile(self._kind_of(domain), (count, 1))
        block[:, Value._fields.index("node")] = len(self.names) + np.arange(count)
        first = self._store(block)
        self.variable_cells += range(first, first + count)
        for depth, labels in reversed(list(enumerate(indexes))):
            is_plain = list(labels) == list(range(len(labels)))
            kind, keys = (v.LIST, 0) if is_plain else (v.ARRAY, self._keys_of(tuple(labels)))
            block = np.tile(
                (kind, 0, 0, len(labels), 0, keys, 0), (prod(map(len, indexes[:depth])), 1)
            )
            block[:, Value._fields.index("offset")] = first + len(labels) * np.arange(len(block))
            first = self._store(block)
        self.define(name, first)
        spelt = ([f"[{label}]" for label in labels] for labels in indexes)
        self.names += map("".join, product([name], *spelt))
        self.domains += [domain] * count

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: variable for variable, name in enumerate(self.names)}

    def cell_of(self, name: str) -> int | None:
        variable = self.positions.get(name)
        return None if variable is None else self.variable_cells[variable]

    def plain(self, cells: Int64s, value: Value) -> Any:
        """What a value is in Python, or None where it depends on a variable."""
        kind, _, step, length, offset, places, defined = value
        if kind == v.RANGE:
            return range(offset, offset + step * length, step)
        if kind in (v.LIST, v.OBJECT, v.ARRAY):
            items = [self.plain(cells, Value(*each)) for each in cells[offset:][:length].tolist()]
            keys = None if kind == v.LIST else self.plain(cells, Value(*cells[places].tolist()))
            return items if keys is None else dict(zip(keys, items, strict=True))
        if length or defined or kind not in (v.NUMBER, v.SYMBOL):
            return None
        if kind == v.SYMBOL:
            return self.spellings[offset >> 1] if offset & 1 else offset >> 1
        return Decimal(offset).scaleb(-places) if places else offset

    def _store(self, cells: Sequence[Cell] | Int64s) -> int:
        first = len(self)
        if isinstance(cells, np.ndarray):
            self._cells.frombytes(cells.tobytes())
        else:
            for cell in cells:
                self._cells.extend(cell)
        return first

    def _cell(self, value: Any, is_key: bool = False) -> Cell:
        if isinstance(value, str) and not is_key:
            self.texts[value] = None
        if isinstance(value, str) or (isinstance(value, int) and abs(value) > MAX_NUMBER):
            return v.SYMBOL, 0, 0, 0, self._code(value), 0, 0
        if isinstance(value, Integral):
            return v.NUMBER, 0, 0, 0, int(value), 0, 0
        if isinstance(value, Decimal | float):
            return v.NUMBER, 0, 0, 0, *as_digits(Decimal(str(value))), 0
        if isinstance(value, Mapping):
            first = self._store([self._cell(each) for each in value.values()])
            return v.OBJECT, 0, 0, len(value), first, self._keys_of(tuple(value), True), 0
        if len(value) > 8 and set(map(type, value)) == {int}:
            return self._list_of(np.array(value))
        return v.LIST, 0, 0, len(value), self._store([self._cell(each) for each in value]), 0, 0

    def _list_of(self, numbers: Int64s) -> Cell:
        block = np.tile((v.NUMBER, 0, 0, 0, 0, 0, 0), (len(numbers), 1))
        block[:, Value._fields.index("offset")] = numbers
        return v.LIST, 0, 0, len(numbers), self._store(block), 0, 0

    def _code(self, key: Key) -> int:
        if isinstance(key, str) or abs(key) > MAX_NUMBER:
            if key not in self.symbols:
                self.symbols[key] = len(self.spellings)
                self.spellings.append(key)
            return 2 * self.symbols[key] + 1
        return 2 * key

    def _keys_of(self, keys: tuple[Key, ...], from_json: bool = False) -> int:
        """A list of keys, followed by their codes in order. JSON has a number only as text."""
        if (known := (from_json, *keys)) not in self._keys:
            codes = {self._code(key): place for place, key in enumerate(keys)}
            for place, key in enumerate(keys if from_json else ()):
                if isinstance(key, str) and WHOLE_NUMBER.fullmatch(key):
                    codes.setdefault(2 * int(key), place)
            first = self._store([self._cell(key, is_key=True) for key in keys])
            self._store([(v.NUMBER, 0, codes[code], 0, code, 0, 0) for code in sorted(codes)])
            self._keys[known] = self._store([(v.LIST, 0, len(codes), len(keys), first, 0, 0)])
        return self._keys[known]

    def _kind_of(self, domain: Domain) -> Cell:
        """The cell of a variable with this domain. Evenly spaced numbers need no list."""
        if domain not in self._kinds:
            listed: Any = domain
            is_number = isinstance(domain, range) or (
                is_numeric(domain) and max(map(abs, listed)) <= MAX_NUMBER
            )
            step = listed[1] - listed[0] if is_number and len(domain) > 1 else 0
            is_even = isinstance(domain, range) or listed == tuple(
                listed[0] + step * place for place in range(len(domain) if step else 0)
            )
            if step and is_even:
                self._kinds[domain] = v.NUMBER, 0, 0, step, int(listed[0]), 0, 0
            else:
                keys = self._keys_of(tuple(domain))
                self._kinds[domain] = v.VARIABLE, 0, 0, 1, is_number, keys, 0
        return self._kinds[domain]
