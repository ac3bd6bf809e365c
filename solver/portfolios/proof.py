"""A search with `proof`: any engine may find a solution, but only a checked proof refutes."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from solver.arrays import Values
from solver.engines.engine import Engine
from solver.engines.exact import cdcl
from solver.engines.exact.proving import prove
from solver.layouts.clauses import normalise
from solver.portfolios.features import Features
from solver.portfolios.scheduler import Member, delayed, interleave
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters, Parameters
from solver.problems.question import Choices
from solver.proofs.premises import with_units
from solver.proofs.recorder import in_one_step
from solver.reductions.renumbering import Renumbering, variables_in_use
from solver.run.findings import Refutation
from solver.run.reduction import Keeps, Reduction
from solver.run.run import Run
from solver.run.search import Search

Searcher: TypeAlias = Callable[[Parameters, Run], Search]

# Shares of one thread, where the other engines together have 1. Whoever asks for a proof expects
# that there is no solution, but a large random formula is beyond any proof.
USUAL_SHARE, HOPELESS_SHARE, EXTENSION_SHARE = 8, 1 / 8, 1


class Unproved(Reduction):
    """The same problem, for engines whose refutations do not count."""

    keeps = Keeps.SCORES

    def lift(self, values: Values) -> Values:
        return values.copy()

    def project(self, values: Values) -> Values:
        return values


class Prover:
    def __init__(self, formula: Formula, assumed: Choices, max_bytes: int) -> None:
        self._formula, self._max_bytes = formula, max_bytes
        self._premises = with_units(formula, assumed)

    def back(self, clash: Refutation) -> Refutation:
        """Add the proof to a refutation by two opposite assumptions."""
        units = [self._formula.clauses + place for place in clash.assumptions or ()]
        return replace(clash, proof=in_one_step(self._premises, units, self._max_bytes))

    def search(self, engine: Engine, usual: Searcher, parameters: Parameters, run: Run) -> Search:
        """`usual` is the engine's search without a proof. The first thread has the only prover."""
        assert isinstance(parameters, FormulaParameters)
        prover = partial(prove, self._premises, run, self._max_bytes, parameters.initial or ())
        if not engine.complete:
            yield from _unproved(usual, parameters, run)
        elif run.thread:
            fewer = parameters.model_copy(update={"threads": parameters.threads - 1})
            yield from _unproved(usual, fewer, replace(run, thread=run.thread - 1))
        elif engine is cdcl.ENGINE:
            yield from prover()
        else:
            members: list[Member] = []
            if parameters.threads == 1:
                members.append((1, _unproved(usual, parameters, run)))
            features = _features(self._formula)
            hopeless = features and features.looks_random and not features.provable
            members.append((HOPELESS_SHARE if hopeless else USUAL_SHARE, prover()))
            if features and features.suits_extension:
                members.append((EXTENSION_SHARE, delayed(prover(extend=True), 10e6)))
            yield from interleave(members)


def _unproved(usual: Searcher, parameters: Parameters, run: Run) -> Search:
    """It ends once it knows that there is no solution, and so leaves all the time to the proof."""
    run = run.reduced(Unproved())
    with closing(usual(parameters, run)) as search:
        for ticks in search:
            yield ticks
            if run.findings.refutation:
                return


def _features(formula: Formula) -> Features | None:
    if (kept := variables_in_use(formula)) is not None:
        formula = Renumbering(formula, kept).problem
    clauses = normalise(formula)
    return Features.of(clauses) if len(clauses.literals) else None
