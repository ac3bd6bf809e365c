"""A problem that is kept ready for questions."""

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Int64s
from solver.formats.storage import encode
from solver.model.flattening import Forms
from solver.problems import Csp, Formula, Graph, Problem, Quadratic, WeightedFormula
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.questions.oracle import Oracle
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from solver.reductions.encodings.base import Encoding
from solver.reductions.encodings.formulas import FormulaEncoding, with_those_asked_about
from solver.reductions.encodings.graphs import GraphEncoding
from solver.reductions.renumbering import variables_in_use
from solver.run.search import Computing

if TYPE_CHECKING:  # A job that asks nothing does not wait for the solvers to be imported.
    from solver.questions.sat.oracle import Template

BYTES_PER_TEXT_BYTE = 20  # What names and a model's constraints take as Python objects.
BYTES_PER_FLAT = 40  # For each term, sum and column of a flat model.
MAX_LOADED = 16  # In one cache, since each may have a process.


class Loaded:
    """Nothing here depends on an earlier question, so the same question gets the same answer."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._template: tuple[Hashable, Template] | None = None
        self._forms = Forms(problem.dag) if isinstance(problem, Csp) else None

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.problem)

    @property
    def size(self) -> int:
        """An estimate of the bytes that it holds, in this process and in its solver's."""
        flat = BYTES_PER_FLAT * self._forms.size if self._forms else 0
        return self._problem_size + flat + (self._template[1].size if self._template else 0)

    def oracle(
        self, question: Question, parameters: Parameters, rng: np.random.Generator
    ) -> Computing[Oracle]:
        """A solver of the job's own. Raises TooLarge where the problem cannot be loaded."""
        from solver.questions.models.choice import model_oracle

        if isinstance(self.problem, Csp):
            assert self._forms
            return (
                yield from model_oracle(self._forms, question, parameters, self._sat_oracle, rng)
            )
        assert not isinstance(self.problem, Quadratic)
        kept = None if self._used is None else with_those_asked_about(self._used, question)
        key = question.colours, None if kept is None else kept.tobytes()
        return (yield from self._sat_oracle(key, _encode(self.problem, question, kept), rng))

    def _sat_oracle(
        self, key: Hashable, encoding: Computing[Encoding], rng: np.random.Generator
    ) -> Computing[Oracle]:
        """`encoding` is run only if the last one had another key."""
        from solver.questions.sat.oracle import SatOracle, Template

        known = self._template
        if not (known and known[0] == key and known[1].cadical.child.is_waiting):
            self._template = None
            known = key, Template((yield from encoding))
            yield from known[1].load()
            self._template = known
        return SatOracle(known[1], rng)

    @cached_property
    def _used(self) -> Int64s | None:
        problem = self.problem
        return variables_in_use(problem) if isinstance(problem, Formula | WeightedFormula) else None

    @cached_property
    def _problem_size(self) -> int:
        text, *arrays = (piece.nbytes for piece in encode(self.problem))
        return BYTES_PER_TEXT_BYTE * text + sum(arrays)


def _encode(
    problem: Formula | WeightedFormula | Graph, question: Question, kept: Int64s | None
) -> Computing[Encoding]:
    yield 0.0
    if isinstance(problem, Graph):
        assert question.colours
        return GraphEncoding(problem, question.colours)
    return FormulaEncoding(problem, kept)
