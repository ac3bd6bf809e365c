"""`cdcl`: conflict-driven clause learning by CaDiCaL, a solver by Biere and others."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from solver.engines.engine import Engine, run_briefly
from solver.engines.exact.cadical import Answer, Cadical
from solver.engines.exact.cubes.conquer import conquer
from solver.layouts.clauses import count_broken, normalise
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import Computing, Search

# Each call restarts CaDiCaL's search, so calls grow with the conflicts behind them.
MIN_CONFLICTS, MAX_CONFLICTS, GROWTH = 2_000, 50_000, 0.25
EXTENSION_CONFLICTS = 30_000
# Which calls keep to CaDiCaL's stable mode. Its own mix took two to three times the conflicts
# on hard random formulas and on adder synthesis; the rest are for proofs that need quick restarts.
STABLE = (1, 1, 1, 1, 0)
# A seed alone changes little. With these, a further thread's or shard's search goes its own way.
VARIED: dict[str, Any] = {"randec": 1, "shuffle": 1, "shufflerandom": 1}


def decide(formula: Formula, run: Run, phases: Sequence[int] = ()) -> Search:
    """Find a model or refute the formula."""
    options = {} if run.is_first else VARIED
    with Cadical(formula.variables, int(run.rng.integers(2**30)), **options) as cadical:
        yield from cadical.add(formula)
        if not (yield from find_model(cadical, run, phases)):
            run.refute("cdcl")
        run.mark("cdcl")


def find_model(cadical: Cadical, run: Run, phases: Sequence[int]) -> Computing[bool]:
    """Offer a model, or return False once there is none. A sweep is one call to CaDiCaL."""
    if phases:
        yield from cadical.prefer(phases)
    modes = cycle(STABLE)
    while True:
        conflicts = np.clip(GROWTH * cadical.conflicts, MIN_CONFLICTS, MAX_CONFLICTS)
        answer = yield from _promptly(cadical.solve(int(conflicts), stabilizeonly=next(modes)))
        if answer.satisfiable:
            run.offer("cdcl", answer.values, 0)
        if answer.satisfiable is not None:
            return answer.satisfiable
        run.mark("cdcl")


def refute_by_extension(formula: Formula, run: Run) -> Search:
    """A short try at a proof with added variables, which pigeonhole arguments need."""
    with Cadical(formula.variables, extend=True) as cadical:
        yield from cadical.add(formula)
        if (yield from extension_refutes(cadical)):
            run.refute("cdcl")
    run.mark("cdcl")


def extension_refutes(cadical: Cadical) -> Computing[bool]:
    return (yield from _promptly(cadical.solve(EXTENSION_CONFLICTS))).satisfiable is False


def _promptly(call: Computing[Answer]) -> Computing[Answer]:
    """A call that decides is free, or its verdict would wait for the other engines to catch up."""
    owed = 0.0
    with closing(call):
        try:
            while True:
                owed += next(call)
                yield 0.0
        except StopIteration as end:
            answer: Answer = end.value
    if answer.satisfiable is None:
        yield owed
    return answer


def search(formula: Formula, parameters: FormulaParameters, run: Run) -> Search:
    # CaDiCaL shows no assignment until it has a model, so the start stands in till then.
    start = parameters.start(formula.variables, run.rng)
    clauses = normalise(formula)
    run.offer("cdcl", start, count_broken(clauses, start))
    whole = partial(decide, formula, run, parameters.initial or ())
    yield from conquer(clauses, run, whole, looks_random=False)


ENGINE = Engine(
    name="cdcl",
    kinds=("cnf",),
    summary="CaDiCaL, a complete solver by Biere and others, run through python-sat. "
    "Proves UNSATISFIABLE, and is best on structured formulas.",
    parameters=FormulaParameters,
    search=renumbered(search),
    precompile=lambda: run_briefly(
        partial(search, Formula.of([[1]]), FormulaParameters()), slices=1
    ),
    complete=True,
)
