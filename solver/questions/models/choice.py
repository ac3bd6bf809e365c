"""Choose the solvers that answer a question about a model."""

from collections.abc import Callable, Hashable
from typing import TypeAlias

import numpy as np

from solver.engines.exact.cpsat.proto import surely_fits
from solver.errors import TooLarge
from solver.model.flat import Flat
from solver.model.flattening import Forms
from solver.problems.parameters import Parameters
from solver.problems.question import Choices, Question
from solver.questions.cpsat.oracle import CpSatOracle
from solver.questions.models.oracle import ModelOracle
from solver.questions.oracle import Oracle
from solver.reductions.clausal.size import estimate_literals
from solver.reductions.encodings.base import Encoding
from solver.reductions.encodings.models import ModelEncoding, is_listed
from solver.run.search import Computing

MAX_LITERALS = 3_000_000  # More would take seconds to encode.
LITERALS_PER_NAMED = 200  # A value of a wide range takes a gate, and a place in many clauses.

# Gives CaDiCaL with an encoding loaded. A key says when the last one can be used again.
Load: TypeAlias = Callable[[Hashable, Computing[Encoding], np.random.Generator], Computing[Oracle]]


def model_oracle(
    forms: Forms, question: Question, parameters: Parameters, load: Load, rng: np.random.Generator
) -> Computing[Oracle]:
    """Raises TooLarge where neither solver can take the model."""
    whole = forms.flat(with_globals=True)
    if whole and parameters.algorithm == CpSatOracle.engine:
        return CpSatOracle(whole, rng)
    whole = whole if whole and surely_fits(whole) else None
    flat = forms.flat(with_globals=False, most=MAX_LITERALS / 10 if whole else MAX_LITERALS)
    if flat:
        named = _named(flat, question, parameters.forced)
        if not whole or estimate_literals(flat) + LITERALS_PER_NAMED * named.size <= MAX_LITERALS:
            key = named.variables.tobytes(), named.values.tobytes()
            sat = yield from load(key, ModelEncoding.of(flat, named), rng)
            return ModelOracle(forms.dag, whole, sat, rng) if whole else sat
    if not whole:
        raise TooLarge("The model is too large for the solvers that answer questions.")
    return ModelOracle(forms.dag, whole, None, rng)


def _named(flat: Flat, question: Question, forced: bool) -> Choices:
    """The values of wide ranges that the question will ask about."""
    wide = ~is_listed(flat)
    assumed = question.assumed.at(np.flatnonzero(wide[question.assumed.variables]))
    over = question.over[wide[question.over] & forced]
    return Choices(
        np.concatenate([assumed.variables, np.repeat(over, flat.sizes[over])]),
        np.concatenate([assumed.values, *map(np.arange, flat.sizes[over])]),
    )
