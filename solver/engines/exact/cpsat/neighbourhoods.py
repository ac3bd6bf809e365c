"""Large-neighbourhood search: free some variables of the best solution, and let CP-SAT set them."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from solver.arrays import Int64s, Values
from solver.check import models
from solver.engines.exact.cpsat.proto import Proto
from solver.engines.exact.cpsat.solver import BRISK, CpSat, dispensable
from solver.model.flattening import Forms
from solver.model.rebuilding import restrict
from solver.problems.nodes import Dag
from solver.run.run import Run
from solver.run.search import Computing, Search

# Chooses about so many variables to free, given a solution.
Neighbourhood: TypeAlias = Callable[[Values, int, np.random.Generator], Int64s]

NAME = "cpsat"  # The choice of variables is ours, and their new values are CP-SAT's.
FIRST_SIZE, GROWTH = 40, 1.15
LEVELS = 0, 2  # Without a linear relaxation, and with one.
WORK = 0.05  # For one neighbourhood, in CP-SAT's units of about a second.


def search(dag: Dag, kinds: Sequence[Neighbourhood], run: Run) -> Search:
    """A kind of neighbourhood grows while CP-SAT exhausts it, and is drawn as it succeeds."""
    ways = list(product(kinds, LEVELS))
    sizes, successes = np.full(len(ways), float(FIRST_SIZE)), np.ones(len(ways))
    assert run.findings.best_cost is not None
    values, cost = run.best_values(), run.findings.best_cost
    while True:
        if run.findings.best_cost < cost:
            values, cost = run.best_values(), run.findings.best_cost
        way = run.rng.choice(len(ways), p=successes / successes.sum())
        kind, level = ways[way]
        part = restrict(dag, values, free := kind(values, int(sizes[way]), run.rng))
        found, is_exhausted = yield from _improve(part, values[free], level, run)
        values[free], before = found, cost
        unsatisfied, cost = models.score(dag, values)
        if unsatisfied or cost > before:  # CP-SAT has erred, or has not got as far as the hint.
            values, cost = run.best_values(), run.findings.best_cost
        run.offer(NAME, values, 0, cost)
        run.mark(NAME)
        successes[way] = 0.9 * successes[way] + 0.01 + (cost < before)
        sizes[way] = np.clip(sizes[way] * GROWTH ** (1 if is_exhausted else -1), 2, dag.variables)
        yield 0.0


def _improve(part: Dag, start: Values, level: int, run: Run) -> Computing[tuple[Values, bool]]:
    """The best values that were found, and whether there are no better ones."""
    if flat := Forms(part).flat(with_globals=True):
        with dispensable(), CpSat(proto := Proto(flat)) as cpsat:
            yield from cpsat.load()
            options: dict[str, Any] = BRISK | {
                "random_seed": run.rng.integers(2**30),
                "symmetry_level": 0,
                "linearization_level": level,
            }
            outcome = yield from cpsat.solve(
                proto.hint(start), max_deterministic_time=WORK, **options
            )
            if len(outcome.solution):
                return proto.values_of(outcome.solution), outcome.status == "OPTIMAL"
    return start, False
