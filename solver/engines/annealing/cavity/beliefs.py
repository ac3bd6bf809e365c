"""The beliefs of one search: lay them out, sweep them, and report the values that they favour."""

import math

import numpy as np

from solver.arrays import UInt8s
from solver.engines.annealing.cavity.sweep import (
    BLOCK,
    ROWS,
    State,
    fill_blocks,
    reinforce,
    update,
)
from solver.kernels.vectors import WIDTH, new_table
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Search

NAME = "cavity"
LONGEST_CLAUSE = 8  # Every clause takes the room and the time of the longest.
TICKS_PER_LITERAL, TICKS_PER_CALL = 2.0, 10_000
NOISE = 0.01  # A faint first field on each variable, so that seeds differ.
CERTAIN = 1e30


class Beliefs:
    """For clauses that are all soft or all hard."""

    def __init__(self, weighted: WeightedClauses, start: UInt8s, run: Run) -> None:
        self.weighted, self.run = weighted, run
        self.best, self.best_score = start, weighted.score(start)
        run.offer(NAME, start, *self.best_score)
        self.anneals = self._unreported = 0
        clauses, lengths = weighted.clauses, weighted.clauses.lists.lengths
        length, self._blocks = int(lengths.max()), math.ceil(len(lengths) / BLOCK)
        self._all_hard = bool(weighted.weights[0] == HARD)
        self.state = State(
            np.full(self._blocks * BLOCK * length, 2 * clauses.variables, np.uint32),
            new_table(self._blocks * ROWS, WIDTH),
            new_table(self._blocks * ROWS * length, WIDTH),
            np.zeros(2 * clauses.variables + 2, np.float32),
            np.zeros(2 * clauses.variables, np.float32),
            new_table(ROWS * length, WIDTH),
            new_table(ROWS * length, WIDTH),
        )
        fill_blocks(clauses.lists, length, self.state.literals)
        weights = self.state.weights.reshape(-1)[: len(lengths)]
        weights[:] = 1 if self._all_hard else weighted.weights / weighted.weights.max()
        # The variance that a clause of each length adds to the fields of a random assignment.
        alone = 2.0 ** -np.arange(length)
        variances = np.r_[0, np.arange(1, length + 1) * alone * (1 - alone / 2)]
        squares = np.bincount(lengths, np.square(weights))
        weights /= math.sqrt(squares @ variances / clauses.variables)
        self.ticks_per_sweep = TICKS_PER_CALL + TICKS_PER_LITERAL * len(self.state.literals)

    @property
    def solved(self) -> bool:
        return self.best_score == self.weighted.floor

    def melt(self) -> None:
        """Forget everything, for a new anneal."""
        state = self.state
        if self.anneals:
            state.pulls[:] = 0
        self.anneals += 1
        state.momenta[:] = NOISE * self.run.rng.random(len(state.momenta), np.float32)
        state.totals[:-2], state.totals[-2:] = state.momenta, (0, CERTAIN)

    def sweep(self, temperature: float, momentum: float) -> Search:
        slices, blocks = int(self.ticks_per_sweep / SLICE) + 1, self._blocks
        for i in range(slices):
            update(self.state, 1 / temperature, blocks * i // slices, blocks * (i + 1) // slices)
            yield self.ticks_per_sweep / slices
        reinforce(self.state, np.float32(momentum))
        self._unreported += 1

    def report(self, temperature: float) -> float:
        """Offer the likelier value of each variable, and trace it. Returns the ticks."""
        totals = self.state.totals[:-2]
        values = (totals[0::2] > totals[1::2]).view(np.uint8)
        score = self.weighted.score(values)
        if score <= self.best_score:
            self.best, self.best_score = values, score
            self.run.offer(NAME, values, *score)
        row = new_rows(1)
        row["try"], row["temperature"] = self.anneals, temperature
        row["unsatisfied"] = row["best"] = score.unsatisfied
        if not self._all_hard:
            row["cost"] = row["best_cost"] = score.cost
        self.run.record(NAME, row, self._unreported)
        self._unreported = 0
        return self.ticks_per_sweep
