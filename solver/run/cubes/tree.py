"""The cubes of one formula, and the rule that hands them out.

A tree changes only by events, and in no way that depends on a clock or on chance. So all who
apply the same events in the same order have the same tree. An event that is repeated, or that
comes from a solver which has lost its cube, does no harm.
"""

from collections import defaultdict, deque
from typing import NamedTuple, TypeAlias

from solver.run.cubes.pace import Pace

Cube: TypeAlias = tuple[int, ...]
Solver: TypeAlias = tuple[int, int]  # Its shard and its thread.

CONFLICTS = 10_000  # A cube that takes more is split.
CUBES_PER_DOUBLING = 8_192  # Of that limit, so that a long job's tree stays small.
FEW_SOLVERS = 3  # With more, the one that searches the whole formula is hardly missed.


class Begin(NamedTuple):
    """The first of these says which formula the tree is about."""

    digest: str
    keep_whole: bool  # Whether one solver should search the whole formula, in case splitting hurts.


class Take(NamedTuple):
    solver: Solver


class Report(NamedTuple):
    """The cube is refuted or, if there are `branches`, replaced by one longer cube for each."""

    solver: Solver
    cube: Cube
    branches: tuple[Cube, ...] = ()


class Leave(NamedTuple):
    shard: int
    thread: int | None = None  # None stands for all of the shard's threads.


Event: TypeAlias = Begin | Take | Report | Leave


class Tree:
    def __init__(self) -> None:
        self.about: Begin | None = None
        self.leases: dict[Solver, Cube] = {}
        self.refuted: list[Cube] = []
        self.whole_solver: Solver | None = None
        self._waiting: defaultdict[Solver, deque[Cube]] = defaultdict(deque)
        self._waiting[0, 0].append(())
        self._made = self._open = 1
        self.solvers: set[Solver] = set()
        self.pace = Pace()

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def conflicts(self) -> int:
        """How many a cube may take before it is split."""
        return CONFLICTS << self._made // CUBES_PER_DOUBLING

    def wants_whole(self, solver: Solver) -> bool:
        """Whether this solver should search the whole formula, and take no cube."""
        is_missed = self.pace.is_steady and len(self.solvers) <= FEW_SOLVERS
        wanted = bool(self.about and self.about.keep_whole) and not is_missed
        return wanted and self.whole_solver in (None, solver) and solver not in self.leases

    def has_work_for(self, solver: Solver) -> bool:
        """Whether a Take would change anything."""
        if self.wants_whole(solver):
            return self.whole_solver is None
        return solver not in self.leases and self._open > len(self.leases)

    def apply(self, event: Event) -> None:
        match event:
            case Begin():
                self.about = self.about or event
            case Take(solver) if self.about and self.has_work_for(solver):
                self._take(solver)
            case Report(solver, cube) if self.leases.get(solver) == cube:
                self._report(event)
            case Leave(shard, thread):
                self._leave(shard, thread)

    def _take(self, solver: Solver) -> None:
        """A solver goes on next to its last cube, where what it has learnt is of most use."""
        self.solvers.add(solver)
        if solver == self.whole_solver:
            self.whole_solver = None
        if self.wants_whole(solver):
            self.whole_solver = solver
        elif own := self._waiting[solver]:
            self.leases[solver] = own.pop()
        else:  # It takes over the shortest cube, which is likely to be the most work.
            others = min(filter(None, self._waiting.values()), key=lambda cubes: len(cubes[0]))
            self.leases[solver] = others.popleft()

    def _report(self, report: Report) -> None:
        solver, cube, branches = report
        del self.leases[solver]
        self._waiting[solver].extend(cube + branch for branch in branches)
        self._made += len(branches)
        self._open += len(branches) - 1
        if not branches:
            self.refuted.append(cube)
            self.pace.note(0.5 ** len(cube))

    def _leave(self, shard: int, thread: int | None) -> None:
        def leaves(solver: Solver) -> bool:
            return solver[0] == shard and thread in (None, solver[1])

        self.solvers = {solver for solver in self.solvers if not leaves(solver)}
        for solver in list(filter(leaves, self.leases)):
            self._waiting[solver].append(self.leases.pop(solver))
        if self.whole_solver and leaves(self.whole_solver):
            self.whole_solver = None
