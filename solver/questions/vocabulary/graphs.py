"""The words for a graph."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.errors import InputError, excerpt
from solver.problems.domains import Value
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.problems.words import Word
from solver.questions.vocabulary.base import INTEGER, Assumption, Vocabulary

MAX_COLOUR = 2**30
MAX_ASSUMED_COLOURS = 3_000  # Each pair of them becomes an edge.


class GraphVocabulary(Vocabulary):
    """Vertices and colours are numbered from 1, and `3=1` gives vertex 3 the colour 1."""

    def sizes(self, question: Question) -> Int64s:
        return np.full(len(question.over), question.colours)

    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        rows: list[list[Any]] = (values + 1).tolist()
        return rows

    def spell(self, values: Values, over: Int64s, names: bool = False) -> Any:
        return values + 1

    def _assumptions(
        self, given: list[Word] | dict[str, Value], colours: int | None
    ) -> Iterator[Assumption]:
        most = colours or MAX_COLOUR
        for vertex, colour, written in self._pairs(given):
            if not (INTEGER.fullmatch(str(colour)) and 0 < int(colour) <= most):
                raise InputError(
                    f"`assume` gives vertex {excerpt(vertex)} the colour {excerpt(colour)}, "
                    f"but colours run from 1 to {most}."
                )
            yield self._variable(vertex, "assume"), int(colour) - 1, written

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.lists_values and not question.colours:
            raise InputError("On a graph, `solutions` and `forced` need a number of `colors`.")
        if len(np.unique(question.assumed.values)) > MAX_ASSUMED_COLOURS:
            raise InputError(f"`assume` can use at most {MAX_ASSUMED_COLOURS:,} different colours.")
        super()._check(parameters, question)
