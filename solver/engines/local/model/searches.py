"""The searches on a model: each steps a kernel, and offers what it has found."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

import numpy as np

from solver.arrays import Int64s, Values
from solver.check import models
from solver.engines.local.model import plans
from solver.engines.local.model.cooling import Cooling, hard_weights
from solver.engines.local.model.layout import lay_out, load
from solver.engines.local.model.neighbourhoods import neighbourhoods
from solver.engines.local.model.weighting import CLOCK, Style, descend
from solver.problems import HARD
from solver.problems.domains import Domain
from solver.problems.nodes import UNLIMITED, Dag
from solver.problems.score import Score
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Computing, Search, limited

PER_VISIT, PER_SIZE_LOADED, PER_SIZE_SCORED = 4, 30, 4  # Ticks.
SLICE_PER_SIZE = 3_000  # A small model gets short slices, so that a proof need not wait long.
PATIENCE, PATIENCE_PER_VARIABLE = 10_000, 5  # The steps without progress that end a first descent.
STYLES = (
    Style(tenure=1),
    Style(push=0.1),  # Constraints that are hard to meet.
    Style(rows=1, savings=40),  # Knapsacks, and other objectives that pull hard.
)
MENDING_PER_SIZE, MAX_MENDING = 10_000, 1e9
VARIABLES_PER_ROW = 20
NAMES = "weights", "sa", "plans"
NONE_HELD = np.zeros(0, np.int64)


class LocalSearch:
    """Its searches share one state, so only one of them may be open at a time."""

    def __init__(
        self,
        dag: Dag,
        domains: Sequence[Domain],
        rng: np.random.Generator,
        held: Int64s = NONE_HELD,
    ) -> None:
        self._dag, self._world = dag, lay_out(dag, domains, held, rng)
        self._tally, self._offered = self._world.s.tally[0], -1
        self._visits = int(min(SLICE / 2, SLICE_PER_SIZE * dag.size) / PER_VISIT)
        self._tries = count(1)
        self.cooling = Cooling(self._world, self._visits)
        self.size, self.decisions = dag.size, self.cooling.decisions
        self.is_ordered = bool(len(self._world.route.steps) or len(self._world.timetable.order))
        # Hardly any constraint stands in the way of its moves.
        rows = np.count_nonzero(self._world.s.flat.weights == HARD)
        self.moves_freely = VARIABLES_PER_ROW * rows <= dag.variables

    def weigh(self, run: Run) -> Search:
        """Each try starts at the best assignment of any engine, and lasts while it finds better."""
        patience = PATIENCE + PATIENCE_PER_VARIABLE * self._dag.variables
        for number in count():
            rounds, turn = divmod(number + run.thread, len(STYLES))
            yield from self._start(run, "weights")
            if not len(self._world.lines.order):
                return
            attempt, improved_at, improvements = next(self._tries), 0, self._tally["improvements"]
            for steps, ticks in self._descent(STYLES[turn]):
                if self._tally["improvements"] > improvements:
                    improved_at, improvements = steps, self._tally["improvements"]
                yield ticks + self._report(run, "weights", attempt)
                known = run.findings.best_cost
                is_behind = known is not None and (0, known) < self._best
                if is_behind or steps - improved_at > patience * (1 + rounds):
                    break

    def mend(self, start: Values) -> Computing[Values]:
        load(self._world, start)
        for _, ticks in self._descent(Style(push=0.0)):
            if not self._tally["best"]:
                break
            yield ticks
        return self._world.trail.best

    def anneal(self, run: Run, progress: Callable[[int], float], heat: float = 1.0) -> Search:
        """Cool from the best assignment while `progress`, given the moves so far, goes to 1.

        With less `heat`, it starts that far up from the coldest temperature, and keeps more.
        """
        yield from self._start(run, "sa")
        if not self.decisions:
            return
        attempt = next(self._tries)
        for temperature in self.cooling.cool(progress, heat):
            yield PER_VISIT * self._visits + self._report(run, "sa", attempt, temperature)
            if self._best == (0, 0):
                return

    def open_market(self, max_edges: float) -> Computing[plans.Market | None]:
        return plans.open_market(self._world, max_edges)

    def trade(self, market: plans.Market, run: Run, progress: Callable[[int], float]) -> Search:
        books, attempt, offered = market.books[0], next(self._tries), 0
        for ticks in plans.cool(market, progress):
            if books["improvements"] > offered:
                offered = books["improvements"]
                values: Values = np.zeros(self._dag.variables, np.int64)
                values[self._world.lines.order] = market.graphs.letters["index"][market.best]
                if self._world.s.roles.any():  # The variables that follow others.
                    load(self._world, values)
                    values = self._world.trail.best
                run.offer("plans", values, *models.score(self._dag, values))
            row = new_rows(1)
            row["try"], row["cost"] = attempt, max(books["cost"], 0)
            row["unsatisfied"] = np.ceil(books["broken"] - 1e-6)
            run.record("plans", row)
            yield ticks

    def neighbourhoods(self) -> list[partial[Int64s]]:
        return neighbourhoods(self._world)

    @property
    def ticks(self) -> int:
        return PER_VISIT * int(self._tally["visits"])

    @property
    def _best(self) -> Score:
        return Score(int(self._tally["best"]), int(self._tally["best_cost"]))

    def _start(self, run: Run, engine: str) -> Search:
        best = run.findings.best
        load(self._world, best.values if best else np.zeros(self._dag.variables, np.int64))
        self._world.s.sums["weight"] = hard_weights(self._world)
        run.offer(engine, self._world.trail.best, *models.score(self._dag, self._world.trail.best))
        yield PER_SIZE_LOADED * self._dag.size

    def _descent(self, style: Style) -> Iterator[tuple[int, int]]:
        """Yields the steps so far, and the ticks of each slice."""
        clock, changed_at = np.zeros(1, CLOCK), np.full(self._dag.variables + 1, -UNLIMITED)
        self._world.s.sums["weight"] = hard_weights(self._world)
        while True:
            descend(self._world, style, clock, changed_at, self._visits)
            yield int(clock["steps"][0]), PER_VISIT * self._visits

    def _report(self, run: Run, engine: str, attempt: int, temperature: float = np.nan) -> float:
        """Returns its ticks. The search counts rows, of which one constraint may have many."""
        best, known, ticks = self._world.trail.best, run.findings.best_score, 0
        is_news = self._tally["improvements"] > self._offered
        if is_news and (not known or known.unsatisfied or self._best < known):
            self._offered, ticks = self._tally["improvements"], PER_SIZE_SCORED * self._dag.size
            run.offer(engine, best, *models.score(self._dag, best))
        row = new_rows(1)
        row["try"], row["temperature"], row["unsatisfied"] = (
            attempt,
            temperature,
            self._world.s.broken.size,
        )
        if self._world.s.flat.minimised or self._tally["cost"]:
            row["cost"] = self._tally["cost"]
        run.record(engine, row)
        return ticks


def mend(
    dag: Dag, start: Values, held: Int64s, rng: np.random.Generator
) -> Computing[Values | None]:
    """Try briefly for any solution that keeps the variables in `held` as they are in `start`."""
    budget = min(MENDING_PER_SIZE * dag.size, MAX_MENDING)
    found = yield from limited(LocalSearch(dag, (), rng, held).mend(start), budget)
    if found is None or (found[held] != start[held]).any() or models.score(dag, found).unsatisfied:
        return None
    return found
