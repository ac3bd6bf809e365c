"""The words for a model."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.errors import InputError, excerpt, nearest
from solver.problems import Csp
from solver.problems.domains import Domain, Value, index_of, is_bool
from solver.problems.question import Question
from solver.problems.words import Word
from solver.questions.vocabulary.base import BYTES_PER_WORD, INTEGER, Assumption, Given, Vocabulary


class ModelVocabulary(Vocabulary):
    """Variables and values go by the model's own names."""

    takes_lists = True

    def __init__(self, problem: Csp) -> None:
        super().__init__(problem.variables, problem.variable_names())
        self._domains = problem.domains

    @cached_property
    def size(self) -> int:
        distinct = {id(each): each for each in self._domains if not isinstance(each, range)}
        values = (value for domain in distinct.values() for value in domain)
        return super().size + sum(BYTES_PER_WORD + len(str(value)) for value in values)

    def sizes(self, question: Question) -> Int64s:
        return np.array([len(self._domains[each]) for each in question.over.tolist()], np.int64)

    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        domains = [self._domains[each] for each in over.tolist()]
        return [[d[i] for d, i in zip(domains, row, strict=True)] for row in values.tolist()]

    def _value(self, variable: int, index: int) -> Value:
        return self._domains[variable][index]

    def _variable(self, word: Word, parameter: str) -> int:
        if parameter != "over" and word not in self.numbers:  # Only a name will do there.
            hint = nearest(word, self.numbers)
            raise InputError(f"`{parameter}` holds {excerpt(word)}, which is not a variable.{hint}")
        return super()._variable(str(word) if str(word) in self.numbers else word, parameter)

    def _choices(self, given: Given, key: str, colours: int | None) -> Iterator[Assumption]:
        for name, value, written in self._pairs(given, key):
            variable = self._variable(name, key)
            if not isinstance(value, list):
                yield variable, self._index(variable, value, key), written
            elif indices := sorted({self._index(variable, each, key) for each in value}):
                yield variable, indices if len(indices) > 1 else indices[0], written
            else:
                raise InputError(f"`{key}` gives {excerpt(name)} an empty list. List its values.")

    def _index(self, variable: int, value: Value, key: str) -> int:
        domain = self._domains[variable]
        if (index := _index_of(domain, value)) is None:
            raise InputError(
                f"`{key}` gives {excerpt(self.heading(variable))} the value {excerpt(value)}, "
                f"which is not in its domain.{_hint(domain, value)}"
            )
        return index

    def _may_know(self, name: str) -> bool:
        return name in self.numbers

    def _may_take(self, name: str, value: str) -> bool:
        return _index_of(self._domains[self.numbers[name] - 1], value) is not None

    def label(self, variable: int, names: bool) -> str:
        return self.heading(variable)


def _index_of(domain: Domain, value: Value) -> int | None:
    """Text may stand for a number or a truth value, since a query string has only text."""
    index = index_of(domain, value)
    if index is None and isinstance(value, str):
        if INTEGER.fullmatch(value):
            return index_of(domain, int(value))
        if is_bool(domain) and value.lower() in ("false", "true"):
            return index_of(domain, value.lower() == "true")
    return index


def _hint(domain: Domain, value: Value) -> str:
    if isinstance(domain, range):
        return f" It runs from {domain[0]} to {domain[-1]}."
    if is_bool(domain):
        return " It is true or false."
    listed = ", ".join(map(excerpt, domain[:10])) + ", ..." * (len(domain) > 10)
    return nearest(value, domain) or f" It has: {listed}."
