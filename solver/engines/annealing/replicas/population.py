"""The replicas of one search: sweep them, select among them, and report the best."""

import numpy as np

from solver.arrays import Float64s, UInt8s
from solver.engines.annealing.replicas.crossover import cross
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.sweep import VARIATE_BITS, State, Steps
from solver.kernels import random
from solver.kernels.vectors import WIDTH, new_table
from solver.problems.score import Score
from solver.problems.trace import ABSENT, new_rows
from solver.run.run import Run

NAME = "sa"
ALL = 2**WIDTH - 1
TICKS_PER_CALL = 150_000


class Population:
    def __init__(self, landscape: Landscape, start: UInt8s, run: Run) -> None:
        self.landscape, self.run = landscape, run
        self.anneals = 0
        # Selection makes the replicas alike, so it waits until crossover has had its chance.
        self.selective = landscape.couplings is None
        self.best, self.best_score = start, landscape.weighted.score(start)
        run.offer(NAME, start, *self.best_score)
        variables = len(start)
        self.state = State(
            np.full(landscape.rows, ALL, np.uint16),
            np.zeros(WIDTH),
            landscape.heats,
            np.empty(2**VARIATE_BITS + WIDTH, np.float32),
            random.new_state(run.rng),
            new_table(1, WIDTH),
            np.empty(2 * variables, np.uint16),
            np.zeros(1, np.int64),
        )
        self.gather()

    @property
    def solved(self) -> bool:
        return self.best_score == self.landscape.weighted.floor

    def gather(self) -> None:
        """Set every replica to the best assignment so far."""
        true = self._in_sweep_order(self.best) * np.uint16(ALL)
        literals = self.state.false[: 2 * len(true)]
        literals[0::2], literals[1::2] = ~true, true
        landscape = self.landscape
        # Where it is exact, the energy is the one part of the score that can change.
        known = sum(self.best_score) - sum(landscape.weighted.floor)
        self.state.energies[:] = known if landscape.exact else landscape.energy(self.best)

    def sweep(self, temperatures: Float64s, pull: float) -> float:
        """Make a sweep at each temperature, in units of the landscape's scale. Returns ticks."""
        landscape, state = self.landscape, self.state
        self.run.rng.standard_exponential(dtype=np.float32, out=state.variates)
        scaled = (temperatures * landscape.scale).astype(np.float32)
        steps = Steps(scaled, np.float32(pull * landscape.scale), np.empty(len(temperatures)))
        made = landscape.sweep(state, steps)
        self._report(temperatures[:made], steps.lowest[:made])
        return TICKS_PER_CALL + made * landscape.ticks_per_sweep

    def select(self) -> None:
        """Replace the worst replica by a copy of the best."""
        false, energies = self.state.false, self.state.energies
        best, worst = int(energies.argmin()), int(energies.argmax())
        false ^= ((false >> best ^ false >> worst) & 1) << worst
        energies[worst] = energies[best]

    def recombine(self) -> float:
        """Improve the best assignment with the regions in which a replica is better."""
        landscape = self.landscape
        if not landscape.couplings:
            return 0.0
        child, true = self._in_sweep_order(self.best), self.state.false[1::2]
        for replica in range(WIDTH):
            cross(landscape.couplings, child, (true >> replica & 1).astype(np.uint8))
        values = child[landscape.places]
        saving = landscape.energy(self.best) - landscape.energy(values)
        self.selective |= bool(saving <= self.state.energies.std())
        self._keep(values, landscape.weighted.score(values))
        return TICKS_PER_CALL + 8 * WIDTH * landscape.ticks_per_sweep

    def _report(self, temperatures: Float64s, lowest: Float64s) -> None:
        """Keep the best of some sweeps, and trace the leading replica after each."""
        landscape, floor, made = self.landscape, self.landscape.weighted.floor, len(lowest)
        rows = new_rows(made if landscape.exact else 1)
        if landscape.exact:
            broken = lowest.astype(np.int64)
            rows["unsatisfied"] = floor.unsatisfied + (broken if landscape.all_hard else 0)
            rows["cost"] = floor.cost + (0 if landscape.all_hard else broken)
            row = rows[lowest.argmin()]
            score = Score(int(row["unsatisfied"]), int(row["cost"]))
            if score <= self.best_score:
                self._keep(self._best_of_call(), score)
        else:
            # The energy does not give the score, so only the best of these sweeps is counted.
            values = self._best_of_call()
            rows["unsatisfied"], rows["cost"] = score = landscape.weighted.score(values)
            self._keep(values, score)
        rows["try"], rows["best"] = self.anneals, rows["unsatisfied"]
        rows["temperature"], rows["energy"] = temperatures[-len(rows) :], lowest[-len(rows) :]
        if not landscape.all_hard:
            rows["best_cost"] = np.where(rows["unsatisfied"] == 0, rows["cost"], ABSENT)
        else:
            rows["cost"] = ABSENT
        self.run.record(NAME, rows, made)

    def _keep(self, values: UInt8s, score: Score) -> None:
        if score <= self.best_score:
            self.best, self.best_score = values, score
            self.run.offer(NAME, values, *score)

    def _best_of_call(self) -> UInt8s:
        true = self.state.best[1::2] >> int(self.state.best_replica[0]) & 1
        return true.astype(np.uint8)[self.landscape.places]

    def _in_sweep_order(self, values: UInt8s) -> UInt8s:
        ordered = np.empty_like(values)
        ordered[self.landscape.places] = values
        return ordered
