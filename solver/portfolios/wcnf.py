"""`auto` for MaxSAT: searches that share the time and each other's best solution."""

from functools import partial
from itertools import count

import numpy as np

from solver.engines.annealing import binary
from solver.engines.annealing.binary import AnnParameters, InnParameters, anneal, wire_weighted
from solver.engines.engine import Engine, run_briefly
from solver.engines.exact import cores, swaps
from solver.engines.local import weighting
from solver.layouts.clauses import normalise
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.scheduler import delayed, for_this_thread, interleave
from solver.problems import HARD, Formula, WeightedFormula
from solver.problems.parameters import FormulaParameters
from solver.reductions.renumbering import renumbered
from solver.run.run import Run
from solver.run.search import SLICE, Search, limited

OPENING, PER_LITERAL_LOADED = 1e6, 100  # Ticks.


def search(problem: WeightedFormula, parameters: FormulaParameters, run: Run) -> Search:
    weighted = WeightedClauses.of(problem)
    if weighted.floor.unsatisfied:
        run.refute("auto")
        return
    run.bound("auto", weighted.floor.cost)
    start = parameters.start(problem.variables, run.rng) if parameters.initial else None
    # Local search goes first: it settles easy problems before CaDiCaL could even be loaded.
    loading = OPENING + PER_LITERAL_LOADED * len(weighted.clauses.literals)
    # The shares come out nearer 6 : 2 : 1, as many short calls to CaDiCaL cost more than it counts.
    members = [
        (6.0, weighting.search(weighted, start, run)),
        (1.0, delayed(cores.search(weighted, run), loading)),
        (0.5, delayed(swaps.search(weighted, run), SLICE + 3 * loading)),
    ]
    if suits(weighted):
        members.insert(2, (4.0, delayed(_annealed_starts(problem, weighted, run), SLICE + loading)))
    # Spare threads all search locally, since each CaDiCaL is a process with its own copy.
    spare = run.thread >= len(members)
    yield from interleave(
        members[:1] if spare else for_this_thread(members, run, parameters.threads)
    )


def precompile() -> None:
    weighted = WeightedClauses.of(WeightedFormula(Formula.of([[1]]), np.ones(1, np.int64)))
    run_briefly(partial(weighting.search, weighted, None))
    binary.precompile()


ENGINE = Engine(
    name="auto",
    kinds=("wcnf",),
    summary="Clause-weighting local search, with CaDiCaL to satisfy the hard clauses, improve "
    "solutions and prove the optimum. Gives the cheapest assignment found in the time.",
    parameters=FormulaParameters,
    search=renumbered(search),
    precompile=precompile,
    complete=True,
)


MIN_VARIABLES = 1000  # With fewer, local search did as well alone.
FIRST_COOLING = 0.95
PER_LITERAL_POLISHED = 1500  # Ticks: about what the first anneal takes.


def suits(weighted: WeightedClauses) -> bool:
    mostly_soft = 2 * np.count_nonzero(weighted.weights == HARD) < len(weighted.weights)
    return bool(mostly_soft) and weighted.clauses.variables >= MIN_VARIABLES


def _annealed_starts(problem: WeightedFormula, weighted: WeightedClauses, run: Run) -> Search:
    network = wire_weighted(problem, normalise(problem.formula))
    run = run.unscheduled()
    for slowness in count(1):
        for method in (AnnParameters, InnParameters):
            schedule = method(cooling=FIRST_COOLING ** (1 / slowness))
            start = yield from anneal(network, schedule, run, range(1))
            budget = PER_LITERAL_POLISHED * len(weighted.clauses.literals) * slowness
            yield from limited(weighting.search(weighted, start, run), budget)
