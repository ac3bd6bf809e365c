"""A flat model as a CNF or a MaxSAT problem, for those kinds' own portfolios."""

import numpy as np

from solver.arrays import Values
from solver.model.flat import Flat
from solver.problems import HARD, Formula, WeightedFormula
from solver.reductions.clausal import Encoder, decode
from solver.reductions.shifted import Shifted
from solver.run.reduction import Keeps
from solver.run.search import Computing


class FlatToCnf(Shifted):
    keeps = Keeps.SATISFIABILITY | Keeps.OPTIMUM

    def __init__(self, encoder: Encoder, problem: Formula | WeightedFormula, offset: int) -> None:
        self.problem, self.offset = problem, offset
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
