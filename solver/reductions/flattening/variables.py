"""A model's variables as forms and literals."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

from solver.layouts.flat import NONE
from solver.problems.domains import Domain, Value, index_of
from solver.reductions.flattening.builder import Builder
from solver.reductions.flattening.forms import FALSE, TRUE, Form, Literal, Row

# A comparison with one value of a wider range is not worth an indicator for every value.
MAX_INDICATED_RANGE = 32


class Variables:
    def __init__(self, domains: Sequence[Domain]) -> None:
        self.domains = domains
        self.builder = Builder([len(domain) for domain in domains])
        self._numbers: dict[int, Form] = {}
        self._positions: dict[int, dict[Value, int]] = {}

    def number(self, variable: int) -> Form:
        if variable not in self._numbers:
            self._numbers[variable] = self._number(variable)
        return self._numbers[variable]

    def is_listed(self, variable: int) -> bool:
        """Whether each value is best spoken of by its indicator."""
        domain = self.domains[variable]
        return not isinstance(domain, range) or len(domain) <= MAX_INDICATED_RANGE

    def index(self, variable: int, value: Value) -> int | None:
        domain = self.domains[variable]
        if isinstance(domain, range):
            return index_of(domain, value)
        if variable not in self._positions:
            self._positions[variable] = {each: i for i, each in enumerate(domain)}
        return self._positions[variable].get(value)

    def equals(self, variable: int, value: Value) -> Literal:
        index = self.index(variable, value)
        if index is None:
            return FALSE
        if self.is_listed(variable):
            return self.builder.indicator(variable, index)
        return self.builder.holds(Row(Form({variable: 1}), index, index))

    def among(self, variable: int, indices: Collection[int], truth: bool) -> list[Literal]:
        """Literals of which one holds if the variable is at one of these indices, or if not."""
        size = len(self.domains[variable])
        if (len(indices) if truth else size - len(indices)) == size:
            return [TRUE]
        if not truth and len(indices) == 1:
            return [~self.builder.indicator(variable, index) for index in indices]
        chosen = sorted(indices) if truth else [i for i in range(size) if i not in indices]
        if len(chosen) == size - 1:
            return [~self.builder.indicator(variable, size * (size - 1) // 2 - sum(chosen))]
        return [self.builder.indicator(variable, index) for index in chosen]

    def sole_variable(self, form: Form) -> int | None:
        """The variable that a form depends on, if there is just one and no operation between."""
        found = {self.builder.variable_of[column] for column in form.terms}
        return found.pop() if len(found) == 1 and NONE not in found else None

    def table_of(self, form: Form, variable: int) -> list[int]:
        """The value of a form over one variable, at each index of that variable's domain."""
        slope, first = form.terms.get(variable, 0), self.builder.indicators[variable]
        values = [form.constant + slope * i for i in range(len(self.domains[variable]))]
        for column, coefficient in form.terms.items():
            if column != variable:
                values[column - first] += coefficient
        return values

    def _number(self, variable: int) -> Form:
        domain: Any = self.domains[variable]
        first = int(domain[0])
        if len(domain) == 1:
            return Form({}, first)
        step = domain[1] - first
        if isinstance(domain, range) or all(b - a == step for a, b in pairwise(domain)):
            return Form({variable: step}, first)
        least = min(domain)
        indicators = (self.builder.indicator(variable, i) for i in range(len(domain)))
        steps = zip(indicators, domain, strict=True)
        return Form({column: value - least for column, value in steps if value != least}, least)
