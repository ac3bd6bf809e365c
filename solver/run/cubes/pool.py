"""How solvers share a tree of cubes."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from solver.run.cubes.tree import Event, Tree


class Pool(ABC):
    """A pool puts the events of all solvers in one order, and keeps a tree up to date with them."""

    def __init__(self) -> None:
        self._tree = Tree()
        self._lock = threading.Lock()

    def post(self, *events: Event) -> bool:
        """Add these events, and hear the others'. After False, they should be posted again."""
        with self._lock:
            return self._exchange(events)

    @contextmanager
    def tree(self) -> Iterator[Tree]:
        """The tree as it was last heard of. Other threads wait until the block ends."""
        with self._lock:
            yield self._tree

    @abstractmethod
    def _exchange(self, events: Sequence[Event]) -> bool: ...


class MemoryPool(Pool):
    """For the threads of one process."""

    def _exchange(self, events: Sequence[Event]) -> bool:
        for event in events:
            self._tree.apply(event)
        return True


class Team(NamedTuple):
    """A run's place among those that work on one job."""

    shard: int = 0
    pool: Pool | None = None  # None where the work is not to be split.


ALONE = Team()
