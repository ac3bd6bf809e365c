"""Find the structure that a model spells out in small rules, since the local search moves by it."""

from solver.problems import Csp
from solver.reductions.patterns.base import Model
from solver.reductions.patterns.definitions import Definitions
from solver.reductions.patterns.disjunctions import Disjunctions
from solver.reductions.patterns.one_hot import OneHot
from solver.run.run import Run


def recognised(problem: Csp, run: Run) -> tuple[Model, Run]:
    """The model with each pattern said directly, and a run for it."""
    model = Model(problem.dag, problem.domains)
    for pattern in OneHot, Disjunctions, Definitions:
        if problem.variables and (found := pattern.of(model)):
            model, run = found.model, run.reduced(found)
    return model, run
