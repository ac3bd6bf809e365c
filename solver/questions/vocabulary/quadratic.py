"""The words for a quadratic problem."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.engines.exact import dolls
from solver.errors import InputError, excerpt, nearest
from solver.problems import Quadratic
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.problems.words import Word
from solver.questions.vocabulary.base import INTEGER, Assumption, BinaryVocabulary, Given


class QuadraticVocabulary(BinaryVocabulary):
    """Variables go by their labels, and `a=1` gives a value."""

    def __init__(self, problem: Quadratic) -> None:
        super().__init__(problem.variables, problem.variable_names())
        self._states = problem.states

    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        rows: list[list[Any]] = np.take(self._states, values).tolist()
        return rows

    def _variable(self, word: Word, parameter: str) -> int:
        if (number := self.numbers.get(str(word))) is None:
            hint = "" if INTEGER.fullmatch(str(word)) else nearest(word, self.numbers)
            raise InputError(f"`{parameter}` holds {excerpt(word)}, which is not a label.{hint}")
        return number - 1

    def _choices(self, given: Given, key: str, colours: int | None) -> Iterator[Assumption]:
        for label, value, written in self._pairs(given, key):
            state = int(value) if isinstance(value, int) or INTEGER.fullmatch(value) else None
            if state is None or state not in self._states:
                low, high = self._states
                raise InputError(
                    f"`{key}` gives {excerpt(label)} the value {excerpt(value)}: "
                    f"it should be {low} or {high}."
                )
            yield self._variable(label, key), self._states.index(state), written

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.forced or parameters.explain:
            raise InputError(
                f"`{'forced' if parameters.forced else 'explain'}` asks about constraints, and a "
                "quadratic problem has none: every assignment is a solution. Leave it out."
            )
        if parameters.solutions and self.variables > dolls.MAX_VARIABLES:
            raise InputError(
                "`solutions` has to prove that it lists the best ones, which it tries for at most "
                f"{dolls.MAX_VARIABLES:,} variables. Ask for `samples`, which needs no proof."
            )
