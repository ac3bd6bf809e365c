"""`gsat`: GSAT with random walk (Selman, Kautz and Cohen), the paper's local search.

Each flip is either the one that gains the most satisfied clauses, or one of the variables of
the broken clauses, all equally likely. (Drawing a clause first leaves a third more formulas
unsolved than the paper does.) Gains are kept up to date and in order, so no flip scans them.
"""

from functools import partial
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field

from solver.arrays import Int64s, Number, UInt8s, UInt32s
from solver.engines.engine import Engine, run_briefly
from solver.engines.local.ranking import Ranking, lift, lower
from solver.engines.local.true_counts import (
    TrueCounts,
    count,
    count_breaks,
    critical,
    gain,
    lose,
    new_true_counts,
)
from solver.engines.local.walk.walker import BEST, SWEEPS, Walker, note_step
from solver.engines.tries import TriesParameters
from solver.kernels import index_set, random
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import (
    Clauses,
    Occurrences,
    clauses_with,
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
        0.5,
        ge=0,
        le=1,
        description="The probability that a step flips a random variable of a broken clause, "
        "instead of the variable that helps most.",
    )
    flips_per_variable: int = Field(
        200,
        ge=1,
        le=10**9,
        description="A try ends after this number of flips times the number of variables.",
    )


class Landscape(NamedTuple):
    clauses: Clauses
    occurrences: Occurrences
    true_counts: TrueCounts
    broken: Int64s  # A one-element array that holds the number of broken clauses.
    makes: UInt32s  # For each variable, the number of broken clauses that it is in.
    suspects: IndexSet  # The variables that are in some broken clause.
    ranking: Ranking

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses, occurrences: Occurrences) -> Self:
        true_counts = new_true_counts(clauses, values)
        in_broken = clauses.literals[np.repeat(true_counts == 0, np.diff(clauses.starts))]
        makes = np.bincount(in_broken >> 1, minlength=clauses.variables).astype(np.uint32)
        breaks = count_breaks(true_counts, clauses.variables)
        gains = makes.view(np.int32) - breaks.view(np.int32)
        # Half way through its flip, a variable counts the clauses of both its signs as losses.
        ranking = Ranking.of(gains, 2 * int(occurrences.lengths.max(initial=0)))
        broken, suspects = np.array([np.count_nonzero(true_counts == 0)]), IndexSet.where(makes > 0)
        return cls(clauses, occurrences, true_counts, broken, makes, suspects, ranking)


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
            max_flips = min(left, walker.max_flips)
            flips, ticks = _flip_many(
                landscape, walker, parameters.walk_probability, max_flips, SLICE
            )
            left -= flips
            run.offer("gsat", walker.trail.best, walker.tally[BEST])
            run.record("gsat", walker.rows[: walker.tally[SWEEPS]])
            walker.tally[SWEEPS] = 0
            run.fraction = (done + 1 - left / allowed) / len(tries)
            yield ticks
        if not landscape.broken[0]:
            break
    run.fraction = 1.0
    return None


@kernel
def _flip_many(
    landscape: Landscape, walker: Walker, walk_probability: float, max_flips: int, budget: float
) -> tuple[int, float]:
    """Returns how many flips were made, and their ticks."""
    broken, ranking = landscape.broken, landscape.ranking
    flips, ticks = 0, 0.0
    while flips < max_flips and ticks < budget and broken[0]:
        if random.uniform(walker.state) < walk_probability:
            variable = index_set.draw(landscape.suspects, walker.state)
        else:
            best = ranking.order[ranking.starts[ranking.levels[ranking.order[-1]]] :]
            variable = best[random.below(walker.state, len(best))]
        ticks += 30 + 4 * _make_true(landscape, np.uint64(2 * variable + walker.values[variable]))
        note_step(walker, variable, broken[0])
        flips += 1
    return flips, ticks


@inline
def _make_true(landscape: Landscape, literal: Number) -> int:
    """Bring counts and gains up to date for a flip. Returns how many things that touched."""
    clauses, occurrences, true_counts, broken, makes, suspects, ranking = landscape
    variable = literal >> ONE
    gaining, losing = clauses_with(occurrences, literal), clauses_with(occurrences, literal ^ ONE)
    touched = len(gaining) + len(losing)
    for m in gaining:
        others = gain(true_counts, m, variable)
        if others == 0:
            broken[0] -= 1
            for each in literals_of(clauses, m):
                member = each >> ONE
                lower(ranking, member)
                makes[member] -= 1
                if makes[member] == 0:
                    index_set.remove(suspects, member)
                touched += 1
            lower(ranking, variable)
        elif count(others) == 1:
            lift(ranking, critical(others))
    for m in losing:
        others = lose(true_counts, m, variable)
        if others == 0:
            broken[0] += 1
            for each in literals_of(clauses, m):
                member = each >> ONE
                lift(ranking, member)
                makes[member] += 1
                if makes[member] == 1:
                    index_set.add(suspects, member)
                touched += 1
            lift(ranking, variable)
        elif count(others) == 1:
            lower(ranking, critical(others))
    return touched


def precompile() -> None:
    run_briefly(partial(search, Formula.of([[1, 2]]), GsatParameters(initial=[-1, -2])))


ENGINE = Engine(
    name="gsat",
    kinds=("cnf",),
    summary="GSAT with random walk, a local search that flips one variable at a time. The paper "
    "compares INN with it.",
    parameters=GsatParameters,
    search=search,
    precompile=precompile,
)
