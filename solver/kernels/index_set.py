"""A set of small integers that kernels can change."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, UInt32s, UInt64s
from solver.kernels import random
from solver.kernels.jit import inline


class IndexSet(NamedTuple):
    """Adding, removing and drawing a member, such as a broken clause, take constant time."""

    members: UInt32s
    places: UInt32s
    size: Int64s  # One number, in an array so that kernels can change it.

    @classmethod
    def where(cls, flags: NDArray[np.bool_]) -> Self:
        """The positions at which `flags` is true, with room for all the others."""
        chosen = np.flatnonzero(flags)
        members, places = np.zeros(len(flags) + 1, np.uint32), np.zeros(len(flags), np.uint32)
        members[: len(chosen)] = chosen
        places[chosen] = np.arange(len(chosen))
        return cls(members, places, np.array([len(chosen)], np.int64))


@inline
def add(group: IndexSet, member: int) -> None:
    size = group.size[0]
    group.members[np.uint64(size)] = member
    group.places[member] = size
    group.size[0] = size + 1


@inline
def remove(group: IndexSet, member: int) -> None:
    size = group.size[0] - 1
    last, place = group.members[np.uint64(size)], group.places[member]
    group.members[place] = last
    group.places[last] = place
    group.size[0] = size


@inline
def draw(group: IndexSet, state: UInt64s) -> int:
    member: int = group.members[random.below(state, group.size[0])]
    return member
