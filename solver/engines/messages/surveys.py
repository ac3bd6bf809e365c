"""The surveys that clauses send to their variables, and the sweep that updates them."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Float64s, UInt8s
from solver.kernels.jit import kernel
from solver.kernels.lists import Lists
from solver.kernels.vectors import prefetch
from solver.layouts.clauses import Clauses
from solver.reductions.simplification import FREE

TOLERANCE = 0.01
MIN_SLACK = 1e-12  # Keeps 1 - η a factor that can be divided out again.
TINY = 1e-300
AHEAD = np.uint64(48)  # A product is prefetched this many literals before it is needed.


class Surveys(NamedTuple):
    """The clauses that are still open, with η_mi kept as the slack 1 - η_mi of each literal."""

    clauses: Lists
    slacks: Float32s
    products: Float64s  # Π(1 - η) over the clauses that hold each literal.
    ratios: Float64s  # Scratch for one clause: r_mj, and the products of those before j.
    before: Float64s
    # Values that may be taken back, so their clauses stay. It is empty where there are none.
    held: UInt8s

    @classmethod
    def at_random(cls, clauses: Clauses, rng: np.random.Generator) -> Self:
        longest = np.diff(clauses.starts).max(initial=0)
        return cls(
            Lists(clauses.literals.copy(), clauses.starts.copy()),
            slacks=rng.uniform(0.5, 1, len(clauses.literals)).astype(np.float32),
            products=np.empty(2 * clauses.variables),
            ratios=np.empty(longest),
            before=np.empty(longest),
            held=np.empty(0, np.uint8),
        )

    def given(self, values: UInt8s) -> Self:
        """Drop, in place, the clauses that `values` satisfies and the literals it falsifies."""
        count = _drop_decided(self, values)
        literals, starts = self.clauses
        end = starts[count]
        kept = Lists(literals[:end], starts[: count + 1])
        return self._replace(clauses=kept, slacks=self.slacks[:end])

    def biases(self) -> Float64s:
        """From -1, where the clusters of solutions hold a variable false, to 1."""
        plain, negated = self.products[::2], self.products[1::2]
        return (negated - plain) / (plain + negated - plain * negated + TINY)

    def risks(self) -> Float64s:
        """For each literal, the share of the clusters that is lost by making it true."""
        plain, negated = self.products[::2], self.products[1::2]
        both = plain * negated
        total = plain + negated - both + TINY
        return np.column_stack([(plain - both) / total, (negated - both) / total]).ravel()


@kernel
def update(surveys: Surveys, first: int, end: int) -> tuple[int, float]:
    """Update these clauses in turn. Returns how many surveys moved, and the largest move."""
    (literals, starts), slacks, products, ratios, before, held = surveys
    moved, largest, last = 0, 0.0, np.uint64(len(literals) - 1)
    for m in range(np.uint64(first), np.uint64(end)):
        start = np.uint64(starts[m])
        length = np.uint64(starts[m + np.uint64(1)] - start)
        running = 1.0
        for j in range(length):
            prefetch(products, literals[min(start + j + AHEAD, last)])
            literal = literals[start + j]
            # r = (1 - o)s / ((1 - o)s + o), where s is the literal's product less this clause.
            opposite = products[literal ^ np.uint32(1)]
            pushed = max(0.0, 1 - opposite) * products[literal]
            ratios[j] = pushed / (pushed + opposite * slacks[start + j] + TINY)
            if len(held):
                value = held[literal >> np.uint32(1)]
                ratios[j] = ratios[j] * (value == FREE) + (value == literal & np.uint32(1))
            before[j] = running
            running *= ratios[j]
        after = 1.0
        for back in range(length):
            i = length - np.uint64(1) - back
            old, new = slacks[start + i], np.float32(max(1 - before[i] * after, MIN_SLACK))
            after *= ratios[i]
            slacks[start + i] = new
            products[literals[start + i]] *= np.float64(new) / old
            moved += abs(new - old) > TOLERANCE
            largest = max(largest, abs(new - old))
    return moved, largest


@kernel
def _drop_decided(surveys: Surveys, values: UInt8s) -> int:
    """Also multiplies the products out afresh, which clears their rounding errors."""
    (literals, starts), slacks, products, _, _, _ = surveys
    for literal in range(len(products)):
        products[literal] = 1
    count, start = 0, np.uint64(0)
    for m in range(1, len(starts)):
        stop, first = np.uint64(starts[m]), np.uint64(starts[count])
        end, satisfied = first, False
        for at in range(start, stop):
            literal = literals[at]
            value = values[literal >> np.uint32(1)]
            literals[end], slacks[end] = literal, slacks[at]
            end += np.uint64(value == FREE)
            satisfied |= value == 1 - (literal & 1)
        start = stop
        if not satisfied:
            count += 1
            starts[count] = end
    for at in range(np.uint64(starts[count])):
        products[literals[at]] *= slacks[at]
    return count
