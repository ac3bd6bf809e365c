"""`gsat`: GSAT with random walk (Selman, Kautz and Cohen), the paper's local search.

Each flip is either the one that gains the most satisfied clauses, or one of the variables of
the broken clauses, all equally likely. (Drawing a clause first leaves a third more formulas
unsolved than the paper does.) Gains are kept up to date and in order, so no flip scans them.
"""

from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field

from solver.arrays import Int32s, Int64s, UInt8s, UInt32s
from solver.engines.engine import Engine, run_briefly
from solver.engines.local.walk.walker import BEST, SWEEPS, Walker, note_step
from solver.engines.tries import TriesParameters
from solver.kernels import index_set as local
from solver.kernels import random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    clauses_with,
    count_true,
    find_occurrences,
    literals_of,
    normalise,
)
from solver.problems import Formula
from solver.problems.parameters import FormulaParameters
from solver.run.run import Run
from solver.run.search import SLICE, Search

ONE = np.uint64(1)


class GsatParameters(TriesParameters, FormulaParameters):
    walk_probability: float = Field(
        0.5, ge=0, le=1, description="The chance that a flip is a random one, not the best."
    )
    flips_per_variable: int = Field(
        200, ge=1, le=10**9, description="A try ends after this many flips for each variable."
    )


class Ranking(NamedTuple):
    """The variables in rising order of gain. A gain that changes by 1 costs one swap."""

    levels: Int32s  # Each variable's gain, plus an offset that keeps it from being negative.
    order: UInt32s
    places: UInt32s
    starts: UInt32s  # Level l is `order[starts[l]:starts[l + 1]]`.

    @classmethod
    def of(cls, gains: Int32s, reach: int) -> Self:
        """No gain will ever be further from 0 than `reach`."""
        levels = gains + np.int32(reach)
        order = np.argsort(levels, kind="stable").astype(np.uint32)
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        starts = np.searchsorted(levels[order], np.arange(2 * reach + 2)).astype(np.uint32)
        return cls(levels, order, places, starts)


class Landscape(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    counts: UInt32s  # Each clause's true literals,
    holders: UInt32s  # and the XOR of their variables: where there is one, that variable.
    broken: Int64s  # One number: how many clauses are.
    makes: UInt32s  # The broken clauses that each variable is in.
    suspects: IndexSet  # The variables that are in any.
    ranking: Ranking

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses, occurrences: Occurrences) -> Self:
        counts = count_true(clauses, values)
        holders = np.zeros_like(counts)
        makes, breaks = np.zeros((2, clauses.variables), np.uint32)
        _count_effects(clauses, values, counts, holders, makes, breaks)
        gains = makes.view(np.int32) - breaks.view(np.int32)
        # Half way through its flip, a variable counts the clauses of both its signs as losses.
        ranking = Ranking.of(gains, 2 * int(occurrences.lengths.max(initial=0)))
        broken, suspects = np.array([np.count_nonzero(counts == 0)]), IndexSet.where(makes > 0)
        return cls(clauses, occurrences, counts, holders, broken, makes, suspects, ranking)


def search(formula: Formula, parameters: GsatParameters, run: Run) -> Search:
    clauses = normalise(formula)
    occurrences = find_occurrences(clauses)
    tries = parameters.tries_of(run.thread)
    allowed = parameters.flips_per_variable * formula.variables
    for done, number in enumerate(tries):
        walker = Walker.at(parameters.start(formula.variables, run.rng), clauses, run.rng)
        walker.rows["try"] = number + 1
        run.offer("gsat", walker.values, walker.tally[BEST])
        landscape = Landscape.at(walker.values, clauses, occurrences)
        left = allowed
        while left and landscape.broken[0]:
            most = min(left, walker.most_flips)
            flips, cost = _flip_many(landscape, walker, parameters.walk_probability, most, SLICE)
            left -= flips
            run.record("gsat", walker.rows[: walker.tally[SWEEPS]])
            run.offer("gsat", walker.trail.best, walker.tally[BEST])
            walker.tally[SWEEPS] = 0
            run.fraction = (done + 1 - left / allowed) / len(tries)
            yield cost
        if not landscape.broken[0]:
            break
    run.fraction = 1.0
    return None


@kernel
def _count_effects(
    clauses: Clauses,
    values: UInt8s,
    counts: UInt32s,
    holders: UInt32s,
    makes: UInt32s,
    breaks: UInt32s,
) -> None:
    """Count the clauses that each variable's flip would mend, and those that it would break."""
    for m in range(len(counts)):
        for literal in literals_of(clauses, m):
            variable = literal >> ONE
            if values[variable] != literal & ONE:
                holders[m] ^= variable
                breaks[variable] += counts[m] == 1
            makes[variable] += counts[m] == 0


@kernel
def _flip_many(
    landscape: Landscape, walker: Walker, walk_probability: float, most: int, budget: float
) -> tuple[int, float]:
    """Returns how many flips were made, and their cost."""
    broken, ranking = landscape.broken, landscape.ranking
    flips, cost = 0, 0.0
    while flips < most and cost < budget and broken[0]:
        if random.uniform(walker.state) < walk_probability:
            variable = local.draw(landscape.suspects, walker.state)
        else:
            best = ranking.order[ranking.starts[ranking.levels[ranking.order[-1]]] :]
            variable = best[random.below(walker.state, len(best))]
        cost += 30 + 4 * _make_true(landscape, np.uint64(2 * variable + walker.values[variable]))
        note_step(walker, variable, broken[0])
        flips += 1
    return flips, cost


@inline
def _make_true(landscape: Landscape, literal: Any) -> int:
    """Bring counts and gains up to date for a flip. Returns how many things that touched."""
    clauses, occurrences, counts, holders, broken, makes, suspects, ranking = landscape
    variable = literal >> ONE
    gaining, losing = clauses_with(occurrences, literal), clauses_with(occurrences, literal ^ ONE)
    touched = len(gaining) + len(losing)
    for m in gaining:
        if counts[m] == 0:
            broken[0] -= 1
            for each in literals_of(clauses, m):
                member = each >> ONE
                _lower(ranking, member)
                makes[member] -= 1
                if makes[member] == 0:
                    local.remove(suspects, member)
                touched += 1
            _lower(ranking, variable)
        elif counts[m] == 1:
            _lift(ranking, holders[m])
        counts[m] += 1
        holders[m] ^= variable
    for m in losing:
        counts[m] -= 1
        holders[m] ^= variable
        if counts[m] == 0:
            broken[0] += 1
            for each in literals_of(clauses, m):
                member = each >> ONE
                _lift(ranking, member)
                makes[member] += 1
                if makes[member] == 1:
                    local.add(suspects, member)
                touched += 1
            _lift(ranking, variable)
        elif counts[m] == 1:
            _lower(ranking, holders[m])
    return touched


@inline
def _lift(ranking: Ranking, variable: int) -> None:
    ranking.levels[variable] += 1
    level = np.uint32(ranking.levels[variable])
    ranking.starts[level] -= 1
    _move(ranking, variable, ranking.starts[level])


@inline
def _lower(ranking: Ranking, variable: int) -> None:
    level = np.uint32(ranking.levels[variable])
    ranking.levels[variable] -= 1
    _move(ranking, variable, ranking.starts[level])
    ranking.starts[level] += 1


@inline
def _move(ranking: Ranking, variable: int, place: int) -> None:
    other, vacated = ranking.order[place], ranking.places[variable]
    ranking.order[vacated], ranking.places[other] = other, vacated
    ranking.order[place], ranking.places[variable] = variable, place


def precompile() -> None:
    run_briefly(partial(search, Formula.of([[1, 2]]), GsatParameters(initial=[-1, -2])))


ENGINE = Engine(
    name="gsat",
    kinds=("cnf",),
    summary="GSAT with random walk: the local search that the paper compares INN with.",
    parameters=GsatParameters,
    search=search,
    precompile=precompile,
)
