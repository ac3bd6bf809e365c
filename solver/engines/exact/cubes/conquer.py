"""One thread's part in cube-and-conquer: take a cube, refute it or split it, and report."""

import hashlib
import time
from collections.abc import Callable
from contextlib import ExitStack, closing

from solver.check.cubes import covers_everything
from solver.engines.exact.cadical import Cadical
from solver.engines.exact.children.child import in_turns
from solver.engines.exact.cubes.lookahead import Lookahead
from solver.layouts.clauses import Clauses, as_formula
from solver.run.cubes.pool import Pool
from solver.run.cubes.tree import Begin, Cube, Event, Leave, Report, Take
from solver.run.run import Run
from solver.run.search import Computing, Search

ENGINE = "cdcl"  # It is CaDiCaL that refutes or satisfies each cube.
LEVELS = 4  # A split makes up to 2**LEVELS cubes, so that few of the cubes run long in vain.
MAX_LITERALS = 96  # A cube this long is not split.
IDLE_SECONDS = 0.01


def conquer(
    clauses: Clauses, run: Run, whole: Callable[[], Search], *, looks_random: bool
) -> Search:
    """Decide the formula together with the job's other threads and shards.

    `whole` starts the complete search that a thread would run alone. Splitting always pays on a
    random formula. On any other, one thread keeps to `whole` unless the cubes go steadily.
    """
    if run.team.pool and not clauses.empty:
        with closing(_Conqueror(clauses, run, run.team.pool, looks_random)) as conqueror:
            yield from conqueror.search(whole)
    if not run.findings.decided:
        yield from whole()


def digest(clauses: Clauses) -> str:
    found = hashlib.sha256(b"%d %d %d " % (clauses.variables, len(clauses.starts), clauses.empty))
    found.update(clauses.starts.tobytes())
    found.update(clauses.literals.tobytes())
    return found.hexdigest()


class _Conqueror:
    def __init__(self, clauses: Clauses, run: Run, pool: Pool, looks_random: bool) -> None:
        self._clauses, self._run, self._pool = clauses, run, pool
        self._solver = run.team.shard, run.thread
        self._begin = Begin(digest(clauses), keep_whole=not looks_random)
        self._is_stable = looks_random  # CaDiCaL's stable mode suits random formulas.
        self._stack = ExitStack()
        # One CaDiCaL has all of this thread's cubes, as assumptions, and keeps what it learns.
        self._loaded: tuple[Cadical, Lookahead] | None = None
        self._has_tried = False
        self._whole: Search | None = None  # It waits while this solver takes cubes.

    def close(self) -> None:
        self._stack.close()
        self._pool.post(Leave(*self._solver))

    def search(self, whole: Callable[[], Search]) -> Search:
        """Ends undecided only where the pool is about another formula."""
        pool, solver = self._pool, self._solver
        while not self._run.findings.decided:
            with pool.tree() as tree:
                # The cubes of another formula, or of another numbering, say nothing of this one.
                if (about := tree.about) not in (None, self._begin):
                    return
                if tree.finished:
                    self._refute(tree.refuted)
                    return
                cube, conflicts = tree.leases.get(solver), tree.conflicts
                has_work = tree.has_work_for(solver)
            if not about:
                yield from _post(pool, self._begin)
            elif has_work:
                yield from _post(pool, Take(solver))
            elif cube is not None:
                work = self._work_on(cube, conflicts)
                # Beside Kissat's portfolio, a long cube must not keep the others waiting.
                yield from in_turns(work) if self._begin.keep_whole else work
            elif self._has_whole():
                self._whole = self._whole or self._stack.enter_context(closing(whole()))
                yield from self._search_whole(self._whole)
            else:
                yield _idle()
                pool.post()

    def _refute(self, cubes: list[Cube]) -> None:
        if not covers_everything(cubes):
            raise RuntimeError("the refuted cubes do not cover every assignment")
        self._run.refute(ENGINE)

    def _has_whole(self) -> bool:
        with self._pool.tree() as tree:
            is_named = tree.whole_solver == self._solver
            return is_named and tree.wants_whole(self._solver) and not tree.finished

    def _search_whole(self, whole: Search) -> Search:
        """Until it ends, or the cubes are all refuted, or they need this solver more."""
        for ticks in whole:
            with self._pool.tree() as tree:
                is_alone = tree.solvers == {self._solver}
            yield ticks * is_alone  # Or free, which leaves a portfolio's other members to the rest.
            self._pool.post()
            if not self._has_whole():
                return
        self._whole = None

    def _work_on(self, cube: Cube, conflicts: int) -> Search:
        """The solver keeps a cube that it could neither decide nor split."""
        cadical, lookahead = self._loaded or (yield from self._load())
        satisfiable = None
        if cube or self._has_tried:  # The first split is made at once, since others wait for it.
            answer = yield from cadical.solve(conflicts, cube)
            if satisfiable := answer.satisfiable:
                self._run.offer(ENGINE, answer.values, 0)
            self._run.mark(ENGINE)
        self._has_tried = True
        report = Report(self._solver, cube)
        if satisfiable is False:
            yield from _post(self._pool, report, Take(self._solver))
        elif satisfiable is None:
            branches = yield from lookahead.split(cube, LEVELS if len(cube) < MAX_LITERALS else 0)
            if len(branches) > 1:
                yield from _post(self._pool, report._replace(branches=branches), Take(self._solver))

    def _load(self) -> Computing[tuple[Cadical, Lookahead]]:
        cadical = Cadical(self._clauses.variables, stabilizeonly=int(self._is_stable))
        self._stack.enter_context(cadical)
        yield from cadical.add(as_formula(self._clauses))
        self._loaded = cadical, Lookahead.of(self._clauses)
        return self._loaded


def _post(pool: Pool, *events: Event) -> Search:
    while not pool.post(*events):
        yield _idle()


def _idle() -> float:
    """Wait a little. That counts as work, so that a portfolio's other members have their turn."""
    time.sleep(IDLE_SECONDS)
    return IDLE_SECONDS * 1e9
