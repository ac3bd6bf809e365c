"""`sp`: survey propagation with decimation (Braunstein, Mézard and Zecchina, 2005).

Surveys tell which variables most clusters of solutions agree on. Those are fixed, a few at a
time, until the surveys have nothing more to say; `walk` finishes the rest.
"""

import math
from collections.abc import Generator
from itertools import count

import numpy as np

from solver.arrays import Float64s, UInt8s, UInt32s
from solver.engines.engine import Engine, run_briefly
from solver.engines.local import walk
from solver.engines.messages.surveys import Surveys, update
from solver.layouts.clauses import Clauses, count_broken, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.problems.trace import new_rows
from solver.reductions import simplification
from solver.reductions.simplification import FREE, PartialAssignment
from solver.run.run import Run
from solver.run.search import SLICE, Search

TICKS_PER_LITERAL = 4
FIRST_SHARE, MIN_SHARE = 0.02, 0.002  # The share of the free variables that a round fixes.
MAX_SWEEPS = 150  # In one round. Surveys that are still moving then will not settle.
RESTLESS_SHARE = 1e-3  # In a large formula a few surveys never settle, and need not.
TRIVIAL = 0.01  # The mean survey below which only `walk` can help.
WALK_TICKS_PER_LITERAL = 20_000


def decimate(clauses: Clauses, start: UInt8s, run: Run) -> Search:
    """Try until solved: each try fixes fewer variables a round, and walks for longer."""
    run.offer("sp", start, count_broken(clauses, start))
    for attempt in count(1):
        share = max(FIRST_SHARE / attempt, MIN_SHARE)
        budget = attempt * (SLICE + WALK_TICKS_PER_LITERAL * len(clauses.literals))
        if (yield from try_once(clauses, start, run, share, budget, attempt)):
            return


def try_once(
    clauses: Clauses, start: UInt8s, run: Run, share: float, walk_budget: float, attempt: int
) -> Generator[float, None, bool]:
    partial, surveys = PartialAssignment.of(clauses), Surveys.at_random(clauses, run.rng)
    consistent, guess = partial.simplify(), start
    while consistent:
        surveys = surveys.given(partial.values)
        changes, converged = yield from _converge(surveys)
        biases = surveys.biases()
        leaning = np.where(biases == 0, start, biases > 0)
        guess = np.where(partial.values == FREE, leaning, partial.values)
        rows = new_rows(len(changes))
        rows["try"], rows["max_change"] = attempt, changes
        rows["unsatisfied"] = rows["best"] = broken = count_broken(clauses, guess)
        run.offer("sp", guess, broken)
        run.record("sp", rows)
        yield TICKS_PER_LITERAL * len(clauses.literals)
        if not converged or surveys.slacks.sum() >= (1 - TRIVIAL) * len(surveys.slacks):
            break
        consistent = partial.assign(_most_biased(biases, partial.values, share))
    del surveys
    if not consistent:
        return (yield from walk.walk(clauses, guess, run, walk_budget, "sp"))
    residue = partial.residue(guessed=True)
    inner = run.reduced(residue)
    return (yield from walk.walk(residue.clauses, guess[residue.free], inner, walk_budget, "sp"))


def _converge(surveys: Surveys) -> Generator[float, None, tuple[list[float], bool]]:
    """Sweep to a fixed point. Returns each sweep's largest move, and whether one was reached."""
    clauses, ticks = len(surveys.clauses.starts) - 1, TICKS_PER_LITERAL * len(surveys.slacks)
    slices = int(ticks / SLICE) + 1
    changes: list[float] = []
    while len(changes) < MAX_SWEEPS:
        moved, largest = 0, 0.0
        for i in range(slices):
            moves, change = update(surveys, clauses * i // slices, clauses * (i + 1) // slices)
            moved, largest = moved + moves, max(largest, change)
            yield ticks / slices + 5_000
        changes.append(largest)
        if moved <= RESTLESS_SHARE * len(surveys.slacks):
            return changes, True
    return changes, False


def _most_biased(biases: Float64s, values: UInt8s, share: float) -> UInt32s:
    free = np.flatnonzero(values == FREE)
    many = math.ceil(share * len(free))
    chosen = free[np.argpartition(-np.abs(biases[free]), many - 1)[:many]]
    return (2 * chosen + (biases[chosen] < 0)).astype(np.uint32)


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    yield from decimate(normalise(formula), parameters.start(formula.variables, run.rng), run)


def precompile() -> None:
    simplification.precompile()
    walk.precompile()
    run_briefly(lambda run: search(Formula.of([[1, 2], [-1, -2]]), FormulaParameters(), run))


ENGINE = Engine(
    name="sp",
    kinds=("cnf",),
    summary="Survey propagation with decimation, finished by a walk. "
    "For large random formulas near the threshold.",
    parameters=FormulaParameters,
    search=search,
    precompile=precompile,
)
