"""CaDiCaL as an oracle, and the loaded solver that each job's own is copied from."""

import weakref
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int32s, Int64s, Values
from solver.engines.exact.cadical import Answer, Cadical
from solver.engines.exact.scatter import Scatterer
from solver.engines.local.repair import Repairer
from solver.problems import Formula
from solver.problems.formula import as_literals
from solver.problems.question import Choices
from solver.questions.oracle import Oracle, Reply, Subsets
from solver.questions.sat import enumeration
from solver.questions.sat.subsets import clashing_constraints
from solver.questions.sat.walks import Walks
from solver.reductions.encodings.base import Encoding
from solver.run.search import Computing, Search

# The first call simplifies the formula. Made before any job's question, it is the same for all.
WARM_UP_CONFLICTS = 500
# The memory of CaDiCaL and of the repairer, measured on feature models.
BYTES_TO_START, BYTES_PER_VARIABLE, BYTES_PER_LITERAL = 4_000_000, 400, 70


class Template:
    """A CaDiCaL that has an encoding loaded. Jobs only copy it, so none sees another's learning."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        # "Lucky" guesses are repeated at each call, which doubles the time of an easy one.
        self.cadical = Cadical(encoding.formula.variables, lucky=0)
        self.close = weakref.finalize(self, self.cadical.child.close)
        self.refuted = False
        self.repairer: Repairer | None = None  # Of the first solution, if that came easily.

    @property
    def size(self) -> int:
        formula = self.encoding.formula
        variables, literals = formula.variables, len(formula.literals)
        return BYTES_TO_START + BYTES_PER_VARIABLE * variables + BYTES_PER_LITERAL * literals

    def load(self) -> Computing[None]:
        formula = self.encoding.formula
        with ExitStack() as unless_loaded:
            unless_loaded.callback(self.close)
            yield from self.cadical.declare(formula.variables)
            yield from self.cadical.add(formula)
            answer = yield from self.cadical.solve(WARM_UP_CONFLICTS)
            self.refuted = answer.satisfiable is False
            if answer.satisfiable:
                self.repairer = Repairer.of(formula, answer.values)
            unless_loaded.pop_all()


class SatOracle(Oracle):
    engine = "cdcl"

    def __init__(self, template: Template, rng: np.random.Generator) -> None:
        self._template, self._encoding = template, template.encoding
        self._rng, self._copies = rng, ExitStack()
        self._top = self._encoding.formula.variables  # The last variable in use.
        self._fixed = np.zeros(0, np.int32)
        self._unsent: list[list[int]] = []
        self._scatterer: Scatterer | None = None

    @cached_property
    def _cadical(self) -> Cadical:
        """A fork takes milliseconds, and many questions need none."""
        return self._copies.enter_context(self._template.cadical.fork())

    @cached_property
    def _walks(self) -> Walks | None:
        return Walks.of(self._encoding.formula, self._fixed, self._rng)

    def repair(self, assumed: Choices) -> Values | None:
        repairer = self._template.repairer
        model = repairer.repair(self._encoding.literals(assumed)) if repairer else None
        return None if model is None else self._encoding.lift(model)

    def solve(self, assumed: Choices, conflicts: int | None = None) -> Computing[Reply]:
        if self._template.refuted:
            return Reply(False, core=[])
        if not (assumed.size or len(self._fixed)) and self._template.repairer:
            return Reply(True, self._encoding.lift(self._template.repairer.solution))
        literals = self._encoding.literals(assumed)
        answer = yield from self._cadical.decide(literals, conflicts)
        if answer.satisfiable is False:
            places = {literal: place for place, literal in enumerate(literals.tolist())}
            return Reply(False, core=sorted(places[literal] for literal in set(answer.core)))
        return self._reply(answer)

    def fix(self, assumed: Choices) -> Computing[None]:
        self._fixed = self._encoding.literals(assumed)
        yield from self._cadical.add(Formula.of_units(self._fixed))

    def find_any(self, wanted: Choices, conflicts: int) -> Computing[Reply]:
        literals = self._encoding.literals(wanted)
        if self._walks and (model := (yield from self._walks.find_any(literals))) is not None:
            return Reply(True, self._encoding.lift(model))
        # With all else at random, a model differs more from the last, and far fewer are needed.
        others = self._random_literals()
        others[np.abs(literals) - 1] = literals
        yield from self._cadical.prefer(others)
        self._top += 1  # The clause holds only while this new variable is assumed.
        yield from self._cadical.add(Formula.of([*self._unsent, [-self._top, *literals.tolist()]]))
        answer = yield from self._cadical.solve(conflicts, [self._top])
        self._unsent = [[-self._top]]
        if answer.satisfiable is False:
            self._unsent += (-literals[:, None]).tolist()
        return self._reply(answer)

    def draw(self, wished: Choices) -> Computing[Values | None]:
        formula = self._encoding.formula
        if not self._scatterer:
            first = self._encoding.bits(wished.variables).astype(np.int64) - 1
            self._scatterer = Scatterer(formula, self._fixed, first, self._rng)
        if (model := (yield from self._scatterer.draw())) is not None:
            return self._encoding.lift(model)
        yield from self._cadical.prefer(self._random_literals())
        return self._reply((yield from self._cadical.decide())).values

    def enumerate(self, over: Int64s, most: int, found: Callable[[Values], None]) -> Search:
        yield from self._cadical.add(Formula.of(self._unsent))
        encoding, bits = self._encoding, self._encoding.bits(over)
        if len(encoding.goals):
            return (yield from enumeration.by_cost(self._cadical, encoding, bits, self._top, found))
        yield from enumeration.in_any_order(self._cadical, encoding, bits, self._fixed, most, found)

    def constraints(self, assumed: Choices, near: Values | None) -> Computing[Subsets]:
        return clashing_constraints(self._encoding, assumed, near)

    def unconstrained(self, variables: Int64s) -> NDArray[np.bool_]:
        return ~self._encoding.covers(variables)

    def close(self) -> None:
        self._copies.close()

    def _random_literals(self) -> Int32s:
        is_true = self._rng.random(self._encoding.formula.variables) >= 0.5
        return as_literals(is_true.view(np.uint8))

    def _reply(self, answer: Answer) -> Reply:
        values = self._encoding.lift(answer.values) if answer.satisfiable else None
        return Reply(answer.satisfiable, values)
