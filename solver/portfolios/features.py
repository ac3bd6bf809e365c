"""What `auto` can tell about a formula from its clauses alone."""

import math
from typing import NamedTuple, Self

import numpy as np

from solver.layouts.clauses import Clauses

# Where uniform random k-SAT turns unsatisfiable (Mertens, Mézard and Zecchina, 2006).
THRESHOLDS = {3: 4.267, 4: 9.931, 5: 21.117, 6: 43.37, 7: 87.79}


class Features(NamedTuple):
    variables: int
    literals: int
    clause_length: float  # The mean.
    binary_share: float
    looks_random: bool
    load: float  # Clauses per variable, as a share of the threshold for random formulas.

    @property
    def provable(self) -> bool:
        """A random formula's proof is exponential in the variables, and falls with the load."""
        return self.variables * self.clause_length**3 <= 9_000 * self.load**2

    @property
    def suits_extension(self) -> bool:
        """Whether it is small and mostly binary, as a pigeonhole formula is."""
        return self.binary_share > 0.5 and self.literals <= 20_000

    @classmethod
    def of(cls, clauses: Clauses) -> Self:
        lengths = np.diff(clauses.starts)
        degrees = np.bincount(clauses.literals >> 1)
        degrees = degrees[degrees > 0]
        length, binary_share = float(lengths.mean()), float((lengths == 2).mean())
        # Random clauses give Poisson degrees, whose variance is their mean. Encodings give
        # degrees that are all alike or very unlike, and most have many short clauses.
        poisson = 0.5 < degrees.var() / degrees.mean() < 1.6
        threshold = THRESHOLDS.get(round(length), 2 ** min(length, 60) * math.log(2))
        return cls(
            variables=len(degrees),
            literals=len(clauses.literals),
            clause_length=length,
            binary_share=binary_share,
            looks_random=bool(poisson and lengths.min() >= 3),
            load=len(lengths) / len(degrees) / threshold,
        )
