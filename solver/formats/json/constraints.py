"""The `constraints` of a model, and the expressions in them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any

from solver.errors import InputError, TooLarge, excerpt, nearest
from solver.formats.json.places import Place, as_integer, is_list, read_object, read_values
from solver.formats.json.schema import CONSTRAINT_TYPES
from solver.formats.json.tally import Tally
from solver.formats.rules import advice, terms
from solver.formats.rules.parser import parse
from solver.formats.rules.scope import Scope
from solver.formats.rules.tokens import Fault, offset_of
from solver.problems.constraints import AnyConstraint, Constraint, Linear, Rule
from solver.problems.domains import Value, is_bool
from solver.problems.expressions import MAX_NUMBER

MAX_RULE_LENGTH = 2_000_000
EXAMPLE = '{"rule": "a != b"}'
PAST_LIMIT = f"could pass the limit of {MAX_NUMBER:,}. Use smaller numbers or narrower ranges."


class ConstraintReader:
    def __init__(self, scope: Scope, tally: Tally) -> None:
        self._scope = scope
        self._tally = tally

    def read(self, index: int, written: object) -> AnyConstraint:
        place = Place(f"constraints[{index}]", ("constraints", index))
        if not isinstance(written, Mapping):
            raise place.refusal(f"should be an object, as in {EXAMPLE}.")
        name, kind = written.get("name"), _type_of(written, place)
        label = excerpt(name, 100) if isinstance(name, str) else kind
        place = Place(f"{place.said} ({label})", place.path)
        fields = read_object(written, CONSTRAINT_TYPES[kind], place)
        marks = fields["name"], fields["weight"]
        if not 0 <= (fields["weight"] or 0) <= MAX_NUMBER:
            raise place.at("weight").refusal(f"needs a `weight` from 0 to {MAX_NUMBER:,}.")
        if kind == "rule":
            rule = self.read_expression(fields["rule"], place.at("rule"), terms.condition)
            return Rule(rule.expression, fields["rule"], *marks)
        if kind == "linear":
            return self._read_linear(fields, place)
        scope = self._read_scope(fields["scope"], place.at("scope"))
        if kind != "all_different":
            tuples = self._read_tuples(fields["tuples"], scope, place.at("tuples"))
            return Constraint(kind, scope, tuples, *marks)
        if len(set(scope)) < len(scope):
            twice = self._scope.names[Counter(scope).most_common(1)[0][0]]
            raise place.at("scope").refusal(
                f"names {excerpt(twice)} twice, so it could never hold."
            )
        return Constraint(kind, scope, (), *marks)

    def read_expression(
        self, text: str, place: Place, wanted: Callable[[terms.Term], terms.Number]
    ) -> terms.Number:
        if len(text) > MAX_RULE_LENGTH:
            raise TooLarge(
                f"{place.said} has {len(text):,} characters, and the limit is "
                f"{MAX_RULE_LENGTH:,}. Write a long sum as a `linear` constraint.",
                pointer=place.pointer,
            )
        try:
            term = wanted(parse(text, self._scope))
        except Fault as fault:
            offset = offset_of(fault.at, text)
            cause = advice.unquoted_name(text, offset, self._scope) or fault
            detail = f"{place.said}, column {offset + 1}: {cause}"
            raise InputError(detail, pointer=place.pointer, column=offset + 1) from None
        if (doubt := self._scope.doubt) and "never" not in self._tally.warnings:
            column = offset_of(doubt.at, text) + 1
            self._tally.warn("never", f"{place.said}, column {column}: {doubt}")
        self._tally.count(term.size)
        return term

    def _read_linear(self, fields: Mapping[str, Any], place: Place) -> Linear:
        least, most, written = fields["min"], fields["max"], fields["terms"]
        if least is None and most is None:
            raise place.refusal("needs `min`, `max` or both.")
        if least is not None and most is not None and least > most:
            self._tally.warn("crossed", f"{place.said} has `min` above `max`, so it never holds.")
        scope = self._read_scope(list(written), place.at("terms"))
        coefficients, magnitude = [], 0
        for variable, (name, value) in zip(scope, written.items(), strict=True):
            coefficient, span = as_integer(value), self._scope.span(variable)
            if coefficient is None:
                fault = f"gives {excerpt(name)} the coefficient {excerpt(value)}"
                raise place.at("terms", name).refusal(f"{fault}, which is not a whole number.")
            if span is None:
                fault = f"adds up {excerpt(name)}, which has text among its values"
                raise place.at("terms", name).refusal(f"{fault}. Compare it in a rule instead.")
            coefficients.append(coefficient)
            magnitude += max(abs(coefficient), 1) * max(-span[0], span[1], 1)
        if max(magnitude, abs(least or 0), abs(most or 0)) > MAX_NUMBER:
            raise place.refusal(PAST_LIMIT)
        return Linear(scope, tuple(coefficients), least, most, fields["name"], fields["weight"])

    def _read_scope(self, names: Sequence[Any], place: Place) -> tuple[int, ...]:
        self._tally.count(1 + len(names))
        positions = self._scope.positions
        for name in names:
            if not isinstance(name, str):
                raise place.refusal(f"has {excerpt(name)} in its scope: names are strings.")
            if name not in positions:
                match = self._scope.nearest_name(name)
                raise place.refusal(f"names {excerpt(name)}, which is not in `domains`.{match}")
        return tuple(positions[name] for name in names)

    def _read_tuples(
        self, rows: Sequence[Any], scope: tuple[int, ...], place: Place
    ) -> tuple[tuple[Value, ...], ...]:
        arity = len(scope)
        self._tally.count(len(rows) * max(arity, 1))
        for i, row in enumerate(rows):
            if not is_list(row) or len(row) != arity:
                raise place.at(i).refusal(
                    f"has {excerpt(row)} as tuples[{i}], which should be a list with a "
                    f"value for each variable of the scope: {arity} in all."
                )
        cells = list(chain.from_iterable(rows))
        columns = [self._read_column(cells[i::arity], each, place) for i, each in enumerate(scope)]
        return tuple(zip(*columns, strict=True)) if arity else ((),) * len(rows)

    def _read_column(self, cells: list[Any], variable: int, place: Place) -> Sequence[Value]:
        if is_bool(self._scope.domains[variable]):
            cells = [int(cell) if isinstance(cell, bool) else cell for cell in cells]
        column = read_values(cells, place)
        for value in dict.fromkeys(column):
            if self._scope.is_stray(variable, value):
                self._tally.warn(
                    "stray",
                    f"{place.said} gives {excerpt(self._scope.names[variable])} the value "
                    f"{excerpt(value)}, which is not in its domain. Such tuples never match.",
                )
                break
        return column


def _type_of(written: Mapping[Any, Any], place: Place) -> Any:
    kind = written.get("type", "rule" if "rule" in written else None)
    if isinstance(kind, str) and kind in CONSTRAINT_TYPES:
        return kind
    choice = f"Choose one of: {', '.join(CONSTRAINT_TYPES)}."
    if "type" not in written:
        raise place.refusal(f"has no `type`, and no `rule` as in {EXAMPLE}. {choice}")
    match = nearest(kind, CONSTRAINT_TYPES) if isinstance(kind, str) else ""
    raise place.at("type").refusal(f"has the unknown type {excerpt(kind)}. {choice}{match}")
