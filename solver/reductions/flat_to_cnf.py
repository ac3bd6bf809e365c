"""A flat model as a CNF or a MaxSAT problem, for those kinds' own portfolios."""

import numpy as np

from solver.arrays import Records, Values
from solver.model.flat import Flat
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.score import Score
from solver.problems.trace import ABSENT
from solver.reductions.clausal import Encoder, decode
from solver.run.findings import Findings, Solution
from solver.run.reduction import Keeps, Reduction
from solver.run.search import Computing


class FlatToCnf(Reduction):
    """Only solutions are lifted, since one clause can stand for much or little of a constraint."""

    keeps = Keeps.SATISFIABILITY | Keeps.OPTIMUM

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
        lifted: Values = decode(self._digits, self._flat.variables, values[None])[0]
        return lifted

    def is_worth_lifting(self, score: Score, source: Findings) -> bool:
        return not score.unsatisfied and source.wants(Score(0, score.cost + self._offset))

    def lift_solution(self, solution: Solution, source: Findings) -> None:
        score = Score(0, solution.score.cost + self._offset)
        source.post(Solution(solution.engine, self.lift(solution.values), score))

    def lift_bound(self, engine: str, cost: int, source: Findings) -> None:
        source.raise_bound(engine, cost + self._offset)

    def lift_rows(self, rows: Records) -> Records:
        rows["best"] = rows["best_cost"] = ABSENT
        rows["cost"] += np.where(rows["cost"] == ABSENT, 0, self._offset)
        return rows
