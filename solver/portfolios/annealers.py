"""Choose between the two annealers for a problem that has many clauses to break."""

import numpy as np

from solver.arrays import UInt8s
from solver.engines.annealing import cavity, replicas
from solver.engines.annealing.replicas import (
    ClauseLandscape,
    GlassLandscape,
    Landscape,
    Population,
    anneal_within,
    refine_within,
)
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.features import Features
from solver.problems import HARD, Problem, Quadratic, WeightedFormula
from solver.problems.parameters import Parameters
from solver.problems.score import Score
from solver.reductions.glasses import AsGlass
from solver.run.run import Run
from solver.run.search import Search

# Replicas make about one sweep in this many ticks for each literal. Given more sweeps than there
# are variables, they get as deep as beliefs do.
REPLICA_TICKS_PER_LITERAL = 1.2
MIN_VARIABLES = 3_000
MIN_LOAD = 0.88  # With fewer clauses, local search soon leaves almost none broken.
# Laying the replicas out takes as long as a hundred of their sweeps.
MIN_REFINING_SWEEPS = 600
BELIEFS_END, LAST_BELIEFS_END = 0.7, 0.95  # Shares of the time limit, with and without replicas.


def suits_beliefs(weighted: WeightedClauses, time_limit: float) -> bool:
    """Beliefs take a variable's clauses to be independent, as they are in a random problem."""
    clauses, hard = weighted.clauses, weighted.weights == HARD
    if clauses.variables < max(MIN_VARIABLES, _replica_sweeps(weighted, time_limit)):
        return False
    if hard.any() != hard.all() or clauses.lists.lengths.max(initial=0) > cavity.LONGEST_CLAUSE:
        return False
    if Features.of(clauses).load < MIN_LOAD:
        return False
    plain, negated = np.bincount(clauses.literals, minlength=2 * clauses.variables).reshape(-1, 2).T
    # Chance gives the sum and the difference of these counts one variance: the mean of the sum.
    mean = (plain + negated).mean()
    return all(0.5 * mean < each.var() < 1.6 * mean for each in (plain + negated, plain - negated))


class Annealer:
    """Anneals beliefs where they suit, and otherwise replicas."""

    def __init__(
        self, weighted: WeightedClauses, start: UInt8s, run: Run, time_limit: float
    ) -> None:
        self._weighted, self._run, self._time_limit = weighted, run, time_limit
        self._state: cavity.Beliefs | Population = (
            cavity.Beliefs(weighted, start, run)
            if suits_beliefs(weighted, time_limit)
            else Population(ClauseLandscape(weighted), start, run)
        )

    @property
    def best_score(self) -> Score:
        return self._state.best_score

    def search(self) -> Search:
        if isinstance(self._state, Population):
            return anneal_within(self._state, self._time_limit)
        return self._anneal_beliefs(self._state)

    def _anneal_beliefs(self, beliefs: cavity.Beliefs) -> Search:
        """Hands over to the replicas for the end, where there is time to lay them out."""
        hands_over = _replica_sweeps(self._weighted, self._time_limit) >= MIN_REFINING_SWEEPS
        share = BELIEFS_END if hands_over else LAST_BELIEFS_END
        yield from cavity.anneal_until(beliefs, share * self._time_limit)
        while not (hands_over or beliefs.solved):
            yield from cavity.freeze(beliefs)
        if not beliefs.solved:
            self._state = Population(ClauseLandscape(self._weighted), beliefs.best, self._run)
            yield from refine_within(self._state, self._time_limit)


def landscape_for_samples(
    problem: Problem, parameters: Parameters, run: Run
) -> tuple[Landscape, Run] | None:
    """Where each replica can make a sample: their landscape, and the run that takes its scores."""
    if parameters.algorithm not in ("auto", replicas.NAME) or getattr(parameters, "initial", None):
        return None
    if isinstance(problem, Quadratic):
        reduction = AsGlass(problem)
        return GlassLandscape(reduction.glass, reduction.exact), run.reduced(reduction)
    if isinstance(problem, WeightedFormula) and (problem.weights != HARD).all():
        weighted = WeightedClauses.of(problem)
        return (ClauseLandscape(weighted), run) if len(weighted.weights) else None
    return None


def _replica_sweeps(weighted: WeightedClauses, time_limit: float) -> float:
    return time_limit * 1e9 / (1 + REPLICA_TICKS_PER_LITERAL * len(weighted.clauses.literals))
