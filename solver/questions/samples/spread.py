"""Samples that have no cost: different solutions, as far apart as they come."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from solver.arrays import Values
from solver.engines.exact import scatter
from solver.problems import Formula
from solver.problems.question import Choices, Question
from solver.questions.oracle import Oracle
from solver.questions.sat.walks import Walks
from solver.questions.solutions import Enumeration
from solver.run.log import Log
from solver.run.run import Run
from solver.run.search import Computing, Search

Draw: TypeAlias = Callable[[], Computing[Values | None]]

MAX_BATCH, MAX_BATCH_VALUES = 64, 2**23  # Solutions are checked a batch at a time.
MIN_BATCH_SECONDS = 0.02
MIN_WALKED = 150  # Variables. With fewer, `scatter` is as quick, and spreads better.
MAX_REPEATS = 64  # After this many in a row, the few solutions that are left are listed.


def from_formula(formula: Formula, question: Question, listed: Enumeration, run: Run) -> Search:
    """Most formulas that people sample need no other solver, which takes longer to load."""
    units = question.assumed.literals()
    if formula.variables >= MIN_WALKED and (walks := Walks.of(formula, units, run.rng)):
        yield from _draw_with("walk", walks.draw, listed, run)
    if not listed.is_full:
        scatterer = scatter.Scatterer(formula, units, question.over, run.rng)
        yield from _draw_with(scatter.NAME, scatterer.draw, listed, run)


def _draw_with(engine: str, find: Draw, listed: Enumeration, run: Run) -> Search:
    def draw() -> Computing[Values | None]:
        if (model := (yield from find())) is not None:
            run.offer(engine, model, 0)
        return model

    yield from _draw_many(draw, listed, run.log)
    run.mark(engine)


def from_oracle(
    oracle: Oracle, question: Question, sizes: Values, listed: Enumeration, run: Run
) -> Search:
    """`sizes` says how many values each variable of `over` has. There must be a solution."""
    over = question.over
    idle = oracle.unconstrained(over)

    def draw() -> Computing[Values | None]:
        wished = Choices(over, run.rng.integers(sizes))
        values = yield from oracle.draw(wished.at(np.flatnonzero(~idle)))
        values = run.best_values() if values is None else values.copy()
        values[over[idle]] = wished.values[idle]
        return values

    yield from _draw_many(draw, listed, run.log)
    if not listed.is_full:
        yield from listed.search(oracle.enumerate, run.best_values())


def _draw_many(draw: Draw, listed: Enumeration, log: Log) -> Search:
    repeats = 0
    while not listed.is_full and repeats < MAX_REPEATS:
        batch: list[Values] = []
        began = log.seconds
        while (values := (yield from draw())) is not None:
            batch.append(values)
            most = min(listed.missing, MAX_BATCH, MAX_BATCH_VALUES // max(len(values), 1))
            if len(batch) >= most or log.seconds > began + max(MIN_BATCH_SECONDS, began / 4):
                break
        if not batch:
            return
        missing = listed.missing
        listed.add(np.array(batch))
        repeats = repeats + len(batch) if listed.missing == missing else 0
