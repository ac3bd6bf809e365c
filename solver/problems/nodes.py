"""The meaning of a model: one directed acyclic graph, kept in arrays.

A *node* is an operation on some terms, and has a whole value. A *term* is `coefficient` times an
earlier node, plus `offset`, and so a constant if its coefficient is 0. A condition is a term that
is 0 or 1. Node i is variable i, and its value is an index into that variable's domain.

A *root* is a term that is never negative, and says by how much its owner is broken. A hard root
must be 0. The others, times their weights, add up to the cost.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int64s, Records
from solver.problems.formula import HARD

VARIABLE = 0
INDICATOR = 1  # Whether the variable `most` has the index `least`.
SUM = 2  # None of its terms is a sum or has an offset.
WITHIN = 3  # Whether its term is from `least` to `most`.
EXCESS = 4  # How far its term is outside that interval.
CHOICE = 5  # Its second term if its first is 1, or else its third.
PRODUCT = 6
MAXIMUM = 7
QUOTIENT = 8  # Here the first term is never negative, and the second is always positive.
REMAINDER = 9
# The global operations follow. An engine that lacks one gets its decomposition.
ELEMENT = 10  # Its first term picks one of the others, counted from 0.
ALL_DIFFERENT = 11
ALLOWED = 12  # Whether its first `least` terms match one of the rows that follow, which are sorted.
FORBIDDEN = 13
NO_OVERLAP = 14  # Its terms are tasks.
CUMULATIVE = 15  # Its terms are tasks, and then the capacity.
CIRCUIT = 16
OPERATIONS = 17

# The terms of one task. A task that is present has a positive length and a positive demand.
START, LENGTH, END, DEMAND, PRESENT, TASK = range(6)

NONE = -1  # The owner of the objective's root.
UNLIMITED = 2**62  # A limit that cannot bind, with either sign.
MAX_NUMBER = 10**18  # Of what users write. It leaves the engines room to subtract within 64 bits.

_TERM = [("node", "<i4"), ("coefficient", "<i8"), ("offset", "<i8")]
TERM = np.dtype(_TERM)
ROOT = np.dtype([*_TERM, ("owner", "<i4"), ("weight", "<i8")])
# A node's terms run from `first` to `end`, and its value is always from `low` to `high`.
NODE = np.dtype(
    [(name, "<i4") for name in ("operation", "first", "end")]
    + [(name, "<i8") for name in ("least", "most", "low", "high")]
)


class Dag(NamedTuple):
    sizes: Int64s  # Of each variable's domain.
    nodes: Records
    terms: Records
    roots: Records

    @property
    def variables(self) -> int:
        return len(self.sizes)

    @property
    def size(self) -> int:
        """What the time of a pass over it goes by."""
        return len(self.nodes) + len(self.terms) + len(self.roots)

    def terms_of(self, node: int) -> Records:
        return self.terms[self.nodes["first"][node] : self.nodes["end"][node]]

    def places_of(self, nodes: Int64s) -> tuple[Int64s, Int64s]:
        """Where the terms of all these nodes lie, and for each the position of its node."""
        firsts = self.nodes["first"][nodes].astype(np.int64)
        lengths = self.nodes["end"][nodes] - firsts
        owners = np.repeat(np.arange(len(nodes)), lengths)
        return np.arange(len(owners)) + (firsts - lengths.cumsum() + lengths)[owners], owners

    def prices(self) -> tuple[Int64s, int]:
        """The cost as a price for each node, which is 0 for a sum, and a constant."""
        soft = self.roots[self.roots["weight"] != HARD]
        prices = np.zeros(len(self.nodes), np.int64)
        np.add.at(prices, soft["node"], soft["weight"] * soft["coefficient"])
        sums = np.flatnonzero((prices != 0) & (self.nodes["operation"] == SUM))
        places, owners = self.places_of(sums)
        terms = self.terms[places]
        np.add.at(prices, terms["node"], prices[sums][owners] * terms["coefficient"])
        prices[sums] = 0
        return prices, int(soft["weight"] @ soft["offset"])
