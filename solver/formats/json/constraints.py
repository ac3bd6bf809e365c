"""The `constraints` of a model, as code."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from solver.errors import excerpt, nearest
from solver.formats.json.data import as_number
from solver.formats.json.exceptions import read_exceptions
from solver.formats.json.places import Place, read_object
from solver.formats.json.program import Program
from solver.formats.json.schema import CONSTRAINT_TYPES
from solver.formats.json.tables import TableReader
from solver.formats.rules import code as c
from solver.formats.rules.advice import nearest_of
from solver.problems.domains import is_numeric

EXAMPLE = '{"rule": "a != b"}'


class ConstraintReader:
    def __init__(self, program: Program, mending: bool) -> None:
        self._program, self._memory, self._code = program, program.memory, program.code
        self._parser, self._tally = program.parser, program.tally
        self._tables = TableReader(self._memory, self._tally, mending)
        self._constants: dict[object, int] = {}
        self.names: dict[int, str] = {}
        self.soft: list[int] = []
        self.arities: dict[int, int] = {}
        self.exceptions: dict[int, set[tuple[str, ...]]] = {}

    def read(self, index: int, written: Any) -> Any:
        """Returns the constraint as it was taken to be meant."""
        if type(written) is dict and len(written) == 1 and type(rule := written.get("rule")) is str:
            # The usual case, of which there may be a million.
            self._program.read(rule, partial(_place, index, written, "rule"), self._parser.read)
            self._code += (c.REQUIRE, index, 0, 0)
            return written
        place = _place(index, written)
        kind = _type_of(written, place)
        fields = read_object(written, CONSTRAINT_TYPES[kind], place)
        per_unit, loops = bool(fields.get("per_unit")), fields.get("for")
        if per_unit and fields["weight"] is None:
            raise place.at("per_unit").refusal("has `per_unit`, which needs a `weight`.")
        if loops is not None:
            self._read(loops, place, "for", self._parser.open_loops)
            self._label(index)
        if turns := fields.get("except"):
            self.exceptions[index] = read_exceptions(turns, self.arities.get(index, 0), place)
        self._program.begin(lambda: place)
        if kind == "rule":
            how = self._parser.read_miss if per_unit else self._parser.read
            self._read(fields["rule"], place, "rule", how)
        elif kind == "linear":
            self._linear(fields, place, per_unit)
        elif kind == "all_different":
            self._all_different(self._scope(fields["scope"], place.at("scope")), place)
        else:
            written = self._table(written, fields, place)
        self._finish(index, fields, place, per_unit)
        self._parser.close_loops(reclaiming=True)
        return written

    def _read(self, text: str, place: Place, key: str, how: Callable[[str], None]) -> None:
        said = place.said if key == "rule" else f"{place.said}, in `{key}`"
        self._program.read(text, lambda: Place(said, (*place.path, key)), how)

    def _label(self, index: int) -> None:
        cells = [(cell, loop.cell) for loop in self._parser.loops for cell in loop.names.values()]
        for cell, loop in cells:
            self._code += (c.LABEL, cell, loop, 0)
        self.arities[index] = len(cells)

    def _finish(self, index: int, fields: Mapping[str, Any], place: Place, per_unit: bool) -> None:
        weight = fields["weight"]
        if fields["name"] is not None:
            self.names[index] = fields["name"]
        if weight is None:
            self._code += (c.REQUIRE, index, 0, 0)
            return
        self.soft.append(index)
        if not per_unit:  # So that a fault in the rule is not put down to the weight.
            self._code += (c.APPLY, 1, c.AND, 0)
        if isinstance(weight, str):
            self._read(weight, place, "weight", self._parser.read)
        elif weight < 0:
            raise place.at("weight").refusal("needs a `weight` from 0 up.")
        else:
            self._load(weight, place.at("weight"))
        self._code += (c.PREFER, index, per_unit, 0)

    def _load(self, number: object, place: Place) -> None:
        if number not in self._constants:
            self._constants[number] = self._memory.constant(as_number(number, place))
        self._code += (c.LOAD, self._constants[number], 0, 0)

    def _linear(self, fields: Mapping[str, Any], place: Place, per_unit: bool) -> None:
        least, most, written, code = fields["min"], fields["max"], fields["terms"], self._code
        if least is None and most is None:
            raise place.refusal("needs `min`, `max` or both.")
        if least is not None and most is not None and least > most:
            self._tally.warn("crossed", f"{place.said} has `min` above `max`, so it never holds.")
        for variable, (name, value) in zip(
            self._scope(list(written), place.at("terms")), written.items(), strict=True
        ):
            if type(value) is not int and as_number(value, place.at("terms", name)) is None:
                fault = f"gives {excerpt(name)} the coefficient {excerpt(value)}"
                raise place.at("terms", name).refusal(f"{fault}, which is not a number.")
            if not is_numeric(self._memory.domains[variable]):
                fault = f"adds up {excerpt(name)}, which has text among its values"
                raise place.at("terms", name).refusal(f"{fault}. Compare it in a rule instead.")
            code += (c.LOAD, self._memory.variable_cells[variable], 0, 0)
            self._load(value, place)
            code += (c.APPLY, 2, c.MULTIPLY, 0)
        code += (c.LIST, len(written), 0, 0, c.APPLY, 1, c.SUM + c.OF_LIST, 0)
        limits = [(c.AT_LEAST, least), (c.AT_MOST, most)]
        limits = [(c.EQUAL, most)] if least == most else [x for x in limits if x[1] is not None]
        for depth, (operator, limit) in enumerate(limits, 1):
            code += (c.COPY, depth, 0, 0)
            self._load(limit, place)
            code += (c.APPLY, 2, operator + c.MISSED * per_unit, 0)
        code += (c.APPLY, len(limits), c.SUM if per_unit else c.AND, 0, c.SLIDE, 1, 0, 0)

    def _all_different(self, scope: Sequence[int], place: Place) -> None:
        if len(set(scope)) < len(scope):
            twice = excerpt(self._memory.names[Counter(scope).most_common(1)[0][0]])
            raise place.at("scope").refusal(f"names {twice} twice, so it could never hold.")
        for variable in scope:
            self._code += (c.LOAD, self._memory.variable_cells[variable], 0, 0)
        self._code += (c.LIST, len(scope), 0, 0, c.APPLY, 1, c.ALL_DIFFERENT + c.OF_LIST, 0)

    def _table(self, written: Any, fields: Mapping[str, Any], place: Place) -> Any:
        scope = self._scope(fields["scope"], place.at("scope"))
        meant, rows = self._tables.read(fields["tuples"], scope, place.at("tuples"))
        is_allowed = written["type"] == "allowed"
        if scope and rows:
            for numbers in scope, rows:
                self._code += (c.LOAD, self._memory.numbers(np.ravel(numbers)), 0, 0)
            self._code += (c.APPLY, 2, c.ALLOWED if is_allowed else c.FORBIDDEN, 0)
        else:
            self._load(int(bool(rows) == is_allowed), place)
        return {**written, "tuples": meant}

    def _scope(self, names: Sequence[Any], place: Place) -> list[int]:
        self._tally.count(1 + len(names))
        positions = self._memory.positions
        for name in names:
            if not isinstance(name, str):
                raise place.refusal(f"has {excerpt(name)} in its scope: names are strings.")
            if name not in positions:
                match = nearest_of(name, positions)
                raise place.refusal(f"names {excerpt(name)}, which is not in `domains`.{match}")
        return [positions[name] for name in names]


def _place(index: int, written: object, *steps: str) -> Place:
    place = Place(f"constraints[{index}]", ("constraints", index))
    if not isinstance(written, Mapping):
        raise place.refusal(f"should be an object, as in {EXAMPLE}.")
    name, kind = written.get("name"), _type_of(written, place)
    label = excerpt(name, 100) if isinstance(name, str) else kind
    return Place(f"{place.said} ({label})", place.path + steps)


def _type_of(written: Mapping[Any, Any], place: Place) -> Any:
    kind = written.get("type", "rule" if "rule" in written else None)
    if isinstance(kind, str) and kind in CONSTRAINT_TYPES:
        return kind
    choice = f"Choose one of: {', '.join(CONSTRAINT_TYPES)}."
    if "type" not in written:
        raise place.refusal(f"has no `type`, and no `rule` as in {EXAMPLE}. {choice}")
    match = nearest(kind, CONSTRAINT_TYPES) if isinstance(kind, str) else ""
    raise place.at("type").refusal(f"has the unknown type {excerpt(kind)}. {choice}{match}")
