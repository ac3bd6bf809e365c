"""A flat model as a CNF or a MaxSAT problem, for those kinds' own portfolios."""

import numpy as np

from solver.arrays import Records, Values
from solver.layouts.flat import UNLIMITED, WITHIN, Flat
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.reductions.clausal import Encoder, decode
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction
from solver.run.search import Computing

SMALL_COUNT = 4  # How far a count's limit may be from the end of its range.


class FlatToCnf(Reduction):
    """Only solutions are lifted, since one clause can stand for much or little of a constraint."""

    keeps = Keeps.SATISFIABILITY | Keeps.OPTIMUM | Keeps.SOLUTIONS

    def __init__(self, encoder: Encoder, problem: Formula | WeightedFormula, offset: int) -> None:
        self.problem, self._offset = problem, offset
        self._flat, self._digits = encoder.flat, encoder.digits()

    @classmethod
    def of(cls, flat: Flat) -> Computing["FlatToCnf"]:
        encoder = Encoder(flat)
        yield from encoder.encode()
        if not flat.minimised:
            return cls(encoder, encoder.circuit.take()[0], int(flat.constants[-1]))
        soft, offset = encoder.soft_clauses()
        for clause, _ in soft:
            encoder.circuit.add(clause)
        formula, _ = encoder.circuit.take()
        weights = [HARD] * (formula.clauses - len(soft)) + [weight for _, weight in soft]
        return cls(encoder, WeightedFormula(formula, np.array(weights, np.int64)), offset)

    def lift(self, values: Values) -> Values:
        return decode(self._digits, self._flat.variables, values[None])[0]  # type: ignore[no-any-return]

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return not score.unsatisfied and source.wants(Score(0, score.cost + self._offset))

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        score = Score(0, solution.score.cost + self._offset)
        source.post(Solution(solution.engine, self.lift(solution.values), score))
        if isinstance(self.problem, Formula):
            source.raise_bound(solution.engine, self._offset)

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        source.raise_bound(engine, cost + self._offset)

    def lift_rows(self, rows: Records) -> Records:
        rows["best"] = rows["best_cost"] = ABSENT
        rows["cost"] += np.where(rows["cost"] == ABSENT, 0, self._offset)
        return rows


def slack_of_sums(flat: Flat) -> float:
    """0 if a model is only clauses, else how far its counts' limits are from their ends at most.

    It is infinite if the model has arithmetic that is no count.
    """
    used = flat.uses.lengths > 0
    end = flat.terms.starts[-2]
    if (flat.operations > WITHIN).any() or (flat.highs[used] > 1).any():
        return np.inf
    if (np.abs(flat.coefficients[:end]) > 1).any():
        return np.inf
    owners, sums = flat.terms.owners()[:end], len(flat.weights) - 1
    highs = np.bincount(owners, flat.coefficients[:end] > 0, sums)
    lows = highs - flat.terms.lengths[:-1]
    slack = 0.0
    for needed, limited in (
        (flat.mins[:-1] - lows, flat.mins[:-1] > -UNLIMITED),
        (highs - flat.maxes[:-1], flat.maxes[:-1] < UNLIMITED),
    ):
        distance = np.minimum(needed - 1, highs - lows - needed)
        slack = max(slack, distance[limited].max(initial=0))
    return slack
