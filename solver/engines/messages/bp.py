"""`bp`: belief propagation for formulas that were built around a hidden solution.

A generator hides a solution by keeping a random clause with a weight w(t) that depends on how
many of its literals, t, the solution makes true. A well-chosen w leads local search away from
the solution, but whoever knows w can infer it (Krzakala and Zdeborová, 2009). Nothing here is
told w: each try guesses it from the family

    w(t) = x^t + c(-x)^t,   w(0) = 0,

in which x favours more or fewer true literals and c favours an even or odd number. For 3-SAT
that is every w. A short `walk` then starts from the beliefs.
"""

from itertools import count
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, UInt8s
from solver.engines.engine import Engine, run_briefly
from solver.engines.local import walk
from solver.kernels.jit import kernel
from solver.layouts.clauses import Clauses, count_broken, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Search

SWEEPS = 20
NOISE = 0.1  # A faint random field on each variable, so that tries under one rule differ.
TICKS_PER_LITERAL = 8
LONGEST_CLAUSE = 8  # A longer one says next to nothing, and takes quadratic time.
SUREST_MESSAGE, SUREST_BELIEF = 1e6, 1e100  # Bounds on odds, so that none overflows.


class Beliefs(NamedTuple):
    """All are odds of true against false."""

    messages: Float64s  # What each clause tells each of its literals.
    odds: Float64s  # Each variable's: the product of what it is told.
    chances: Float64s  # Scratch: the chance of each literal in a clause, given the other clauses.

    @classmethod
    def faint(cls, clauses: Clauses, rng: np.random.Generator) -> Self:
        longest = np.diff(clauses.starts).max(initial=0)
        odds = rng.lognormal(0, NOISE, clauses.variables)
        return cls(np.ones(len(clauses.literals)), odds, np.empty(longest))


def guess_rule(rng: np.random.Generator) -> tuple[float, float]:
    """Draw x and c. The hardest rules lie near pure parity, and need the closest guess."""
    if rng.random() < 0.3:
        return float(np.exp(rng.uniform(-1.2, 0.4))), rng.uniform(-0.9, 0.3)
    x = 1 + rng.uniform(0.02, 0.1) * (1 if rng.random() < 0.85 else -1)
    return x, rng.uniform(-0.99, -0.88)


@kernel
def update(clauses: Clauses, beliefs: Beliefs, x: float, c: float, first: int, end: int) -> None:
    (literals, starts), (messages, odds, chances) = clauses.lists, beliefs
    for m in range(first, end):
        start, length = np.uint64(starts[m]), starts[m + 1] - starts[m]
        if length > LONGEST_CLAUSE:
            continue
        for i in range(length):
            literal = literals[start + i]
            true, false = odds[literal >> 1], 1.0
            true, false = (false, true) if literal & 1 else (true, false)
            chances[i] = true / (true + false * messages[start + i])
        for i in range(length):
            # The means of x^t, (-x)^t and 0^t over the other literals.
            plus = minus = zero = 1.0
            for j in range(length):
                p = chances[j] if j != i else 0.0
                plus *= 1 - p + x * p
                minus *= 1 - p - x * p
                zero *= 1 - p
            if_true, if_false = x * (plus - c * minus), plus + c * minus - (1 + c) * zero
            new = if_true / max(if_false, if_true / SUREST_MESSAGE)
            old, messages[start + i] = messages[start + i], new
            literal = literals[start + i]
            new, old = (old, new) if literal & 1 else (new, old)
            odds[literal >> 1] = min(
                max(odds[literal >> 1] * new / old, 1 / SUREST_BELIEF), SUREST_BELIEF
            )


def infer(clauses: Clauses, start: UInt8s, run: Run) -> Search:
    run.offer("bp", start, count_broken(clauses, start))
    size, ticks = len(clauses.origins), TICKS_PER_LITERAL * len(clauses.literals) + 10_000
    slices = int(ticks / SLICE) + 1
    for attempt in count(1):
        x, c = guess_rule(run.rng)
        beliefs, rows = Beliefs.faint(clauses, run.rng), new_rows(SWEEPS)
        for sweep in range(SWEEPS):
            for i in range(slices):
                update(clauses, beliefs, x, c, size * i // slices, size * (i + 1) // slices)
                yield ticks / slices
            values = (beliefs.odds > 1).astype(np.uint8)
            rows["unsatisfied"][sweep] = broken = count_broken(clauses, values)
            run.offer("bp", values, broken)
            if broken == 0:
                break
        rows["try"], rows["best"] = attempt, rows["unsatisfied"]
        run.record("bp", rows[: sweep + 1])
        if (yield from walk.walk(clauses, values, run, SWEEPS * ticks / 6, "bp")):
            return


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    yield from infer(normalise(formula), parameters.start(formula.variables, run.rng), run)


def precompile() -> None:
    walk.precompile()
    run_briefly(lambda run: search(Formula.of([[1, 2]]), FormulaParameters(), run))


ENGINE = Engine(
    name="bp",
    kinds=("cnf",),
    summary="Belief propagation under guessed planting rules, finished by a walk. "
    "For random-looking formulas with a hidden solution.",
    parameters=FormulaParameters,
    search=search,
    precompile=precompile,
)
