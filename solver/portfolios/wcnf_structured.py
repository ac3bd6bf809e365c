"""The plan for any MaxSAT problem: local search and SAT solvers share their best solution."""

from contextlib import closing

import numpy as np

from solver.arrays import UInt8s
from solver.engines.exact import cores, swaps
from solver.engines.exact.cpsat import maxsat as cpsat
from solver.engines.local import weighting
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.boosts import while_closing, while_leading
from solver.portfolios.scheduler import delayed, for_this_thread, interleave
from solver.problems import HARD
from solver.run.run import Run
from solver.run.search import SLICE, Search

OPENING, PER_LITERAL_LOADED = 1e6, 100  # Ticks.
CPSAT_DELAY = 2e8  # Ticks. CP-SAT cannot be paused, so easy problems are settled first.
SMALL_GAP = 2  # In median weights. So near the cost, a bound is worth the time even if it is stuck.
# The ticks that cores get at a high share in any case. Most proofs that come need the fewer. But
# where some weights are many times the median, the heaviest-first models of cores are the best.
TRIAL, STEEP_TRIAL, STEEP = 6e8, 5e9, 20


def search(weighted: WeightedClauses, start: UInt8s | None, run: Run, threads: int) -> Search:
    # Local search goes first: it settles easy problems before a solver could even be loaded.
    loading = OPENING + PER_LITERAL_LOADED * len(weighted.clauses.literals)
    # Where a solver holds the best solution, flips are getting nowhere.
    by_solvers = "cdcl", cores.NAME, swaps.NAME, cpsat.NAME
    improving = while_leading(_improve(weighted, run), run.findings, by_solvers)
    members = [
        (6.0, weighting.search(weighted, start, run)),
        (1.0, delayed(_prove(weighted, run), loading)),
        (1.2, delayed(improving, SLICE + 3 * loading)),
    ]
    # Spare threads all search locally, since each solver is a process with its own copy.
    spare = run.thread >= len(members)
    yield from interleave(members[:1] if spare else for_this_thread(members, run, threads))


def _prove(weighted: WeightedClauses, run: Run) -> Search:
    soft = weighted.weights[weighted.weights != HARD]
    median = float(np.median(soft)) if len(soft) else 0.0
    trial = STEEP_TRIAL if soft.max(initial=0) > STEEP * median else TRIAL
    return while_closing(cores.search(weighted, run), run.findings, SMALL_GAP * median, trial)


def _improve(weighted: WeightedClauses, run: Run) -> Search:
    """Swaps find a first solution if need be. CP-SAT joins them where there are hard clauses."""
    with closing(swaps.search(weighted, run)) as swapping:
        if (weighted.weights == HARD).any() and cpsat.suits(weighted):
            for ticks in swapping:
                yield ticks
                if run.findings.best_cost is not None:
                    by_cpsat = delayed(cpsat.search(weighted, run), CPSAT_DELAY)
                    yield from interleave([(1.0, swapping), (1.0, by_cpsat)])
        else:
            yield from swapping
