"""Solve the independent parts of a problem apart, each with a portfolio of its own."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import wraps
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from solver.arrays import UInt32s
from solver.engines.exact import small_parts
from solver.layouts.components import find_components
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.scheduler import interleave
from solver.portfolios.techniques import uses
from solver.problems import Formula, Graph, WeightedFormula
from solver.problems.parameters import Parameters
from solver.reductions.parts import ColouredPart, Part, Whole
from solver.reductions.renumbering import Renumbering, Searcher
from solver.run.cubes.pool import ALONE
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import Search, finish

Divisible: TypeAlias = Formula | WeightedFormula | Graph
Portfolio: TypeAlias = Callable[[Any, Any, Run], Search]

MIN_MENTIONS = 500  # Of variables. A smaller problem is quickly solved in one piece.
MAX_LARGEST = 0.8  # A component with a larger share of the constraints is as hard as the whole.
MAX_PARTS = 8  # Each may start processes, so further components are put together.


def in_parts(portfolio: Searcher) -> Searcher:
    """The first thread takes the parts. Any others search the whole, which they can split."""

    @wraps(portfolio)
    def search(problem: Divisible, parameters: Parameters, run: Run) -> Search:
        if run.team.shard or not (found := _components(problem)) or not uses("parts"):
            yield from portfolio(problem, parameters, run)
        elif run.thread:
            fewer = parameters.model_copy(update={"threads": parameters.threads - 1})
            yield from portfolio(problem, fewer, replace(run, thread=run.thread - 1))
        else:
            alone = parameters.model_copy(update={"threads": 1})
            yield from _apart(portfolio, problem, *found, alone, replace(run, team=ALONE))

    return cast(Searcher, search)


def precompile() -> None:
    problem = WeightedFormula(Formula.of([[1]]), np.ones(1, np.int64))
    roots = find_components(1, np.zeros(1, np.int32), problem.formula.starts)
    finish(small_parts.solve(WeightedClauses.of(problem), roots, np.zeros(1, np.uint8)))


def _components(problem: Divisible) -> tuple[UInt32s, UInt32s] | None:
    """The component of each variable and of each constraint, if it pays to take them apart."""
    if isinstance(problem, Graph):
        mentions = problem.edges.flatten()
        starts = np.arange(0, len(mentions) + 1, 2, dtype=np.uint32)
    else:
        formula = problem.formula if isinstance(problem, WeightedFormula) else problem
        mentions, starts = np.abs(formula.literals) - 1, formula.starts.copy()
    if len(mentions) < MIN_MENTIONS:
        return None
    roots = find_components(problem.variables, mentions, starts)
    # An empty clause goes with one of its neighbours.
    homes = roots[mentions.take(starts[:-1], mode="clip")]
    return (roots, homes) if np.bincount(homes).max() <= MAX_LARGEST * len(homes) else None


def _apart(
    portfolio: Portfolio,
    problem: Divisible,
    roots: UInt32s,
    homes: UInt32s,
    parameters: Any,
    run: Run,
) -> Search:
    sizes = np.bincount(homes, minlength=len(roots))
    if isinstance(problem, Graph):
        whole = Whole(np.zeros(problem.variables, np.int32), 1, max)
    else:
        values = parameters.start(problem.variables, run.rng)
        whole = Whole(values, 0, sum)
    if isinstance(problem, WeightedFormula):
        weighted = WeightedClauses.of(problem)
        if len(weighted.weights) and not weighted.floor.unsatisfied:
            sizes[(yield from small_parts.solve(weighted, roots, values))] = 0
            solved = WeightedClauses.of(_only(problem, sizes[homes] == 0))
            whole = Whole(values, solved.score(values).cost, sum)
            run.bound(small_parts.NAME, whole.bound())
            if not sizes.any():
                run.offer(small_parts.NAME, values, 0, whole.bound())
                run.mark(small_parts.NAME)

    # The components are dealt out from the largest down, which makes the parts about equal.
    numbers = np.full(len(sizes), -1)
    count = int(np.count_nonzero(sizes))
    numbers[np.argsort(-sizes, kind="stable")[:count]] = np.arange(count) % MAX_PARTS
    searches = []
    for number in range(min(count, MAX_PARTS)):
        variables = np.flatnonzero(numbers[roots] == number)
        renumbering = Renumbering(_only(problem, numbers[homes] == number), variables)
        part = (ColouredPart if isinstance(problem, Graph) else Part)(whole, variables)
        own = run.reduced(part).unscheduled()
        search = portfolio(renumbering.problem, renumbering.with_start(parameters), own)
        searches.append(_while_needed(search, own.findings, whole, run.findings))
    with ExitStack() as stack:
        for search in searches:  # The whole has no assignment until each part has one.
            yield next(stack.enter_context(closing(search)), 0.0)
        yield from interleave([(1, search) for search in searches])


def _only(problem: Any, chosen: NDArray[np.bool_]) -> Any:
    if isinstance(problem, Graph):
        return Graph(problem.variables, problem.edges[chosen])
    return problem.only(chosen)


def _while_needed(search: Search, own: Findings, whole: Whole, source: Findings) -> Search:
    with closing(search):
        for ticks in search:
            yield ticks
            if whole.total is max:  # No part needs fewer colours than another must have.
                own.good_enough = max(source.bound, source.good_enough)
            if own.settled:
                return
