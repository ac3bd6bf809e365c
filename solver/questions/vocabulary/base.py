"""What the words for every kind of problem have in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, Values
from solver.errors import InputError, excerpt, nearest
from solver.problems.domains import Value
from solver.problems.parameters import GraphParameters, Parameters
from solver.problems.question import Choices, Question
from solver.problems.words import Word

Assumption: TypeAlias = tuple[int, int, Any]  # A variable, a value, and how they were written.
INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
BYTES_PER_WORD = 200
MAX_WORDS_IN_NAME = 8  # A longer one needs its quotes.
MAX_POSSIBLE_VALUES = 1_000_000  # That `forced` lists for a model or a graph.


class Vocabulary(ABC):
    """It holds no constraint, so it is small enough for an API process to keep."""

    def __init__(self, variables: int, names: dict[int, str]) -> None:
        self.variables = variables
        self.names = names  # By the variable's number from 1.

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in self.names.items()}

    @cached_property
    def size(self) -> int:
        """An estimate of the bytes that it holds."""
        return sum(BYTES_PER_WORD + len(name) for name in self.names.values())

    def read(self, parameters: Parameters) -> Question:
        """Raises InputError for a word that the problem does not have."""
        colours = parameters.colors if isinstance(parameters, GraphParameters) else None
        assumptions = list(self._assumptions(parameters.assume or [], colours))
        over = self.over(parameters.over) if parameters.looks_over else np.zeros(0, np.int64)
        assumed = Choices.of([each[:2] for each in assumptions])
        question = Question(assumed, [each[2] for each in assumptions], over, colours)
        self._check(parameters, question)
        return question

    def over(self, words: list[Word] | None) -> Int64s:
        if words is None:
            return np.arange(self.variables)
        if words[-1:] == [0] and "0" not in self.numbers:  # As a `c p show` line ends.
            words = words[:-1]
        variables = (self._variable(word, "over") for word in self._split(words))
        return np.array(list(dict.fromkeys(variables)), np.int64)

    def heading(self, variable: int) -> str:
        return self.names.get(variable + 1) or str(variable + 1)

    @abstractmethod
    def sizes(self, question: Question) -> Int64s:
        """How many values each variable of `over` has."""

    def pack(self, values: Values) -> NDArray[Any]:
        """Solutions, one in each row, as they are kept in the stream "solutions"."""
        return values.astype(np.int64)

    def unpack(self, rows: NDArray[Any], over: Int64s) -> Values:
        return rows

    @abstractmethod
    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        """Solutions as rows of a table that has a column for each variable of `over`."""

    @abstractmethod
    def spell(self, values: Values, over: Int64s, names: bool = False) -> Any:
        """Solutions as users get them."""

    def possible(self, question: Question, found: Choices) -> dict[str, list[Value]]:
        listed: dict[str, list[Value]] = {self.heading(each): [] for each in question.over.tolist()}
        for variable, value in zip(found.variables.tolist(), found.values.tolist(), strict=True):
            listed[self.heading(variable)].append(self._value(variable, value))
        return listed

    def _value(self, variable: int, index: int) -> Value:
        return index + 1

    @abstractmethod
    def _assumptions(
        self, given: list[Word] | dict[str, Value], colours: int | None
    ) -> Iterator[Assumption]: ...

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.forced and self.sizes(question).sum(dtype=float) > MAX_POSSIBLE_VALUES:
            raise InputError(
                f"`forced` would have to try more than {MAX_POSSIBLE_VALUES:,} values. "
                "Name the variables that you need in `over`, and leave out the wide ranges."
            )

    def _knows(self, word: str) -> bool:
        return word in self.numbers

    def _split(self, words: list[Word]) -> Iterator[Word]:
        """Blanks and commas part words, except in a name that the problem has."""
        for word in self._rejoined(words):
            if not isinstance(word, str) or self._knows(word):
                yield word
            elif len(parts := word.split()) > 1 or len(parts := word.split(",")) > 1:
                known = all(self._knows(part) or INTEGER.fullmatch(part) for part in parts if part)
                # A mistyped name with a comma in it is better shown whole.
                yield from filter(None, parts) if known or " " in word else [word]
            else:
                yield word

    def _rejoined(self, words: list[Word]) -> Iterator[Word]:
        """A name with blanks in it falls into words where it is not put in quotes."""
        at = 0
        while at < len(words):
            word, length = words[at], 1
            if isinstance(word, str) and not self._knows(word):
                for count in range(2, min(MAX_WORDS_IN_NAME, len(words) - at) + 1):
                    if self._knows(joined := " ".join(map(str, words[at : at + count]))):
                        word, length = joined, count
            yield word
            at += length

    def _variable(self, word: Word, parameter: str) -> int:
        if isinstance(word, str) and word in self.numbers:
            return self.numbers[word] - 1
        if isinstance(word, str) and not INTEGER.fullmatch(word):
            hint = nearest(word, self.numbers) if self.names else " The problem has no names."
            raise InputError(f"`{parameter}` holds {excerpt(word)}, which is not a variable.{hint}")
        if not 0 < int(word) <= self.variables:
            raise InputError(
                f"`{parameter}` holds {excerpt(word)}, "
                f"but variables run from 1 to {self.variables}."
            )
        return int(word) - 1

    def _pairs(self, given: list[Word] | dict[str, Value]) -> Iterator[tuple[str, Value, Any]]:
        """An object of name to value, or words such as `name=value`."""
        if isinstance(given, dict):
            yield from ((name, value, (name, value)) for name, value in given.items())
            return
        for word in map(str, given):
            if "=" not in word:
                raise InputError(f"`assume` holds {excerpt(word)}. Write it as `name=value`.")
            # A name or a value may have a `=` of its own.
            cuts = [at for at, letter in enumerate(word) if letter == "="]
            at = next((at for at in cuts if word[:at] in self.numbers), cuts[0])
            yield word[:at], word[at + 1 :], word


class BinaryVocabulary(Vocabulary):
    """For variables that have two values, so that a solution is kept as bits."""

    def sizes(self, question: Question) -> Int64s:
        return np.full(len(question.over), 2)

    def pack(self, values: Values) -> NDArray[Any]:
        return np.packbits(values.astype(bool), axis=1)

    def unpack(self, rows: NDArray[Any], over: Int64s) -> Values:
        return np.unpackbits(rows, axis=1, count=len(over))
