"""What the questions ask of a complete solver. It is spoken to in the problem's own terms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Int64s, Values
from solver.problems.question import Choices, Rotation
from solver.run.search import Computing, Search

DRAW_CONFLICTS = 100_000


class Reply(NamedTuple):
    satisfiable: bool | None  # None where the conflicts ran out.
    values: Values | None = None  # A solution, where there is one.
    core: list[int] | None = None  # Where there is none: some of what was asked for that clashes.


class Subsets(ABC):
    """Tells whether a subset of some members, assumptions or constraints, has a solution."""

    members: list[int]  # They are known to have none together.

    @abstractmethod
    def test(self, members: list[int]) -> Computing[Reply]:
        """Decide these members with all that were kept. A core lists only these."""

    @abstractmethod
    def keep(self, member: int) -> None:
        """Have this member in every later test."""

    def rotate(self, member: int, witness: Values, undecided: Set[int]) -> Iterator[Rotation]:
        """From a solution that breaks only `member`, find others that break only one undecided."""
        return iter(())

    def close(self) -> None:  # noqa: B027
        """Stop any solver of its own."""


class Oracle(ABC):
    """It belongs to one job. `conflicts` limits a call's effort, and None does not."""

    engine: str  # Who is credited with its answers.

    @abstractmethod
    def solve(self, assumed: Choices, conflicts: int | None = None) -> Computing[Reply]:
        """A core lists places in `assumed`."""

    @abstractmethod
    def fix(self, assumed: Choices) -> Computing[None]:
        """Hold these in every later call."""

    @abstractmethod
    def find_any(self, wanted: Choices, conflicts: int) -> Computing[Reply]:
        """A solution with at least one of these choices, and the more the better."""

    @abstractmethod
    def enumerate(self, over: Int64s, most: int, found: Callable[[Values], None]) -> Search:
        """Pass on matrices of solutions until one was given for every way to set `over`.

        The cheapest come first. One may come twice. The caller stops at about `most` of them.
        This must be the last call.
        """

    @abstractmethod
    def constraints(self, assumed: Choices, near: Values | None) -> Computing[Subsets]:
        """Hard constraints that clash with `assumed`. `near` is a solution without those."""

    def draw(self, wished: Choices) -> Computing[Values | None]:
        """A solution that is unlike earlier ones on these variables, or None if none came.

        The values were drawn at random, and an oracle may draw its own instead.
        """
        return (yield from self.find_any(wished, DRAW_CONFLICTS)).values if wished.size else None

    def repair(self, assumed: Choices) -> Values | None:
        """A solution that is quickly made from a known one, whatever was fixed, or else None."""
        return None

    def vary(self, solution: Values, is_open: Callable[[int, int], bool]) -> Iterator[Values]:
        """Solutions near this one, found without search, that each have a value that is open."""
        return iter(())

    def unconstrained(self, variables: Int64s) -> NDArray[np.bool_]:
        """Marks variables that are known to be in no constraint, and cannot be asked about."""
        return np.zeros(len(variables), bool)

    @abstractmethod
    def close(self) -> None: ...
