"""Many lists in two flat arrays: the items, and where each list starts (compressed sparse rows).

`nth` gives a list's items. Where items have several fields, each field is an array of its own over
the same starts, and `span` gives the positions to read.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Integers, Number, UInt32s
from solver.kernels.jit import inline, kernel, view


class Lists(NamedTuple):
    """List i is `items[starts[i]:starts[i + 1]]`."""

    items: UInt32s
    starts: UInt32s

    @classmethod
    def grouped(cls, keys: UInt32s, items: UInt32s, count: int) -> Self:
        """For each key below `count`, the items that have it, in the order given."""
        starts, placed = np.zeros(count + 1, np.uint32), np.empty_like(items)
        _counting_sort(keys, items, starts, placed)
        return cls(placed, starts)

    @property
    def lengths(self) -> UInt32s:
        return np.diff(self.starts)

    def owners(self) -> UInt32s:
        """The list that each item is in."""
        return owners_of(self.starts)

    def inverted(self, count: int) -> "Lists":
        """For each number below `count`, the lists that hold it, in rising order."""
        return Lists.grouped(self.items, self.owners(), count)


def starts_of(lengths: ArrayLike) -> UInt32s:
    return np.cumulative_sum(np.ravel(lengths), dtype=np.uint32, include_initial=True)


def owners_of(starts: Integers) -> UInt32s:
    return np.repeat(np.arange(len(starts) - 1, dtype=np.uint32), np.diff(starts))


# Indexes are kept unsigned, which spares numba its test for a negative one.
@view
def nth(lists: Lists, i: Number) -> UInt32s:
    return lists.items[lists.starts[i] : lists.starts[i + np.uint32(1)]]


@inline
def span(starts: UInt32s, i: Number) -> range:
    """The positions of list i's items."""
    return range(np.uint64(starts[i]), np.uint64(starts[i + np.uint32(1)]))


@kernel
def _counting_sort(keys: UInt32s, items: UInt32s, starts: UInt32s, placed: UInt32s) -> None:
    """Each start is first set to the end of its list, and moves down as the list is filled."""
    for key in keys:
        starts[key] += 1
    for key in range(1, len(starts)):
        starts[key] += starts[key - 1]
    for at in range(len(keys) - 1, -1, -1):
        key = keys[np.uint64(at)]
        starts[key] -= 1
        placed[starts[key]] = items[np.uint64(at)]
