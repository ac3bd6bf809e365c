"""The indicators of one variable that are in one sum of a flat model.

They exclude each other, so together they are one term of the sum, which has a value for each value
of the variable.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, UInt32s
from solver.kernels.lists import Lists, starts_of
from solver.model.flat import Flat
from solver.problems.nodes import INDICATOR


class Groups(NamedTuple):
    sums: Lists  # For each variable, the sum of each of its groups. Groups are numbered by this.
    indices: Lists  # For each group, the indices that it has an indicator for.
    coefficients: Float64s  # Of those indicators.

    @classmethod
    def of(cls, flat: Flat) -> Self:
        places = np.flatnonzero(flat.operations[flat.terms.items] == INDICATOR)
        places = places[np.argsort(flat.variable_of[flat.terms.items[places]], kind="stable")]
        columns, sums = flat.terms.items[places], flat.terms.owners()[places]
        variables = flat.variable_of[columns]
        is_first = np.ones(len(places), bool)
        is_first[1:] = (variables[1:] != variables[:-1]) | (sums[1:] != sums[:-1])
        starts: UInt32s = np.append(np.flatnonzero(is_first), len(places)).astype(np.uint32)
        counts = np.bincount(variables[is_first], minlength=flat.variables)
        return cls(
            Lists(sums[is_first], starts_of(counts)),
            Lists((columns - flat.indicators[variables]).astype(np.uint32), starts),
            flat.coefficients[places].astype(float),
        )
