"""Share one thread, or several, between searches."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from typing import TypeAlias

from solver.run.run import Run
from solver.run.search import Search

# A search, and its weight in the sharing of time.
Member: TypeAlias = tuple[float, Search]


def interleave(members: Sequence[Member]) -> Search:
    """Always step the search that is furthest behind its share, until all have ended."""
    with ExitStack() as stack:
        shares = {stack.enter_context(closing(search)): share for share, search in members}
        spent = dict.fromkeys(shares, 0.0)
        while spent:
            search = min(spent, key=spent.__getitem__)
            ticks = next(search, None)
            if ticks is None:
                del spent[search]
            else:
                spent[search] += ticks / shares[search]
                yield ticks


def for_this_thread(members: Sequence[Member], run: Run, threads: int) -> Sequence[Member]:
    """This thread's members. Spare threads repeat the list, each with its own random numbers."""
    return members[run.thread % len(members) :: threads]


def delayed(search: Search, ticks: float) -> Search:
    """Start a search as if it had spent `ticks` already, so that the others go first."""
    with closing(search):
        yield ticks
        yield from search
