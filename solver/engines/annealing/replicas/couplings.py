"""A spin glass as the sweeps read it: in lists of neighbours, or in a matrix where it is dense.

Setting variable i true rather than false saves `biases[i]`, and the coupling of each neighbour
that is true.
"""

from typing import NamedTuple, Self, TypeAlias

import numpy as np

from solver.arrays import Float32s, Float64s, UInt32s
from solver.kernels.lists import Lists, starts_of
from solver.kernels.vectors import WIDTH, aligned_zeros
from solver.layouts.glass import Glass

TILE, HANDS = 1024, 7

Words: TypeAlias = np.typing.NDArray[np.uint16]


class Couplings(NamedTuple):
    """Variables are numbered by their places in the sweep."""

    places: UInt32s  # The place of each variable of the glass.
    neighbours: Lists
    strengths: Float32s  # The coupling to each of `neighbours.items`.
    biases: Float32s

    @classmethod
    def of(cls, glass: Glass) -> Self:
        count = glass.variables
        # Variables with as many neighbours go together, so the CPU predicts where each loop ends.
        degrees = np.bincount(glass.ends.ravel(), minlength=count)
        # Within a tile they are dealt out, since each would wait for the neighbour just before it.
        numbers = np.arange(count)
        dealt = np.argsort(numbers // TILE * HANDS + numbers % HANDS, kind="stable")
        order = dealt[np.argsort(np.minimum(degrees[dealt], 255).astype(np.uint8), kind="stable")]
        places = np.empty(count, np.uint32)
        places[order] = np.arange(count)
        ends = places[glass.ends]
        at = Lists.grouped(ends.ravel(), np.arange(ends.size, dtype=np.uint32), count).items
        neighbours = Lists(ends[::-1].ravel()[at], starts_of(degrees[order]))
        strengths = np.tile((-4 * glass.bonds).astype(np.float32), 2)[at]
        return cls(places, neighbours, strengths, _biases(glass)[order].astype(np.float32))


class SmallCouplings(NamedTuple):
    """Couplings whose sums are whole and fit 16 bits, so that twice as many go in a register."""

    neighbours: Lists
    strengths: Words
    biases: Words
    true: Words  # A table with a row for each variable, which has all bits set where it is true.

    @classmethod
    def of(cls, couplings: Couplings) -> Self:
        strengths, biases = (
            each.astype(np.int16).view(np.uint16)
            for each in (couplings.strengths, couplings.biases)
        )
        return cls(
            couplings.neighbours, strengths, biases, aligned_zeros((len(biases), WIDTH), np.uint16)
        )

    @staticmethod
    def can_hold(glass: Glass) -> bool:
        if glass.reaches().max(initial=0) >= 2**15:
            return False
        return all((each == np.rint(each)).all() for each in (4 * glass.bonds, _biases(glass)))


class Matrix(NamedTuple):
    """Each replica keeps its fields, so only a flip costs a pass over a row."""

    strengths: Float32s
    fields: Float32s  # By [replica, variable]: what setting it true saves.
    true: Words  # For each variable, the replicas as `fields` has them.
    column: Float32s  # A table of one row, in which a variable's fields are gathered.

    @classmethod
    def of(cls, glass: Glass) -> Self:
        count = glass.variables
        # An odd number of cache lines keeps a column's items from competing for one cache set.
        width = (-(-count // WIDTH) | 1) * WIDTH
        strengths = aligned_zeros((count, width), np.float32)
        one, other = glass.ends
        strengths[one, other] = strengths[other, one] = -4 * glass.bonds
        fields = aligned_zeros((WIDTH, width), np.float32)
        fields[:, :count] = _biases(glass)
        column = aligned_zeros((1, WIDTH), np.float32)
        return cls(strengths, fields, np.zeros(count, np.uint16), column)


def _biases(glass: Glass) -> Float64s:
    return 2 * (glass.around(glass.bonds) - glass.fields)
