"""The words for a graph."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Int64s, Values
from solver.errors import InputError, excerpt
from solver.problems.parameters import Parameters
from solver.problems.question import Choices, Question
from solver.questions.vocabulary.base import INTEGER, Assumption, Given, Vocabulary

MAX_COLOUR = 2**30
MAX_ASSUMED_COLOURS = 3_000  # Each pair of them becomes an edge.


class GraphVocabulary(Vocabulary):
    """Vertices and colours are numbered from 1, and `3=1` gives vertex 3 the colour 1."""

    def initial(self, given: Given, colours: int | None) -> Choices:
        return super().initial(_by_vertex(given), colours)

    def still_valid(self, earlier: Given, colours: int | None) -> Given:
        return super().still_valid(_by_vertex(earlier), colours)

    def _as_given(self, variables: Int64s, spelt: list[Any]) -> Given:
        return dict(zip(map(self.heading, variables.tolist()), spelt, strict=True))

    def label(self, variable: int, names: bool) -> int:
        return variable + 1

    def sizes(self, question: Question) -> Int64s:
        return np.full(len(question.over), question.colours)

    def cells(self, values: Values, over: Int64s) -> list[list[Any]]:
        rows: list[list[Any]] = (values + 1).tolist()
        return rows

    def spell(self, values: Values, over: Int64s, names: bool = False) -> Any:
        return values + 1

    def _choices(self, given: Given, key: str, colours: int | None) -> Iterator[Assumption]:
        most = colours or MAX_COLOUR
        for vertex, colour, written in self._pairs(given, key):
            if not (INTEGER.fullmatch(str(colour)) and 0 < int(colour) <= most):
                raise InputError(
                    f"`{key}` gives vertex {excerpt(vertex)} the colour {excerpt(colour)}, "
                    f"but colours run from 1 to {most}."
                )
            yield self._variable(vertex, key), int(colour) - 1, written

    def _check(self, parameters: Parameters, question: Question) -> None:
        if parameters.lists_values and not question.colours:
            raise InputError("On a graph, `solutions` and `forced` need a number of `colors`.")
        if len(np.unique(question.assumed.values)) > MAX_ASSUMED_COLOURS:
            raise InputError(f"`assume` can use at most {MAX_ASSUMED_COLOURS:,} different colours.")
        super()._check(parameters, question)


def _by_vertex(given: Given) -> Given:
    """A plain list of colours is as a result's `values`."""
    if isinstance(given, list) and set(map(type, given)) == {int}:
        return {str(vertex): colour for vertex, colour in enumerate(given, 1)}
    return given
