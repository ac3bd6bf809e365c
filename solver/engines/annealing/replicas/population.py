"""The replicas of one search: sweep them, recombine them, and report the best."""

from collections import deque

import numpy as np

from solver.arrays import Float64s, UInt8s
from solver.engines.annealing.replicas.blocks import recombine
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.lanes import Lanes
from solver.problems.score import Score
from solver.problems.trace import ABSENT, new_rows
from solver.run.run import Run
from solver.run.search import Search

NAME = "sa"
WINNERS = 12  # How many earlier anneals lend their results to a recombination.
MEMORY = 0.5  # The share of the earlier gains from recombining that still counts after the next.


class Population:
    def __init__(self, landscape: Landscape, start: UInt8s, run: Run) -> None:
        self.landscape, self.run = landscape, run
        self.lanes = Lanes(landscape, run.rng)
        self.anneals = 0
        self._gains = 0.0  # What recombining has lately gained, beyond the spread of the replicas.
        self._winners: deque[UInt8s] = deque(maxlen=WINNERS)
        self.best, self.best_score = start, landscape.score(start)
        run.offer(NAME, start, *self.best_score)
        self.lanes.set_all(start)

    @property
    def solved(self) -> bool:
        return self.best_score == self.landscape.floor

    @property
    def recombining_pays(self) -> bool:
        return self._gains > 0

    def sweep(self, temperatures: Float64s, pull: float) -> float:
        """Make a sweep at each temperature, in units of the landscape's scale. Returns ticks."""
        lowest = self.lanes.sweep(temperatures, pull)
        self._report(temperatures[: len(lowest)], lowest)
        return self.lanes.ticks(len(lowest))

    def recombine(self, sweeps: int, judging: bool) -> Search:
        """Recombine the replicas, and then what that gives with what earlier anneals gave.

        Only where the replicas were kept apart can they serve for `judging` whether it pays.
        """
        if not (glass := self.landscape.glass) or self.solved:
            return
        energies, rng = self.lanes.state.energies, self.run.rng
        winner = yield from recombine(glass, self.lanes.rows(), sweeps // 2, rng)
        self._keep(winner, self.landscape.score(winner))
        if judging:
            gain = energies.min() - glass.energy(winner) - energies.std()
            self._gains = MEMORY * self._gains + float(gain)
        self._winners.append(winner)
        child = yield from recombine(glass, np.array([self.best, *self._winners]), sweeps // 2, rng)
        self._keep(child, self.landscape.score(child))

    def _keep(self, values: UInt8s, score: Score) -> None:
        if score <= self.best_score:
            self.best, self.best_score = values, score
            self.run.offer(NAME, values, *score)

    def _report(self, temperatures: Float64s, lowest: Float64s) -> None:
        """Keep the best of some sweeps, and trace the leading replica after each."""
        landscape, floor, made = self.landscape, self.landscape.floor, len(lowest)
        rows = new_rows(made if landscape.exact else 1)
        if landscape.exact:
            broken = lowest.astype(np.int64)
            rows["unsatisfied"] = floor.unsatisfied + (broken if landscape.all_hard else 0)
            rows["cost"] = floor.cost + (0 if landscape.all_hard else broken)
            row = rows[lowest.argmin()]
            score = Score(int(row["unsatisfied"]), int(row["cost"]))
            if score <= self.best_score:
                self._keep(self.lanes.best_of_call(), score)
        else:
            # The energy does not give the score, so only the best of these sweeps is counted.
            values = self.lanes.best_of_call()
            rows["unsatisfied"], rows["cost"] = score = landscape.score(values)
            self._keep(values, score)
        rows["try"], rows["best"] = self.anneals, rows["unsatisfied"]
        rows["temperature"], rows["energy"] = temperatures[-len(rows) :], lowest[-len(rows) :]
        if not landscape.all_hard:
            rows["best_cost"] = np.where(rows["unsatisfied"] == 0, rows["cost"], ABSENT)
        else:
            rows["cost"] = ABSENT
        self.run.record(NAME, rows, made)
