"""What an engine is, and what it is given to work with."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Int64s, Records, Values
from solver.problems.score import Score
from solver.problems.trace import ABSENT, new_rows
from solver.run.findings import Findings, Solution


@dataclass
class Run:
    """One search's line to the driver. With `threads` above 1, each thread has its own."""

    findings: Findings
    rng: np.random.Generator
    thread: int = 0
    traced: bool = True
    fraction: float = 0.0  # How far the search is through its schedule, if it has one.
    lift: Callable[[Values], Values] = np.copy
    lower: Callable[[Values], Values] = np.copy

    def offer(self, engine: str, values: Values, unsatisfied: int, cost: int = 0) -> None:
        """Put an assignment forward. It is copied only if it is the best so far."""
        score = Score(int(unsatisfied), int(cost))
        if self.findings.would_improve(score):
            self.findings.post(Solution(engine, self.lift(values), score))

    def record(self, engine: str, rows: Records, sweeps: int | None = None) -> None:
        """Report the sweeps made since the last call: one for each row, unless more ran beside."""
        self.findings.count_sweeps(len(rows) if sweeps is None else int(sweeps))
        if self.traced and len(rows):
            self.findings.trace.add(engine, rows, self.findings.seconds, self.findings.best_score)

    def mark(self, engine: str) -> None:
        """Trace a step of an engine that has no assignment of its own to show."""
        row, best = new_rows(1), self.findings.best_score
        row["unsatisfied"] = best.unsatisfied if best else ABSENT
        self.record(engine, row)

    def best_values(self) -> Values:
        """A copy of the best assignment of any engine, once there is one."""
        assert self.findings.best
        return self.lower(self.findings.best.values)

    def refute(self, engine: str) -> None:
        """Report a proof that the hard constraints cannot all hold."""
        self.findings.refuted_by = engine

    def bound(self, cost: int) -> None:
        """Report a proof that no solution costs less than this."""
        self.findings.raise_bound(int(cost))

    def within(self, lift: Callable[[Values], Values], kept: Int64s | None = None) -> Self:
        """A Run for a derived problem, whose assignments `lift` turns into this problem's.

        Where its variables are some of this problem's, `kept` lists them for `best_values`.
        """
        return replace(
            self,
            lift=lambda values: self.lift(lift(values)),
            lower=lambda values: self.lower(values)[slice(None) if kept is None else kept],
        )
