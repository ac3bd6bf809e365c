"""Choose the layout that is faster for a formula, and walk in it a slice at a time."""

import math

import numpy as np

from solver.arrays import UInt8s
from solver.engines.engine import Engine
from solver.engines.local.walk.bitsets import BitsetLayout
from solver.engines.local.walk.lists import ListLayout
from solver.engines.local.walk.walker import BEST, SWEEPS, Walker
from solver.layouts.clauses import Clauses, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.run.run import Run
from solver.run.search import SLICE, Computing, Search


def choose_layout(clauses: Clauses) -> type[BitsetLayout | ListLayout]:
    faster = BitsetLayout.ticks_per_flip(clauses) < ListLayout.ticks_per_flip(clauses)
    return BitsetLayout if faster else ListLayout


def walk(
    clauses: Clauses, start: UInt8s, run: Run, budget: float = math.inf, engine: str = "walk"
) -> Computing[bool]:
    """Walk until the budget is spent. Returns whether every clause came to hold."""
    walker = Walker.at(start.copy(), clauses, run.rng)
    run.offer(engine, walker.values, walker.tally[BEST])
    if walker.tally[BEST] == clauses.empty:
        run.mark(engine)
        return True
    layout = choose_layout(clauses).at(walker.values, clauses)
    while budget > 0 and walker.tally[BEST] > clauses.empty:
        ticks = layout.walk(walker, min(SLICE, budget))
        budget -= ticks
        run.offer(engine, walker.trail.best, walker.tally[BEST])
        run.record(engine, walker.rows[: walker.tally[SWEEPS]])
        walker.tally[SWEEPS] = 0
        yield ticks
    return bool(walker.tally[BEST] == clauses.empty)


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    yield from walk(normalise(formula), parameters.start(formula.variables, run.rng), run)


def precompile() -> None:
    clauses = normalise(Formula.of([[1, 2]]))
    for layout in (BitsetLayout, ListLayout):
        walker = Walker.at(np.zeros(2, np.uint8), clauses, np.random.default_rng(0))
        layout.at(walker.values, clauses).walk(walker, SLICE)


ENGINE = Engine(
    name="walk",
    kinds=("cnf",),
    summary="A local search (probSAT) that keeps flipping a variable of a broken clause. It is "
    "the fastest on small and medium random formulas.",
    parameters=FormulaParameters,
    search=search,
    precompile=precompile,
)
