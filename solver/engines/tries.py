"""The parameter of the methods that make a number of independent tries."""

from pydantic import Field

from solver.problems.parameters import Parameters


class TriesParameters(Parameters):
    tries: int = Field(
        1,
        ge=1,
        le=10**9,
        description="How many independent runs to make. They all stop once the problem is solved.",
    )

    def tries_of(self, thread: int) -> range:
        """One thread's share of the tries, numbered from 0. Thread 0 always has the first."""
        first, end = (-(-self.tries * each // self.threads) for each in (thread, thread + 1))
        return range(first, end)
