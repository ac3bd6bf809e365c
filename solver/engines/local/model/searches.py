"""The searches on a model: each steps a kernel, and offers what it has found."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import count

import numpy as np
from pydantic import Field

from solver.arrays import Float64s, Int64s, Values
from solver.check import models
from solver.engines.engine import Engine, run_briefly
from solver.engines.local.model import moves
from solver.engines.local.model.annealing import DIALS, RECORD, anneal
from solver.engines.local.model.layout import lay_out, load
from solver.engines.local.model.neighbourhoods import neighbourhoods
from solver.engines.local.model.state import HARD_ROW
from solver.engines.local.model.weighting import CLOCK, Style, descend
from solver.model import compiling
from solver.problems import Csp
from solver.problems.domains import Domain
from solver.problems.nodes import UNLIMITED, Dag
from solver.problems.parameters import Parameters
from solver.problems.score import Score
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Computing, Search, limited

TUNE = {k: float(v) for k, v in (x.split("=") for x in os.environ.get("TUNE", "").split())}.get

PER_VISIT, PER_SIZE_LAID_OUT, PER_SIZE_LOADED, PER_SIZE_SCORED = 4, 150, 30, 4  # Ticks.
SLICE_PER_SIZE = 3_000  # A small model gets short slices, so that a proof need not wait long.
PATIENCE, PATIENCE_PER_VARIABLE = 10_000, 5  # The steps without progress that end a first descent.
STYLES = (
    Style(tenure=1),
    Style(push=0.1),  # Constraints that are hard to meet.
    Style(rows=1, savings=40),  # Knapsacks, and other objectives that pull hard.
)
MENDING_PER_SIZE, MAX_MENDING = 10_000, 1e9
SAMPLES = 2_000
NAMES = "weights", "sa"
KEEPING_HEAT = 0.25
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
        self._scale: tuple[float, float] | None = None
        self.is_ordered = bool(len(self._world.route.steps) or len(self._world.timetable.order))
        self.decisions = (
            len(self._world.lines.order)
            + len(self._world.route.steps)
            + len(self._world.timetable.order)
        )
        self.moves = 0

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
        w, attempt, dial = self._world, next(self._tries), np.zeros(1, DIALS)
        dials, records, wanted = dial[0], np.zeros(moves.MOVES, RECORD), self._possible_moves()
        mix = _mix(wanted)
        dials["period"], dials["temperature"], dials["stiffness"] = (
            TUNE("period", 1) * max(self.decisions, 100),
            1e-9,
            1e30,
        )
        dials["rise"] = dials["fall"] = 1
        if not self._scale:
            for size in 0, SAMPLES:
                samples = np.zeros(size)
                anneal(w, dial, mix, records, samples, self._visits)
                yield PER_VISIT * self._visits
            self._scale = self._temperatures(samples[: dials["sampled"]])
        hot, cold = self._scale
        dials["stiffness"], dials["moves"] = hot * TUNE("stiff", 4), 0
        dials["rise"], dials["fall"] = 1 + TUNE("rise", 0.05), 1 - TUNE("fall", 0.01)
        records.view(float)[:] = 0
        while (done := progress(dials["moves"])) < 1 and self._best > (0, 0):
            dials["temperature"] = cold * (hot / cold) ** (heat * (1 - done) ** TUNE("bend", 1))
            dials["tolerated"] = TUNE("tol", 0.0) * self.decisions * max(0, 0.8 - done)
            before = dials["moves"]
            anneal(w, dial, mix, records, np.zeros(0), self._visits)
            self.moves += int(dials["moves"] - before)
            if dials["stiffness"] < 1e-6 * hot:
                w.s.sums["weight"] = np.maximum(
                    w.s.sums["weight"] * dials["stiffness"] / hot, self._weights() * 1e-3
                )
                dials["stiffness"] = hot
            worth = (records["moved"] + TUNE("neutral", 0.05) * records["accepted"] + 1e-3) / (
                records["visits"] + 1
            )
            shares = wanted * (worth / worth[wanted > 0].max() + TUNE("floor", 0.1))
            mix = _mix(shares * (records["tried"] + 1) / (records["visits"] + 1))
            records.view(float)[:] *= 0.9
            if TUNE("log") and int(done * 10) != getattr(self, "_d", -1):
                self._d = int(done * 10)
                print(
                    f"{done:.2f} T={dials['temperature']:.3g} k={dials['stiffness']:.3g}",
                    self._tally["cost"],
                    w.s.broken.size,
                    self._best,
                    np.bincount(mix),
                    (records["accepted"] / (records["tried"] + 1)).round(3),
                )
            run.fraction = done
            yield PER_VISIT * self._visits + self._report(run, "sa", attempt, dials["temperature"])
        self._report(run, "sa", attempt)

    def neighbourhoods(self) -> list[partial[Int64s]]:
        return neighbourhoods(self._world)

    @property
    def ticks(self) -> int:
        return PER_VISIT * int(self._tally["visits"])

    @property
    def _best(self) -> Score:
        return Score(int(self._tally["best"]), int(self._tally["best_cost"]))

    def _weights(self) -> Float64s:
        weights: Float64s = self._world.units * (self._world.s.sums["kind"] == HARD_ROW)
        return weights

    def _start(self, run: Run, engine: str) -> Search:
        best = run.findings.best
        load(self._world, best.values if best else np.zeros(self._dag.variables, np.int64))
        self._world.s.sums["weight"] = self._weights()
        run.offer(engine, self._world.trail.best, *models.score(self._dag, self._world.trail.best))
        yield PER_SIZE_LOADED * self._dag.size

    def _descent(self, style: Style):  # type: ignore[no-untyped-def]
        clock, changed_at = np.zeros(1, CLOCK), np.full(self._dag.variables + 1, -UNLIMITED)
        self._world.s.sums["weight"] = self._weights()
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

    def _possible_moves(self) -> Float64s:
        w, wanted = self._world, np.zeros(moves.MOVES)
        wanted[[moves.CHANGE, moves.CHAIN, moves.ACROSS]] = len(w.lines.order) > 0
        wanted[[moves.ALONG, moves.FILL, moves.TURN]] = (w.lines.ends - w.lines.firsts > 2).any()
        wanted[moves.ROUTE] = 3 * (len(w.route.steps) > 0)
        wanted[[moves.CRITICAL, moves.SHIFT]] = np.array([3, TUNE("shift", 0.1)]) * (
            len(w.timetable.order) > 0
        )
        return wanted

    def _temperatures(self, costs: Float64s) -> tuple[float, float]:
        """From what moves cost. With no cost, only their ratio to the weights matters."""
        small, usual = np.quantile(costs, [0.1, 0.5]) if len(costs) else (1.0, 1.0)
        if TUNE("log"):
            print(np.quantile(costs, [0.02, 0.1, 0.25, 0.5, 0.75, 0.9]), len(costs))
        return TUNE("T0") or TUNE("hot", 0.3) * usual, TUNE("T1") or TUNE("cold", 0.15) * small


def _mix(shares: Float64s) -> np.ndarray:
    ends = np.cumsum(shares) / shares.sum()
    return np.searchsorted(ends, (np.arange(256) + 0.5) / 256).astype(np.uint8)


def mend(
    dag: Dag, start: Values, held: Int64s, rng: np.random.Generator
) -> Computing[Values | None]:
    """Try briefly for any solution that keeps the variables in `held` as they are in `start`."""
    budget = min(MENDING_PER_SIZE * dag.size, MAX_MENDING)
    found = yield from limited(LocalSearch(dag, (), rng, held).mend(start), budget)
    if found is None or (found[held] != start[held]).any() or models.score(dag, found).unsatisfied:
        return None
    return found


class SaParameters(Parameters):
    sweeps: int | None = Field(
        None,
        ge=1,
        le=10**12,
        description="Make one anneal of this many sweeps. Left out: fit them to `time_limit`.",
    )


def until_solved(search: Search, run: Run) -> Search:
    with closing(search):
        for ticks in search:
            yield ticks
            if run.findings.decided:
                return


def by_clock(run: Run, deadline: float) -> Callable[[int], float]:
    began = run.log.seconds
    return lambda _: (run.log.seconds - began) / max(deadline - began, 1e-9)


def search(problem: Csp, parameters: SaParameters, run: Run) -> Search:
    local = LocalSearch(problem.dag, problem.domains, run.rng)
    yield PER_SIZE_LAID_OUT * problem.dag.size
    if not local.is_ordered:
        yield from limited(until_solved(local.weigh(run), run), 1e9)
    if sweeps := parameters.sweeps:
        yield from local.anneal(
            run, lambda made: made / (sweeps * local.decisions), heat_for(parameters)
        )
    else:
        yield from local.anneal(
            run, by_clock(run, 0.98 * parameters.time_limit), heat_for(parameters)
        )
    if TUNE("moves"):
        print("moves/s", round(local.moves / run.log.seconds), end=" ")


def heat_for(parameters: Parameters) -> float:
    """An anneal from `initial` starts cool enough to keep most of it."""
    return KEEPING_HEAT if getattr(parameters, "initial", None) else 1.0


def doubt(problem: Csp, parameters: Parameters, run: Run) -> Search:
    """Look for a better solution than the best, or for any, although there is said to be none."""
    local = LocalSearch(problem.dag, problem.domains, run.rng)
    yield from local.anneal(run, lambda made: 0.5) if local.is_ordered else local.weigh(run)


def precompile() -> None:
    compiling.precompile()
    local = LocalSearch(compiling.sample(), (), np.random.default_rng(0))
    run_briefly(local.weigh)
    run_briefly(partial(local.anneal, progress=lambda made: 0))


ENGINE = Engine(
    name="sa",
    kinds=("csp",),
    summary="Simulated annealing of the model itself, with moves that follow from its structure. "
    "The best for large rosters, schedules and routes.",
    parameters=SaParameters,
    search=search,
    precompile=precompile,
    rare=True,
)
