"""Choose the variable to split a cube on, by trying both of its values.

The measure follows march (Heule and van Maaren). It only guides the split: nothing that is
concluded here counts as a refutation.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, Number, UInt8s, UInt32s
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    clauses_with,
    find_occurrences,
    literals_of,
    normalise,
)
from solver.problems import Formula
from solver.run.cubes.tree import Cube
from solver.run.search import Computing, finish

MAX_CANDIDATES = 100
MAX_VISITS = 1_000_000  # Of clauses, for one choice.
PER_VISIT, PER_LITERAL = 15, 5  # Ticks.
LONGER = 0.2  # A clause with one more free literal counts for this much.
IMPLIED = 0.1  # A variable that follows counts for this much, where a new binary clause is about 1.
MAX_PULL = 4.0
CONFLICT = -1.0


class Lookahead(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    true: UInt8s  # For each literal.
    pull: Float64s  # For each literal, how much of the formula its being true would shorten.
    trail: UInt32s
    counts: Int64s  # The trail's length, and the clauses visited.

    @classmethod
    def of(cls, clauses: Clauses) -> Self:
        literals = 2 * clauses.variables
        return cls(
            clauses,
            find_occurrences(clauses),
            true=np.zeros(literals, np.uint8),
            pull=np.zeros(literals),
            trail=np.empty(clauses.variables, np.uint32),
            counts=np.zeros(2, np.int64),
        )

    def split(self, cube: Cube, levels: int) -> Computing[tuple[Cube, ...]]:
        """The leaves of a tree that is up to `levels` deep, as literals to add to the cube."""
        if not (levels and (variable := (yield from self._choose(cube)))):
            return ((),)
        branches: list[Cube] = []
        for literal in (variable, -variable):
            below = yield from self.split((*cube, literal), levels - 1)
            branches += [(literal, *branch) for branch in below]
        return tuple(branches)

    def _choose(self, cube: Cube) -> Computing[int]:
        """A variable that the cube leaves free, or 0 where the cube seems to need no search."""
        signed = np.array(cube, np.int64)
        self.true[:] = self.counts[:] = 0
        variable = 0
        if _weigh(self, (2 * np.abs(signed) - 2 + (signed < 0)).astype(np.uint32)):
            plain, negated = self.pull[::2], self.pull[1::2]
            promise = plain * negated + 1e-3 * (plain + negated)
            ranked = np.argsort(-promise, kind="stable")[:MAX_CANDIDATES]
            variable = _best_of(self, ranked[promise[ranked] > 0].astype(np.uint32))
        yield PER_VISIT * float(self.counts[1]) + PER_LITERAL * len(self.clauses.literals)
        return int(variable)


@inline
def _count_free(state: Lookahead, m: Number) -> int:
    """The clause's free literals, or -1 where it is satisfied."""
    free = 0
    for literal in literals_of(state.clauses, m):
        if state.true[literal]:
            return -1
        free += 1 - state.true[literal ^ 1]
    return free


@inline
def _assign(state: Lookahead, literal: Number) -> None:
    state.true[literal] = 1
    state.trail[state.counts[0]] = literal
    state.counts[0] += 1


@inline
def _undo(state: Lookahead, length: int) -> None:
    for literal in state.trail[length : state.counts[0]]:
        state.true[literal] = 0
    state.counts[0] = length


@inline
def _propagate(state: Lookahead, chosen: Number) -> float:
    """Make a free literal true, and what follows. Returns how much that shortens the formula."""
    done, shortened = state.counts[0], 0.0
    _assign(state, chosen)
    while done < state.counts[0]:
        for m in clauses_with(state.occurrences, np.uint32(state.trail[done] ^ 1)):
            state.counts[1] += 1
            free = _count_free(state, m)
            if free == 0:
                return CONFLICT
            if free > 0:
                weight = 1 / LONGER**2
                for literal in literals_of(state.clauses, m):
                    if not state.true[literal ^ 1]:
                        weight *= LONGER * min(state.pull[literal], MAX_PULL)
                        if free == 1:
                            _assign(state, literal)
                shortened += weight if free > 1 else IMPLIED
        done += 1
    return shortened


@kernel
def _weigh(state: Lookahead, cube: UInt32s) -> bool:
    """Assign the cube, and find each literal's pull, with a mean of 1. False at a conflict."""
    for literal in cube:
        if state.true[literal ^ 1]:
            return False
        if not state.true[literal] and _propagate(state, literal) == CONFLICT:
            return False
    for literal in range(len(state.pull)):
        state.pull[literal] = 0.0
    total = 0.0
    for m in range(len(state.clauses.origins)):
        free = _count_free(state, m)
        if free > 0:
            weight = LONGER ** min(free, 50)
            total += free * weight
            for literal in literals_of(state.clauses, m):
                if not state.true[literal ^ 1]:
                    state.pull[literal ^ 1] += weight
    for literal in range(len(state.pull)):
        state.pull[literal] *= 2 * (len(state.trail) - state.counts[0]) / max(total, 1e-99)
    return True


@kernel
def _best_of(state: Lookahead, candidates: UInt32s) -> int:
    """The candidate whose two values shorten the formula most, by their product."""
    best, best_score, last_visit = 0, -1.0, state.counts[1] + MAX_VISITS
    for variable in candidates:
        plain, negated = np.uint32(2 * variable), np.uint32(2 * variable + 1)
        length = state.counts[0]
        if state.true[plain] or state.true[negated] or state.counts[1] > last_visit:
            continue
        if_true = _propagate(state, plain)
        _undo(state, length)
        if_false = _propagate(state, negated)
        if if_true == CONFLICT:  # The other value is forced, so it stays.
            if if_false == CONFLICT:
                return 0
            continue
        _undo(state, length)
        if if_false == CONFLICT:
            _propagate(state, plain)
            continue
        score = (if_true + 0.01) * (if_false + 0.01)
        if score > best_score:
            best, best_score = variable + 1, score
    return best


def precompile() -> None:
    finish(Lookahead.of(normalise(Formula.of([[1, 2]]))).split((), 1))
