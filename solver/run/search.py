"""A search: work that is done in slices, so that it can be shared, limited and stopped."""

from collections.abc import Generator
from contextlib import closing
from typing import Any, TypeAlias

# A search does a slice of work, reports to its Run, and yields what the slice cost: an estimate
# in nanoseconds, counted from the work done and never read off a clock, so that a portfolio
# shares time out the same way in every run. It returns when it has nothing left to try.
Search: TypeAlias = Generator[float, None, Any]

SLICE = 20e6  # What a slice should cost. Nothing can interrupt one.
MAX_SWEEPS_PER_SLICE = 1024  # Bounds the buffer for trace rows.


def limited(search: Search, budget: float) -> Search:
    """Step a search until it has cost `budget`, then close it."""
    with closing(search):
        for cost in search:
            yield cost
            budget -= cost
            if budget <= 0:
                return
