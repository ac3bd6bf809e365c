"""How `auto` opens on a repair: a model whose optimum lies near a known assignment.

Local search has little to add there, and CP-SAT mostly has the proof within its first moments.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Int64s
from solver.check import models
from solver.engines.exact import branch
from solver.engines.exact.cpsat import CpSat, Proto, dispensable
from solver.engines.exact.cpsat.solver import BRISK
from solver.model.flattening import Forms
from solver.model.rebuilding import depends_on, polarities, restrict
from solver.portfolios.models import MAX_BRANCHED
from solver.problems import HARD
from solver.problems.nodes import Dag
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Computing, Search

MAX_SIZE = 300_000  # Terms.
WORK = 1.0  # In CP-SAT's own units, which are about seconds.
MIN_RELAXED, MAX_ROUNDS = 20_000, 50  # Terms, and relaxations.
PER_TERM = 30  # Ticks of a round's passes over the whole model.


def prove(dag: Dag, run: Run) -> Search:
    """A brief try at the optimum."""
    if dag.size > MAX_SIZE:
        return
    forms = Forms(dag)
    if flat := forms.flat(with_globals=False, most=MAX_BRANCHED):
        yield from branch.search(flat, run)
    if not run.findings.settled and (flat := forms.flat(with_globals=True)):
        with dispensable(), CpSat(Proto(flat)) as cpsat:
            yield from cpsat.load()
            yield from cpsat.optimise(run, max_deterministic_time=WORK, **BRISK)


def widen(dag: Dag, start: Int64s, run: Run) -> Search:
    """Solve only what lies among the variables of the broken constraints, and take in what breaks.

    Each optimum is a bound. `start` must cost nothing, so the first that breaks nothing meets it.
    """
    is_hard, is_in, values = dag.roots["weight"] == HARD, np.zeros(dag.variables, bool), start
    for _ in range(MAX_ROUNDS if dag.size >= MIN_RELAXED else 0):
        broken = dag.roots[is_hard & (models.breaches(dag, values) != 0)]
        is_in |= polarities(dag._replace(roots=broken))[: dag.variables] != 0
        inside = np.flatnonzero(is_in)
        if not len(broken) or 2 * len(inside) > dag.variables:
            return
        kept = dag.roots[depends_on(dag, np.flatnonzero(~is_in))[dag.roots["node"]] == 0]
        part, values = yield from _solved(dag._replace(roots=kept), start, inside, run)
        if part.refutation:
            return run.refute(part.refutation.engine)
        if not (part.settled and part.best):
            return
        run.offer(part.best.engine, values, *models.score(dag, values))
        run.bound(part.proved_by, part.bound)
        yield PER_TERM * dag.size
        # With the other variables held at `start`, the same ones may give a solution.
        part, near = yield from _solved(dag, start, inside, run)
        if part.best:
            run.offer(part.best.engine, near, *models.score(dag, near))
        yield PER_TERM * dag.size


def _solved(
    dag: Dag, start: Int64s, inside: Int64s, run: Run
) -> Computing[tuple[Findings, Int64s]]:
    """What a brief search of some variables finds, and `start` with their best values."""
    part, values = Findings(), start.copy()
    yield from prove(restrict(dag, start, inside), replace(run, findings=part, traced=False))
    if part.best:
        values[inside] = part.best.values
    return part, values
