"""Searches that know nothing of each other, and share the time evenly."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from solver.arrays import Values
from solver.engines.annealing import replicas
from solver.engines.annealing.replicas.calibration import calibrate
from solver.engines.annealing.replicas.lanes import Lanes
from solver.engines.annealing.replicas.sampling import sample
from solver.engines.engine import Engine
from solver.kernels.vectors import WIDTH
from solver.portfolios.annealers import landscape_for_samples
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.question import Question
from solver.problems.score import Score
from solver.questions.samples.tally import Tally
from solver.questions.solutions import Enumeration
from solver.reductions.conditioning import condition
from solver.run.cubes.pool import ALONE
from solver.run.findings import Findings, Solution
from solver.run.log import Log
from solver.run.reduction import Keeps, Reduction
from solver.run.run import Run
from solver.run.search import Search

LAST_SEARCH_END = 0.95  # As a share of the time limit.
MIN_SECONDS = 1e-3
CHECK_PER_SCATTER = 6

Found: TypeAlias = Callable[[Values], None]


class Apart(Reduction):
    """The same problem, for a search that passes on what it finds and sees nothing of others'."""

    keeps = Keeps.SATISFIABILITY | Keeps.OPTIMUM

    def __init__(self, good_enough: int) -> None:
        self.good_enough = good_enough

    def lift(self, values: Values) -> Values:
        return values.copy()

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return source.wants(score)

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        source.post(solution)


class Searches:
    """The solutions that they end on go to `listed`."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        question: Question,
        parameters: Parameters,
        listed: Tally | Enumeration,
    ) -> None:
        self._engine, self._problem, self._question = engine, problem, question
        self._parameters, self._listed = parameters, listed
        self._ended: set[int] = set()

    @property
    def ended(self) -> bool:
        return len(self._ended) == self._parameters.threads

    def search(self, run: Run) -> Search:
        """This thread's share of them."""
        problem, parameters, whole = self._problem, self._parameters, run
        lift: Callable[[Values], Values] = np.copy
        count = len(range(run.thread, parameters.samples or 0, parameters.threads))
        if self._question.assumed.size:
            conditioned = condition(problem, self._question)
            problem, lift, run = conditioned.problem, conditioned.lift, run.reduced(conditioned)
        annealed = landscape_for_samples(problem, parameters, run) if count else None

        def found(rows: Values) -> None:
            solutions = np.array([lift(row) for row in rows])
            costs = self._listed.add(solutions)
            if annealed and costs:  # The lanes' own energies are rounded.
                whole.offer(replicas.NAME, solutions[costs.index(min(costs))], 0, min(costs))

        if annealed:
            yield from self._in_lanes(*annealed, count, found)
        else:
            yield from self._one_by_one(problem, run, count, found)
        self._ended.add(run.thread)

    def _in_lanes(
        self, landscape: replicas.Landscape, run: Run, count: int, found: Found
    ) -> Search:
        lanes, sweeps = Lanes(landscape, run.rng), getattr(self._parameters, "sweeps", None)
        began = run.log.seconds
        lanes.scatter()
        # The seconds that checking one anneal's samples takes. This first figure is a guess.
        upkeep = CHECK_PER_SCATTER * (run.log.seconds - began)
        cooling = yield from calibrate(lanes)
        for made in range(0, count, WIDTH):
            if self._listed.is_full:
                return
            share = self._share(run, -(-(count - made) // WIDTH))
            rows = yield from sample(lanes, cooling, run, sweeps, run.log.seconds + share - upkeep)
            ended, rows = run.log.seconds, rows[: count - made]
            found(rows)
            run.fraction, upkeep = (made + len(rows)) / count, run.log.seconds - ended

    def _one_by_one(self, problem: Problem, run: Run, count: int, found: Found) -> Search:
        for made in range(count):
            if self._listed.is_full or run.findings.refutation:
                return
            # Engines fit their plans to the clock, so each search but the first has its own.
            log = run.log if run.is_first and not made else Log()
            apart = run.reduced(Apart(run.findings.good_enough)).unscheduled()
            apart, findings = replace(apart, thread=0, team=ALONE, log=log), apart.findings
            # What is proved need not be proved again, and changes no solution.
            findings.raise_bound(self._engine.name, run.findings.bound)
            limit = log.seconds + self._share(run, count - made)
            own = {"time_limit": limit, "threads": 1, "seed": int(run.rng.integers(2**31))}
            parameters = self._parameters.model_copy(update=own)
            with closing(self._engine.search(problem, parameters, apart)) as search:
                for ticks in search:
                    yield ticks
                    if findings.settled or (findings.decided and log.seconds >= limit):
                        break
            if findings.best_cost is not None:
                found(apart.best_values()[None])
            run.fraction = (made + 1) / count
            yield 0.0

    def _share(self, run: Run, searches: int) -> float:
        left = LAST_SEARCH_END * self._parameters.time_limit - run.log.seconds
        return max(left / searches, MIN_SECONDS)
