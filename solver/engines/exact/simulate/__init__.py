"""Try every value of a formula's inputs, where it has few, as a circuit's simulator would.

Clause learning can be slower than that on multipliers, ciphers and hashes.
"""

import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import UInt32s
from solver.engines.engine import run_briefly
from solver.engines.exact.simulate.backtracking import (
    REFUTED,
    SEARCHING,
    SOLVED,
    Simulation,
    advance,
)
from solver.engines.exact.simulate.ordering import find_order
from solver.layouts.clauses import Clauses, count_broken, find_occurrences, normalise
from solver.problems import Formula
from solver.run.run import Run
from solver.run.search import SLICE, Computing, Search

NAME = "simulate"
MAX_LITERALS, TRIES = 3_000_000, 64
PER_VISIT, PER_LITERAL = 3, 20  # Ticks.
PASSES = 8  # Over the clauses, in a slice at least, so that one slice shows the pace.
LEEWAY = 1.5  # For an error in the time that it expects to need.


class Simulator:
    def __init__(self, clauses: Clauses, run: Run, time_limit: float) -> None:
        self._clauses, self._run, self._limit = clauses, run, time_limit
        self._needed = math.inf  # Seconds.

    def leads(self) -> bool:
        """It is sure to end, so it leads once the others have had as long, or time is short."""
        spent = self._run.log.seconds
        return self._needed < spent or LEEWAY * self._needed > self._limit - spent > self._needed

    def search(self) -> Search:
        """It gives up unless it can end within the time limit."""
        paced = []
        for ordering in self._orderings():
            if (order := (yield from ordering)) is not None:
                simulation = Simulation.of(self._clauses, order, self._run.rng)
                yield PER_LITERAL * len(self._clauses.literals)
                paced.append((simulation, (yield from self._step(simulation))))
                if simulation.state != SEARCHING:
                    return
        if paced:
            yield from self._finish(*max(paced, key=lambda each: each[0].fraction))

    def _finish(self, simulation: Simulation, seconds: float) -> Search:
        while simulation.state == SEARCHING and (done := simulation.fraction):
            self._needed = seconds * (1 - done) / done
            if self._needed > LEEWAY * (self._limit - self._run.log.seconds):
                return
            seconds += yield from self._step(simulation)

    def _orderings(self) -> Iterator[Computing[UInt32s | None]]:
        """Most encoders number the inputs first. Otherwise, they are among the most used."""
        clauses, rng = self._clauses, self._run.rng
        if len(clauses.literals) <= MAX_LITERALS:
            occurrences, uses = find_occurrences(clauses), np.bincount(clauses.literals >> 1)
            yield find_order(clauses, occurrences, used := np.flatnonzero(uses), 1, rng)
            most_used = used[np.argsort(-uses[used], kind="stable")]
            yield find_order(clauses, occurrences, most_used, TRIES, rng)

    def _step(self, simulation: Simulation) -> Computing[float]:
        """Returns its seconds."""
        clauses, run, began = self._clauses, self._run, self._run.log.seconds
        visits = max(int(SLICE / 2 / PER_VISIT), PASSES * len(clauses.origins))
        advance(simulation, visits)
        seconds = run.log.seconds - began
        if simulation.state == SOLVED:
            values = simulation.solution(clauses.variables)
            run.offer(NAME, values, count_broken(clauses, values))
        elif simulation.state == REFUTED:
            run.refute(NAME)
        run.mark(NAME)
        yield PER_VISIT * visits
        return seconds


def precompile() -> None:
    run_briefly(lambda run: Simulator(normalise(Formula.of([[1]])), run, 1).search())
