"""A problem that is kept ready for questions."""

from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np

from solver.arrays import Int64s
from solver.errors import TooLarge
from solver.problems import Csp, Graph, Problem
from solver.problems.question import Question
from solver.problems.storage import encode
from solver.questions.oracle import Oracle
from solver.questions.sat.oracle import SatOracle, Template
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from solver.reductions.encodings.base import Encoding
from solver.reductions.encodings.formulas import FormulaEncoding, with_those_asked_about
from solver.reductions.encodings.graphs import GraphEncoding
from solver.reductions.renumbering import variables_in_use
from solver.run.search import Computing

BYTES_PER_TEXT_BYTE = 20  # What names and a model's constraints take as Python objects.
MAX_LOADED = 16  # In one cache, since each may have a process.


class Loaded:
    """Nothing here depends on an earlier question, so the same question gets the same answer."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._template: tuple[Hashable, Template] | None = None

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.problem)

    @property
    def size(self) -> int:
        """An estimate of the bytes that it holds, in this process and in its solver's."""
        return self._problem_size + (self._template[1].size if self._template else 0)

    def oracle(self, question: Question, rng: np.random.Generator) -> Computing[Oracle]:
        """A solver of the job's own. Raises TooLarge where the problem cannot be loaded."""
        key, encode_problem = self._encoding(question)
        known = self._template
        if not (known and known[0] == key and known[1].cadical.child.is_waiting):
            self._template, known = None, (key, Template(encode_problem()))
            yield from known[1].load()
            self._template = known
        return SatOracle(known[1], rng)

    def _encoding(self, question: Question) -> tuple[Hashable, Callable[[], Encoding]]:
        """What the encoding depends on, and how to make it."""
        problem = self.problem
        if isinstance(problem, Csp):
            raise TooLarge("This model has no encoding.")
        if isinstance(problem, Graph):
            assert question.colours
            colours = question.colours
            return colours, lambda: GraphEncoding(problem, colours)
        if self._used is None:
            return None, lambda: FormulaEncoding(problem, None)
        kept = with_those_asked_about(self._used, question)
        return kept.tobytes(), lambda: FormulaEncoding(problem, kept)

    @cached_property
    def _used(self) -> Int64s | None:
        return None if isinstance(self.problem, Csp) else variables_in_use(self.problem)

    @cached_property
    def _problem_size(self) -> int:
        text, *arrays = (piece.nbytes for piece in encode(self.problem))
        return BYTES_PER_TEXT_BYTE * text + sum(arrays)
