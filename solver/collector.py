"""Keep Python's garbage collector from slowing down a start."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

ALLOCATIONS_PER_COLLECTION = 200_000  # Python's own figure is 700.


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For imports and compiling, whose many objects the collector would scan again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
