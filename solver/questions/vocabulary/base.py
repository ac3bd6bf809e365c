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

# A variable, a value, and how they were written. In a model, the value may be a list of values.
Assumption: TypeAlias = tuple[int, Any, Any]
Given: TypeAlias = list[Word] | dict[str, Any]  # `assume` or `initial`.
INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
BYTES_PER_WORD = 200
MAX_WORDS_IN_NAME = 8  # A longer one needs its quotes.
MAX_POSSIBLE_VALUES = 1_000_000  # That `forced` lists for a model or a graph.


class Vocabulary(ABC):
    """It holds no constraint, so it is small enough for an API process to keep."""

    takes_lists = False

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
        assumptions = list(self._choices(parameters.assume or [], "assume", colours))
        over = self.over(parameters.over) if parameters.looks_over else np.zeros(0, np.int64)
        pairs, lists = [], list[Choices]()
        for variable, value, _ in assumptions:
            if isinstance(value, list):
                pairs.append((self.variables + len(lists), 1))
                lists.append(Choices.of([(variable, each) for each in value]))
            else:
                pairs.append((variable, value))
        written = [each[2] for each in assumptions]
        initial = None if parameters.initial is None else self.initial(parameters.initial, colours)
        question = Question(Choices.of(pairs), written, over, colours, initial, tuple(lists))
        self._check(parameters, question)
        return question

    def initial(self, given: Given, colours: int | None) -> Choices:
        chosen: dict[int, int] = {}
        for variable, value, _ in self._choices(given, "initial", colours):
            if chosen.setdefault(variable, value) != value:
                name = excerpt(self.heading(variable))
                raise InputError(f"`initial` gives {name} two values: keep one.")
        return Choices.of(sorted(chosen.items()))

    def still_valid(self, earlier: Given, colours: int | None) -> Given:
        """An earlier answer as `initial`, less the variables and values that the problem lacks."""
        if isinstance(earlier, dict):
            pairs = earlier.items()
            return {name: each for name, each in pairs if self._is_valid({name: each}, colours)}
        return [each for each in earlier if self._is_valid([each], colours)]

    def overruled(self, earlier: Given, later: Given, colours: int | None) -> Given:
        """Two values of `initial` as one."""
        variables, values = self.initial(earlier, colours).overruled(self.initial(later, colours))
        spelt = self.spell(values[None], variables)[0]
        return spelt if isinstance(spelt, dict) else self._as_given(variables, spelt.tolist())

    def _as_given(self, variables: Int64s, spelt: list[Any]) -> Given:
        return spelt

    def label(self, variable: int, names: bool) -> int | str:
        """What `changed` calls a variable."""
        return self.heading(variable) if names else variable + 1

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

    def spell(self, values: Values, over: Int64s, names: bool = False) -> Any:
        """Solutions as users get them."""
        headings = [self.heading(each) for each in over.tolist()]
        return [dict(zip(headings, row, strict=True)) for row in self.cells(values, over)]

    def possible(self, question: Question, found: Choices) -> dict[str, list[Value]]:
        listed: dict[str, list[Value]] = {self.heading(each): [] for each in question.over.tolist()}
        for variable, value in zip(found.variables.tolist(), found.values.tolist(), strict=True):
            listed[self.heading(variable)].append(self._value(variable, value))
        return listed

    def _value(self, variable: int, index: int) -> Value:
        return index + 1

    @abstractmethod
    def _choices(self, given: Given, key: str, colours: int | None) -> Iterator[Assumption]: ...

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.forced and self.sizes(question).sum(dtype=float) > MAX_POSSIBLE_VALUES:
            raise InputError(
                f"`forced` would have to try more than {MAX_POSSIBLE_VALUES:,} values. "
                "Name the variables that you need in `over`, and leave out the wide ranges."
            )

    def _is_valid(self, one: Given, colours: int | None) -> bool:
        if isinstance(one, dict) and not all(map(self._may_know, one)):
            return False  # Refusing it would search for the nearest name, which is slow.
        try:
            return bool(list(self._choices(one, "initial", colours)))
        except InputError:
            return False

    def _may_know(self, name: str) -> bool:
        return name in self.numbers or bool(INTEGER.fullmatch(name))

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

    def _pairs(self, given: Given, key: str) -> Iterator[tuple[str, Any, Any]]:
        """An object of name to value, or words such as `name=value`."""
        if isinstance(given, dict):
            for name, value in given.items():
                if isinstance(value, list) and not self.takes_lists:
                    raise InputError(
                        f"`{key}` gives {excerpt(name)} a list of values, which only a model takes."
                    )
                yield name, value, (name, value)
            return
        for word in map(str, given):
            if "=" not in word:
                raise InputError(f"`{key}` holds {excerpt(word)}. Write it as `name=value`.")
            # A name or a value may have a `=` of its own.
            cuts = [at for at, letter in enumerate(word) if letter == "="]
            cuts = [at for at in cuts if word[:at] in self.numbers] or cuts[:1]
            fitting = (at for at in cuts if self._may_take(word[:at], word[at + 1 :]))
            at = next(fitting, cuts[-1]) if len(cuts) > 1 else cuts[0]
            yield word[:at], word[at + 1 :], word

    def _may_take(self, name: str, value: str) -> bool:
        return bool(INTEGER.fullmatch(value))


class BinaryVocabulary(Vocabulary):
    """For variables that have two values, so that a solution is kept as bits."""

    def sizes(self, question: Question) -> Int64s:
        return np.full(len(question.over), 2)

    def pack(self, values: Values) -> NDArray[Any]:
        return np.packbits(values.astype(bool), axis=1)

    def unpack(self, rows: NDArray[Any], over: Int64s) -> Values:
        return np.unpackbits(rows, axis=1, count=len(over))
