"""The words for a formula."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.errors import InputError, excerpt
from solver.problems import Formula, WeightedFormula
from solver.problems.parameters import Parameters
from solver.problems.question import Choices, Question
from solver.problems.words import Word
from solver.questions.vocabulary.base import (
    BYTES_PER_WORD,
    INTEGER,
    Assumption,
    BinaryVocabulary,
    Given,
)


class FormulaVocabulary(BinaryVocabulary):
    """A literal is a variable's number or name, with a minus sign for false."""

    def __init__(self, problem: Formula | WeightedFormula) -> None:
        super().__init__(problem.variables, problem.names)
        self._shown = problem.shown

    @cached_property
    def size(self) -> int:
        return super().size + BYTES_PER_WORD * len(self._shown or ())

    def over(self, words: list[Word] | None) -> Int64s:
        if words is None and self._shown is not None:
            return np.array(self._shown, np.int64) - 1
        return super().over(words)

    def initial(self, given: Given, colours: int | None) -> Choices:
        literals = np.array(given if _are_literals(given) else ())
        if literals.dtype == np.int64 and literals.all():  # There may be millions.
            variables, places = np.unique(np.abs(literals) - 1, return_index=True)
            if (
                len(variables) == len(literals)
                and 0 <= variables[0] <= variables[-1] < self.variables
            ):
                return Choices(variables, (literals[places] > 0).astype(np.int64))
        return super().initial(given, colours)

    def still_valid(self, earlier: Given, colours: int | None) -> Given:
        if _are_literals(earlier):
            return [each for each in earlier if abs(int(each)) <= self.variables]
        return super().still_valid(earlier, colours)

    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        rows: list[list[Any]] = values.tolist()
        return rows

    def spell(self, values: Values, over: Int64s, names: bool = False) -> Any:
        numbers = over.astype(np.int32) + 1
        literals = np.where(values, numbers, -numbers)
        return [self.named(row) for row in literals.tolist()] if names else literals

    def named(self, literals: list[int]) -> list[str]:
        """A literal goes by its number if it has no name, or one that could mean another."""
        words = ("-" * (each < 0) + self.heading(abs(each) - 1) for each in literals)
        pairs = zip(literals, words, strict=True)
        return [str(literal) if word in self._ambiguous else word for literal, word in pairs]

    @cached_property
    def _ambiguous(self) -> set[str]:
        """Such as `-g`, if both that and `g` are names."""
        return {name for name in self.numbers if name[0] == "-" and name[1:] in self.numbers}

    def _knows(self, word: str) -> bool:
        return word in self.numbers or word.removeprefix("-") in self.numbers

    def _choices(self, given: Given, key: str, colours: int | None) -> Iterator[Assumption]:
        if isinstance(given, dict):
            for name, value, written in self._pairs(given, key):
                if value not in (False, True):
                    raise InputError(
                        f"`{key}` gives {excerpt(name)} the value {excerpt(value)}: "
                        "it should be true or false."
                    )
                yield self._variable(name, key), int(value), written
            return
        for word in self._split(given):
            if isinstance(word, str) and word in self._ambiguous:
                raise InputError(
                    f"`{key}` holds {excerpt(word)}, which is one variable's name and another's "
                    f"negation. Write {self.numbers[word]} or {-self.numbers[word[1:]]}."
                )
            if isinstance(word, str) and word in self.numbers:
                yield self.numbers[word] - 1, 1, word
            elif isinstance(word, str) and not INTEGER.fullmatch(word):
                yield self._variable(word.removeprefix("-"), key), word[:1] != "-", word
            elif not 0 < abs(int(word)) <= self.variables:
                raise InputError(
                    f"`{key}` holds {word}, but variables run from 1 to {self.variables}."
                )
            else:
                yield abs(int(word)) - 1, int(word) > 0, word

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.names and not self.names:
            raise InputError(
                "`names` is true, but the problem names no variable. "
                "Name them in comments such as `c 12 NAME`, or under `names` in JSON."
            )


def _are_literals(given: Given) -> bool:
    return isinstance(given, list) and set(map(type, given)) <= {int}
