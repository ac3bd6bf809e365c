"""A search: work that is done in slices, so that it can be shared, limited and stopped."""

from collections.abc import Generator
from contextlib import closing
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

# A search does a slice of work, reports to its Run, and yields the slice's ticks. A tick is about
# a nanosecond, but it is counted from the work done and never read off a clock, so that a
# portfolio shares time out the same way in every run. It returns when it has nothing left to try.
Search: TypeAlias = Generator[float, None, Any]
Computing: TypeAlias = Generator[float, None, T]  # A search that returns a T.

SLICE = 20e6  # The ticks that a slice should take. Nothing can interrupt one.
MAX_SWEEPS_PER_SLICE = 1024  # Bounds the buffer for trace rows.


def limited(search: Computing[T], budget: float) -> Computing[T | None]:
    """Step a search for up to `budget` ticks, then close it. If it ends first, give its value."""
    with closing(search):
        while True:
            try:
                ticks = next(search)
            except StopIteration as end:
                value: T = end.value
                return value
            yield ticks
            budget -= ticks
            if budget <= 0:
                return None


def finish(search: Computing[T]) -> T:
    """Step a search to its end, and give what it returns."""
    while True:
        try:
            next(search)
        except StopIteration as end:
            value: T = end.value
            return value
