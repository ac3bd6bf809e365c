"""A quadratic energy as searches want it: a spin glass, with one bond for each pair of spins."""

import math
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, Integers, UInt8s
from solver.kernels.jit import kernel
from solver.layouts.clauses import Clauses
from solver.problems import Ising, Quadratic, Qubo

EXACT_BITS = 49  # Quarters of whole numbers below 2 to this power add up with no rounding.
MAX_PARTIALS = 2100  # One for each binary digit that a double can have.


class Glass(NamedTuple):
    """The energy is `constant`, plus each bond times its two spins, plus each field times its spin.

    The value 0 is the spin -1. No assignment has an energy below 0, apart from rounding.
    """

    ends: Int64s  # By [end, bond], with the lower variable first.
    bonds: Float64s
    fields: Float64s
    constant: float

    @classmethod
    def merged(cls, ends: Integers, bonds: Float64s, fields: Float64s, constant: float) -> Self:
        """From bonds in any order, which may repeat a pair or tie a spin to itself."""
        one, other = ends.astype(np.int64, copy=False)
        alone = one == other
        keys = (np.minimum(one, other) << 32 | np.maximum(one, other))[~alone]
        sums = bonds[~alone]
        if (np.diff(keys) <= 0).any():
            keys, pair_of = np.unique(keys, return_inverse=True)
            sums = _sums(pair_of, sums, len(keys))
        keys, sums = keys[sums != 0], sums[sums != 0]
        constant += float(bonds[alone].sum())
        return cls(np.stack([keys >> 32, keys & 0xFFFFFFFF]), sums, fields, constant)

    @classmethod
    def of_clauses(cls, clauses: Clauses, weights: Float64s) -> Self:
        """The energy is the weight of the broken clauses, which have one or two literals."""
        literals = clauses.literals[np.stack([clauses.starts[:-1], clauses.starts[1:] - 1])]
        ends, signs, quarters = literals >> 1, 1.0 - 2 * (literals & 1), weights / 4
        # A clause costs (1 - a)(1 - b)/4 of its weight, where a and b are its literals as spins.
        fields = _sums(ends.ravel(), -(signs * quarters).ravel(), clauses.variables)
        return cls.merged(ends, signs[0] * signs[1] * quarters, fields, float(quarters.sum()))

    @classmethod
    def of(cls, problem: Quadratic) -> Self:
        """The energy is the problem's above its floor, in units of 2 to the `unit_of` it."""
        ends, count = problem.pairs.T, problem.variables
        values, alone = np.ldexp(problem.coefficients, -unit_of(problem)), ends[0] == ends[1]
        if isinstance(problem, Qubo):
            bonds, fields = values / 4, _sums(ends.ravel(), np.tile(values / 4, 2), count)
            constant = bonds.sum() - np.minimum(values, 0).sum()
        elif isinstance(problem, Ising):
            bonds, fields = values * ~alone, _sums(ends[0], values * alone, count)
            constant = np.abs(values).sum()
        else:
            bonds, fields, constant = values / 2, np.zeros(count), np.abs(values).sum() / 2
        glass = cls.merged(ends, bonds, fields, float(constant))
        return glass._clamping(*problem.clamped) if problem.clamped.size else glass

    @property
    def variables(self) -> int:
        return len(self.fields)

    def energy(self, values: UInt8s) -> float:
        return self.constant + _energy(self.ends, self.bonds, self.fields, values)

    def around(self, of_bonds: Float64s) -> Float64s:
        """For each variable, the sum over its bonds."""
        return _sums(self.ends.ravel(), np.tile(of_bonds, 2), self.variables)

    def rises(self, values: UInt8s) -> Float64s:
        """For each variable, what its flip would add to the energy."""
        spins = 2.0 * values - 1
        terms = self.bonds * spins[self.ends[0]] * spins[self.ends[1]]
        return -2 * (self.around(terms) + self.fields * spins)

    def reaches(self) -> Float64s:
        """For each variable, the most that its flip can change the energy."""
        return 2 * (self.around(np.abs(self.bonds)) + np.abs(self.fields))

    def matrix(self) -> Float64s:
        matrix = np.zeros((self.variables, self.variables))
        matrix[self.ends[0], self.ends[1]] = matrix[self.ends[1], self.ends[0]] = self.bonds
        return matrix

    def _clamping(self, variables: Int64s, values: Int64s) -> Self:
        """With these spins' terms turned into fields and the constant, which leaves them idle."""
        spins = np.zeros(self.variables)
        spins[variables] = 2 * values - 1
        one, other = spins[self.ends]
        pulls = np.concatenate([self.bonds * other, self.bonds * one])
        fields = (self.fields + _sums(self.ends.ravel(), pulls, self.variables)) * (spins == 0)
        constant = self.constant + (self.bonds * one * other).sum() + (self.fields * spins).sum()
        free = (one == 0) & (other == 0)
        ends = np.ascontiguousarray(self.ends[:, free])
        return type(self)(ends, self.bonds[free], fields, float(constant))


def unit_of(problem: Quadratic) -> int:
    return max(problem.grain, math.frexp(problem.magnitude)[1] - EXACT_BITS)


def is_exact(problem: Quadratic) -> bool:
    """Whether the energy of its glass is its cost. Otherwise `cost_of` has the last digits."""
    return unit_of(problem) == problem.grain


def cost_of(problem: Quadratic, values: UInt8s) -> int:
    values = values.copy()
    values[problem.clamped.variables] = problem.clamped.values
    # By [whether the variable stands alone, its value, the other's value].
    factors = {
        "qubo": [[[0, 0], [0, 1]]] * 2,
        "ising": [[[1, -1], [-1, 1]], [[-1, 0], [0, 1]]],
        "maxcut": [[[0, -1], [-1, 0]]] * 2,
    }[problem.kind]
    partials = np.empty(MAX_PARTIALS)
    count = _sum_exactly(
        problem.pairs, problem.coefficients, np.array(factors, np.float64), values, partials
    )
    return problem.cost_of(math.fsum([*partials[:count], problem.sense * problem.offset]))


def _sums(places: Integers, numbers: Float64s, count: int) -> Float64s:
    return np.bincount(places, numbers, count).astype(np.float64, copy=False)


@kernel
def _energy(ends: Int64s, bonds: Float64s, fields: Float64s, values: UInt8s) -> float:
    energy = 0.0
    for m in range(len(bonds)):
        differ = values[np.uint64(ends[0, m])] ^ values[np.uint64(ends[1, m])]
        energy += bonds[m] * (1.0 - 2.0 * differ)
    for i in range(len(fields)):
        energy += fields[i] * (2.0 * values[i] - 1.0)
    return energy


@kernel
def _sum_exactly(
    pairs: Integers, coefficients: Float64s, factors: Float64s, values: UInt8s, partials: Float64s
) -> int:
    """Shewchuk's summation: what rounding takes from a sum is kept as a further partial sum."""
    count = 0
    for m in range(len(coefficients)):
        i, j = pairs[m, 0], pairs[m, 1]
        carried, kept = coefficients[m] * factors[int(i == j), values[i], values[j]], 0
        for at in range(count):
            rounded = carried + partials[at]
            taken = rounded - carried
            lost = (carried - (rounded - taken)) + (partials[at] - taken)
            partials[kept], carried = lost, rounded
            kept += lost != 0
        partials[kept], count = carried, kept + 1
    return count
