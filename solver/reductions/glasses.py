"""A quadratic problem as a spin glass, and a spin glass as soft clauses."""

import math
from abc import abstractmethod

import numpy as np

from solver.arrays import Records, Values
from solver.kernels.lists import starts_of
from solver.layouts.glass import Glass, cost_of, is_exact, unit_of
from solver.problems import Formula, Quadratic, WeightedFormula
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction

COST_COLUMNS = "cost", "best_cost"


class _Rescoring(Reduction):
    """The variables stay, and only the measure of an assignment changes."""

    keeps = Keeps.NOTHING
    _best: Score | None = None

    @abstractmethod
    def rescore(self, solution: Solution) -> int:
        """Its cost in the source."""

    def lift(self, values: Values) -> Values:
        return values.copy()

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return self._best is None or score < self._best

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        self._best = solution.score
        source.post(solution._replace(score=Score(0, self.rescore(solution))))


class AsGlass(_Rescoring):
    """A cost in the glass is its energy, rounded. Where that is not exact, no bound carries over.

    `traces_energy` says that the trace's `energy` is the glass's, and so can be put in the user's
    terms.
    """

    def __init__(self, source: Quadratic, traces_energy: bool = True) -> None:
        self.glass, self.exact = Glass.of(source), is_exact(source)
        self._source, self._traces_energy = source, traces_energy

    def rescore(self, solution: Solution) -> int:
        return cost_of(self._source, solution.values.astype(np.uint8))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        if self.exact:
            source.raise_bound(engine, cost)

    def lift_rows(self, rows: Records) -> Records:
        rows, problem = rows.copy(), self._source
        if self._traces_energy:
            rows["energy"] = problem.floor + np.ldexp(rows["energy"], unit_of(problem))
        for column in () if self.exact else COST_COLUMNS:
            rows[column] = ABSENT
        return rows


class GlassAsClauses(_Rescoring):
    """Two clauses for each bond, and one for each field. Costs count in halves of the energy."""

    def __init__(self, glass: Glass) -> None:
        self._level = float(glass.constant - np.abs(glass.bonds).sum() - np.abs(glass.fields).sum())
        one, other = glass.ends + 1
        other = np.where(glass.bonds > 0, other, -other)
        alone = np.flatnonzero(glass.fields)
        units = np.where(glass.fields[alone] > 0, -1, 1) * (alone + 1)
        literals = np.append(np.column_stack([one, other, -one, -other]), units).astype(np.int32)
        starts = starts_of(np.repeat([2, 1], [2 * len(one), len(units)]))
        sizes = np.abs(np.append(np.repeat(glass.bonds, 2), glass.fields[alone]))
        weights = np.rint(4 * sizes).astype(np.int64)
        self.problem = WeightedFormula(Formula(glass.variables, literals, starts), weights)

    def rescore(self, solution: Solution) -> int:
        return max(0, round(self._level + solution.score.cost / 2))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        source.raise_bound(engine, math.ceil(self._level + cost / 2))

    def lift_rows(self, rows: Records) -> Records:
        rows = rows.copy()
        for column in COST_COLUMNS:
            energies = np.rint(self._level + rows[column] / 2).clip(0)
            rows[column] = np.where(rows[column] == ABSENT, ABSENT, energies)
        return rows
