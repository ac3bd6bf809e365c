"""`sp`: survey propagation with decimation (Braunstein, Mézard and Zecchina, 2005).

Surveys tell which variables most clusters of solutions agree on. Those are fixed, a few at a
time, until the surveys have nothing more to say; `walk` finishes the rest. Where that fails, later
tries also take values back.
"""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.arrays import Float64s, UInt8s, UInt32s
from solver.engines.engine import Engine, run_briefly
from solver.engines.local import walk
from solver.engines.messages import backtracking
from solver.engines.messages.surveys import Surveys, update
from solver.layouts.clauses import Clauses, count_broken, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.problems.trace import new_rows
from solver.reductions import simplification
from solver.reductions.simplification import FREE, PartialAssignment
from solver.run.run import Run
from solver.run.search import SLICE, Computing, Search

TICKS_PER_LITERAL, TICKS_PER_ROUND = 4, 100_000
FIRST_SHARE, LATER_SHARE, MIN_SHARE = 0.02, 0.01, 0.001  # Of the variables, fixed in one round.
MAX_SWEEPS = 150  # In one round. Surveys that are still moving then will not settle.
RESTLESS_SHARE = 1e-3  # In a large formula a few surveys never settle, and need not.
RESTLESS_SHARE_WHEN_BACKTRACKING = 1e-2  # A choice that is made too early can be taken back.
TRIVIAL = 0.01  # The mean survey below which only `walk` can help.
WALK_TICKS_PER_LITERAL = 20_000


class Outcome(NamedTuple):
    """How the fixing of variables ended."""

    guess: UInt8s
    consistent: bool
    converged: bool


def decimate(clauses: Clauses, start: UInt8s, run: Run) -> Search:
    """Try until solved. The first try is quick, and the others backtrack more and more."""
    run.offer("sp", start, count_broken(clauses, start))
    for attempt in count(1):
        if (yield from try_once(clauses, start, run, attempt)):
            return


def try_once(clauses: Clauses, start: UInt8s, run: Run, attempt: int) -> Computing[bool]:
    partial = PartialAssignment.of(clauses)
    guess, consistent, converged = start, False, False
    if partial.simplify():
        fix = _fix_for_good if attempt == 1 else _fix_and_backtrack
        guess, consistent, converged = yield from fix(partial, start, run, attempt)
    # Surveys that do not settle mostly mean that the choices so far have left no solution.
    ticks = WALK_TICKS_PER_LITERAL * (1 if converged and consistent else 0.1)
    budget = attempt * (SLICE + ticks * len(clauses.literals))
    if not consistent:
        return (yield from walk.walk(clauses, guess, run, budget, "sp"))
    residue = partial.residue(guessed=True)
    inner = run.reduced(residue)
    return (yield from walk.walk(residue.clauses, guess[residue.free], inner, budget, "sp"))


def _fix_for_good(
    partial: PartialAssignment, start: UInt8s, run: Run, attempt: int
) -> Computing[Outcome]:
    surveys = Surveys.at_random(partial.clauses, run.rng)
    while True:
        surveys = surveys.given(partial.values)
        changes, converged = yield from _converge(surveys, RESTLESS_SHARE)
        biases = surveys.biases()
        guess = _guess(partial.values, biases, start)
        yield _report(partial.clauses, guess, run, attempt, changes)
        if not converged or surveys.slacks.sum() >= (1 - TRIVIAL) * len(surveys.slacks):
            return Outcome(guess, True, converged)
        if not partial.assign(_most_biased(biases, partial.values, FIRST_SHARE)):
            return Outcome(guess, False, converged)


def _fix_and_backtrack(
    partial: PartialAssignment, start: UInt8s, run: Run, attempt: int
) -> Computing[Outcome]:
    held = np.full(len(start), FREE, np.uint8)
    surveys = Surveys.at_random(partial.clauses, run.rng).given(partial.values)._replace(held=held)
    share, undone = max(LATER_SHARE / attempt, MIN_SHARE), 1 - 0.5 / attempt
    while True:
        changes, converged = yield from _converge(surveys, RESTLESS_SHARE_WHEN_BACKTRACKING)
        values = np.where(partial.values == FREE, held, partial.values)
        guess = _guess(values, surveys.biases(), start)
        yield _report(partial.clauses, guess, run, attempt, changes)
        if not (converged and backtracking.step(surveys, share, undone)):
            fixed = np.flatnonzero(held != FREE)
            literals = (2 * fixed + 1 - held[fixed]).astype(np.uint32)
            return Outcome(guess, partial.assign(literals), converged)


def _guess(values: UInt8s, biases: Float64s, start: UInt8s) -> UInt8s:
    return np.where(values == FREE, np.where(biases == 0, start, biases > 0), values)


def _report(clauses: Clauses, guess: UInt8s, run: Run, attempt: int, changes: list[float]) -> float:
    """Offer the guess and trace a round's sweeps. Returns the ticks."""
    rows = new_rows(len(changes))
    rows["try"], rows["max_change"] = attempt, changes
    rows["unsatisfied"] = rows["best"] = broken = count_broken(clauses, guess)
    run.offer("sp", guess, broken)
    run.record("sp", rows)
    return TICKS_PER_LITERAL * len(clauses.literals) + TICKS_PER_ROUND


def _converge(surveys: Surveys, restless: float) -> Computing[tuple[list[float], bool]]:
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
        if moved <= restless * len(surveys.slacks):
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
    summary="Survey propagation with decimation and backtracking, finished by a walk. "
    "For large random formulas near the threshold.",
    parameters=FormulaParameters,
    search=search,
    precompile=precompile,
)
