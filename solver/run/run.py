"""What a search is given to work with, and to report to."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from solver.arrays import Records, Values
from solver.problems.score import Score
from solver.problems.trace import ABSENT, new_rows
from solver.run.cubes.pool import ALONE, Team
from solver.run.findings import Findings, Refutation, Solution
from solver.run.log import Log
from solver.run.reduction import Reduction, reduced_findings


@dataclass
class Gauge:
    """How far a search is through its schedule, from 0 to 1."""

    fraction: float = 0.0


@dataclass
class Run:
    """One search's line to the driver. With `threads` above 1, each thread has its own."""

    findings: Findings
    rng: np.random.Generator
    thread: int = 0
    traced: bool = True
    log: Log = field(default_factory=Log)
    gauge: Gauge = field(default_factory=Gauge)
    # On a derived problem: the run of its source, and the reduction that derived it.
    source: "tuple[Run, Reduction] | None" = None
    team: Team = ALONE

    @property
    def is_first(self) -> bool:
        """Whether this is the first thread of the first shard, as a job's only search is."""
        return not (self.thread or self.team.shard)

    @property
    def fraction(self) -> float:
        return self.gauge.fraction

    @fraction.setter
    def fraction(self, fraction: float) -> None:
        self.gauge.fraction = fraction

    def offer(self, engine: str, values: Values, unsatisfied: int, cost: int = 0) -> None:
        """Put an assignment forward. It is copied only if it is worth keeping."""
        score = Score(int(unsatisfied), int(cost))
        if self.findings.wants(score):
            self.findings.post(Solution(engine, values.copy(), score))

    def bound(self, engine: str, cost: int) -> None:
        """Report a proof that no solution costs less than this."""
        self.findings.raise_bound(engine, int(cost))

    def refute(self, engine: str) -> None:
        """Report a proof that the hard constraints cannot all hold."""
        self.findings.refute(Refutation(engine))

    def record(self, engine: str, rows: Records, sweeps: int | None = None) -> None:
        """Report the sweeps made since the last call: one for each row, unless more ran beside."""
        if self.source:
            source, reduction = self.source
            source.record(engine, reduction.lift_rows(rows), sweeps)
            return
        self.log.count_sweeps(len(rows) if sweeps is None else int(sweeps))
        if self.traced and len(rows):
            self.log.trace.add(engine, rows, self.log.seconds, self.findings.best_score)

    def mark(self, engine: str) -> None:
        """Trace a step of an engine that has no assignment of its own to show."""
        row, best = new_rows(1), self._nearest_best()
        row["unsatisfied"] = best.unsatisfied if best else ABSENT
        self.record(engine, row)

    def best_values(self) -> Values:
        """A copy of the best assignment of any engine, once there is one."""
        assert self.findings.best
        return self.findings.best.values.copy()

    def reduced(self, reduction: Reduction) -> Self:
        """A run for the problem that `reduction` derives from this one's."""
        findings = reduced_findings(self.findings, reduction)
        return replace(self, findings=findings, source=(self, reduction))

    def unscheduled(self) -> Self:
        """A run for a portfolio's members, the end of whose schedule is not the end of the job."""
        return replace(self, gauge=Gauge())

    def _nearest_best(self) -> Score | None:
        best = self.findings.best_score
        return self.source[0]._nearest_best() if self.source and not best else best
