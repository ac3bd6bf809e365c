"""`scatter`: models of a formula that lie far apart.

It learns clauses as CDCL does, but decides the variables in a new random order for each model, and
leans towards the value that each has had least. So it suits formulas that have many models and few
dead ends, as product lines do. Where it meets too many, it gives up.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int32s, Int64s, Number, UInt8s, UInt64s
from solver.kernels import random
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.layouts.clauses import normalise
from solver.problems import Formula
from solver.run.search import SLICE, Computing, finish

NAME = "scatter"
NONE = -1
FOUND, PAUSED, FULL, REFUTED = 0, 1, 2, 3
TRAIL, HEAD, LEVEL, CLAUSES, WORK = range(5)  # The places of the counters.
TICKS_PER_WORK = 10
MIN_PATIENCE, PATIENCE_PER_LITERAL = 1e8, 200  # The ticks that one model may take.
MIN_ROOM = 2**18  # For the literals of learnt clauses.


class Solver(NamedTuple):
    """Clause c is watched by its first two literals, as the watches 2c and 2c + 1."""

    literals: Int32s
    starts: Int64s
    first_watch: Int32s  # By literal.
    next_watch: Int32s
    blockers: Int32s  # By watch: a literal of its clause, which may show it to be satisfied.
    true: UInt8s  # By literal.
    levels: Int32s
    reasons: Int32s
    trail: Int32s
    trail_before: Int32s  # By level: how long the trail was at its decision.
    wishes_before: Int32s  # And how many wishes had been gone through.
    wishes: Int32s  # A literal of each variable, in the order in which they are to be decided.
    seen: UInt8s
    counters: Int64s


class Scatterer:
    """`first` has the variables, from 0, that are decided before the others."""

    def __init__(
        self, formula: Formula, units: Int32s, first: Int64s, rng: np.random.Generator
    ) -> None:
        self._clauses, count = normalise(formula), formula.variables
        self._units = (2 * np.abs(units) - 2 + (units < 0)).astype(np.int32)
        is_later = np.ones(count, bool)
        is_later[first] = False
        self._wishes = (2 * np.argsort(is_later, kind="stable")).astype(np.int32)
        self._firsts, self._seed = count - int(is_later.sum()), random.new_state(rng)
        self._trues, self._models = np.zeros(count, np.int32), 0
        self._patience = MIN_PATIENCE + PATIENCE_PER_LITERAL * len(formula.literals)
        self._solver = None if (np.diff(formula.starts) == 0).any() else self._loaded()

    def draw(self) -> Computing[UInt8s | None]:
        """A model, or None if there is none or it has given up."""
        _wish(self._wishes, self._firsts, self._trues, self._models, self._seed)
        spent = 0.0
        while (solver := self._solver) and spent < self._patience:
            outcome, work = _search(solver, int(SLICE / TICKS_PER_WORK))
            spent += (ticks := TICKS_PER_WORK * float(work + len(self._wishes)))
            yield ticks
            if outcome == FOUND:
                model = np.empty(len(self._wishes), np.uint8)
                _take_model(solver, model, self._trues)
                self._models += 1
                return model
            if outcome != PAUSED:
                self._solver = self._loaded() if outcome == FULL else None
        self._solver = None
        return None

    def _loaded(self) -> Solver | None:
        clauses, count = self._clauses, self._clauses.variables
        given = len(clauses.starts) - 1
        room = max(MIN_ROOM, len(clauses.literals) + 2 * count)
        most = given + room // 4
        solver = Solver(
            np.empty(len(clauses.literals) + room, np.int32),
            np.empty(most + 1, np.int64),
            np.full(2 * count, NONE, np.int32),
            np.empty(2 * most, np.int32),
            np.empty(2 * most, np.int32),
            np.zeros(2 * count, np.uint8),
            levels=np.zeros(count, np.int32),
            reasons=np.zeros(count, np.int32),
            trail=np.zeros(count, np.int32),
            trail_before=np.zeros(count, np.int32),
            wishes_before=np.zeros(count, np.int32),
            wishes=self._wishes,
            seen=np.zeros(count, np.uint8),
            counters=np.zeros(5, np.int64),
        )
        solver.literals[:-room], solver.starts[: given + 1] = clauses.lists
        return solver if _load(solver, given, self._units) else None


def precompile() -> None:
    none = np.zeros(0, np.int32)
    rng = np.random.default_rng(0)
    finish(Scatterer(Formula.of([[1, 2]]), none, none.astype(np.int64), rng).draw())


@kernel
def _load(solver: Solver, clauses: int, units: Int32s) -> bool:
    """False where two unit clauses contradict each other."""
    for clause in range(clauses):
        first = solver.starts[clause]
        if solver.starts[clause + 1] > first + 1:
            _watch(solver, clause)
        elif not _hold(solver, solver.literals[first]):
            return False
    solver.counters[CLAUSES] = clauses
    holds = True
    for literal in units:
        holds &= _hold(solver, literal)
    return holds


@kernel
def _wish(wishes: Int32s, firsts: int, trues: Int32s, models: int, seed: UInt64s) -> None:
    """Shuffle the first variables and the later ones, and draw a value for each."""
    for place in range(len(wishes)):
        start, variable = 0 if place < firsts else firsts, wishes[place] >> 1
        other = start + signed(random.below(seed, place - start + 1))
        false = signed(random.below(seed, models + 2)) <= trues[variable]
        wishes[place] = wishes[other]
        wishes[other] = 2 * variable + false


@kernel
def _take_model(solver: Solver, model: UInt8s, trues: Int32s) -> None:
    for variable in range(len(model)):
        model[variable] = solver.true[2 * variable]
        trues[variable] += model[variable]
    _undo(solver, 0)


@kernel
def _search(solver: Solver, most_work: int) -> tuple[int, int]:
    """Returns why it stopped, and the work that it did."""
    counters, wishes = solver.counters, solver.wishes
    counters[WORK], has_decided = 0, False
    wish = solver.wishes_before[counters[LEVEL] - 1] if counters[LEVEL] else 0
    while counters[WORK] < most_work:
        conflict = _propagate(solver)
        if conflict != NONE:
            if not counters[LEVEL]:
                return REFUTED, counters[WORK]
            room = len(solver.literals) - solver.starts[counters[CLAUSES]]
            if room <= len(wishes) or counters[CLAUSES] + 1 == len(solver.starts):
                return FULL, counters[WORK]
            _learn(solver, conflict, has_decided)
            wish, has_decided = solver.wishes_before[counters[LEVEL]], False
            continue
        while wish < len(wishes) and solver.true[wishes[wish]] | solver.true[wishes[wish] ^ 1]:
            wish += 1
        if wish == len(wishes):
            return FOUND, counters[WORK]
        solver.trail_before[counters[LEVEL]] = counters[TRAIL]
        solver.wishes_before[counters[LEVEL]] = wish
        counters[LEVEL], has_decided = counters[LEVEL] + 1, True
        _assign(solver, wishes[wish], NONE)
    return PAUSED, counters[WORK]


@inline
def _propagate(solver: Solver) -> int:
    """Returns a clause that is broken, or NONE."""
    literals, true, counters = solver.literals, solver.true, solver.counters
    while counters[HEAD] < counters[TRAIL]:
        false = solver.trail[counters[HEAD]] ^ 1
        counters[HEAD] += 1
        previous, watch = NONE, int(solver.first_watch[false])
        while watch != NONE:
            counters[WORK] += 1
            following = solver.next_watch[watch]
            if true[solver.blockers[watch]]:
                previous, watch = watch, following
                continue
            clause = watch >> 1
            first, end = solver.starts[clause], solver.starts[clause + 1]
            other = solver.blockers[watch] = literals[first + 1 - (watch & 1)]
            at = end if true[other] else first + 2
            while at < end and true[literals[at] ^ 1]:
                at += 1
            if at < end:
                if previous == NONE:
                    solver.first_watch[false] = following
                else:
                    solver.next_watch[previous] = following
                literals[first + (watch & 1)], literals[at] = literals[at], false
                _link(solver, watch)
                watch = following
                continue
            if true[other ^ 1]:
                return clause
            if not true[other]:
                _assign(solver, other, clause)
            previous, watch = watch, following
    return NONE


@subroutine
def _learn(solver: Solver, conflict: int, gently: bool) -> None:
    """Add the clause of the first unique implication point, and jump back to where it is a unit.

    Most decisions that a jump undoes would be made again, so `gently` undoes only the last.
    """
    literals, counters, seen = solver.literals, solver.counters, solver.seen
    clause, place, open_ = counters[CLAUSES], counters[TRAIL], 0
    first = solver.starts[clause]
    end, pivot, reason = first + 1, NONE, conflict
    while True:
        for literal in literals[solver.starts[reason] : solver.starts[reason + 1]]:
            variable = literal >> 1
            if literal != pivot and not seen[variable] and solver.levels[variable]:
                seen[variable] = 1
                if solver.levels[variable] == counters[LEVEL]:
                    open_ += 1
                else:
                    literals[end] = literal
                    end += 1
        place -= 1
        while not seen[solver.trail[place] >> 1]:
            place -= 1
        pivot = solver.trail[place]
        seen[pivot >> 1], reason, open_ = 0, solver.reasons[pivot >> 1], open_ - 1
        if not open_:
            break
    literals[first], level = pivot ^ 1, 0
    for at in range(first + 1, end):
        seen[literals[at] >> 1] = 0
        if solver.levels[literals[at] >> 1] > level:
            level = solver.levels[literals[at] >> 1]
            literals[first + 1], literals[at] = literals[at], literals[first + 1]
    _undo(solver, counters[LEVEL] - 1 if gently and level else level)
    if level:
        solver.starts[clause + 1], counters[CLAUSES] = end, clause + 1
        _watch(solver, clause)
    _assign(solver, pivot ^ 1, clause if level else NONE)
    counters[WORK] += end - first


@inline
def _undo(solver: Solver, level: int) -> None:
    counters = solver.counters
    if counters[LEVEL] > level:
        kept = solver.trail_before[level]
        for literal in solver.trail[kept : counters[TRAIL]]:
            solver.true[literal] = 0
        counters[WORK] += counters[TRAIL] - kept
        counters[TRAIL], counters[HEAD], counters[LEVEL] = kept, kept, level


@inline
def _hold(solver: Solver, literal: Number) -> bool:
    if not solver.true[literal] | solver.true[literal ^ 1]:
        _assign(solver, literal, NONE)
    return bool(solver.true[literal])


@inline
def _assign(solver: Solver, literal: Number, reason: Number) -> None:
    solver.true[literal] = 1
    solver.levels[literal >> 1], solver.reasons[literal >> 1] = solver.counters[LEVEL], reason
    solver.trail[solver.counters[TRAIL]] = literal
    solver.counters[TRAIL] += 1


@inline
def _watch(solver: Solver, clause: Number) -> None:
    for side in range(2):
        solver.blockers[2 * clause + side] = solver.literals[solver.starts[clause] + 1 - side]
        _link(solver, 2 * clause + side)


@inline
def _link(solver: Solver, watch: Number) -> None:
    literal = solver.literals[solver.starts[watch >> 1] + (watch & 1)]
    solver.next_watch[watch], solver.first_watch[literal] = solver.first_watch[literal], watch
