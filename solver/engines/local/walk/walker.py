"""What a walk keeps track of, whichever way its clauses are stored."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Int64s, Number, Records, UInt8s, UInt64s
from solver.engines.local.trail import Trail, keep_as_best, note_flip
from solver.kernels import random
from solver.kernels.jit import inline
from solver.layouts.clauses import Clauses, count_broken
from solver.problems.trace import new_rows
from solver.run.search import MAX_SWEEPS_PER_SLICE

# Balint and Schöning's fitted constants: f is (0.9 + break)^-EXPONENT for 3-SAT, and c^-break
# for longer clauses, with the base c going by their length.
EXPONENT = 2.06
BASES = {4: 2.85, 5: 3.7, 6: 5.1, 7: 5.4}
MAX_BREAKS = 31  # Past this, a flip is as good as never taken; float32 holds 5.4^-31.

# The places in `Walker.tally`: the fewest broken clauses so far, the flips left in this sweep, and
# the rows filled. For the trace, a sweep is as many flips as there are variables.
BEST, UNTIL_SWEEP, SWEEPS = range(3)


class Walker(NamedTuple):
    values: UInt8s
    state: UInt64s
    weights: Float32s  # f(break).
    cumulative: Float32s  # Running sums of f over one clause.
    trail: Trail
    tally: Int64s
    rows: Records
    empty: int  # The formula's empty clauses, which every assignment breaks.

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses, rng: np.random.Generator) -> Self:
        clause_length = round(len(clauses.literals) / max(1, len(clauses.origins)))
        return cls(
            values=values,
            state=random.new_state(rng),
            weights=break_weights(clause_length),
            cumulative=np.zeros(np.diff(clauses.starts).max(initial=0), np.float32),
            trail=Trail.at(values),
            tally=np.array([count_broken(clauses, values), len(values), 0], np.int64),
            rows=new_rows(MAX_SWEEPS_PER_SLICE + 1),
            empty=clauses.empty,
        )

    @property
    def max_flips(self) -> int:
        """How many flips `rows` has room to trace."""
        return len(self.values) * (len(self.rows) - 1)


def break_weights(clause_length: int) -> Float32s:
    breaks = np.arange(MAX_BREAKS + 1.0)
    if clause_length <= 3:
        return ((0.9 + breaks) ** -EXPONENT).astype(np.float32)
    return (BASES[min(clause_length, 7)] ** -breaks).astype(np.float32)


@inline
def weight(walker: Walker, breaks: int) -> float:
    chance: float = walker.weights[np.uint64(min(breaks, MAX_BREAKS))]
    return chance


@inline
def draw_position(walker: Walker, length: int, total: Number) -> int:
    """A position in the clause, drawn by weight. Counting avoids an unpredictable branch."""
    threshold = random.uniform(walker.state) * total
    position = 0
    for i in range(length - 1):
        position += walker.cumulative[np.uint64(i)] <= threshold
    return position


@inline
def note_step(walker: Walker, variable: int, broken: int) -> None:
    """Flip a variable, after which `broken` clauses are broken; keep the best and the trace."""
    tally = walker.tally
    walker.values[variable] ^= 1
    note_flip(walker.trail, variable)
    if broken + walker.empty < tally[BEST]:
        tally[BEST] = broken + walker.empty
        keep_as_best(walker.trail, walker.values)
    tally[UNTIL_SWEEP] -= 1
    if tally[UNTIL_SWEEP] == 0 or broken == 0:
        row = walker.rows[tally[SWEEPS]]
        row["unsatisfied"] = broken + walker.empty
        row["best"] = tally[BEST]
        tally[SWEEPS] += 1
        tally[UNTIL_SWEEP] = len(walker.values)
