"""The plan for any MaxSAT problem: local search and SAT solvers share their best solution."""

from contextlib import closing
from functools import partial

from solver.arrays import UInt8s
from solver.engines.exact import cores, swaps
from solver.engines.exact.cpsat import maxsat as cpsat
from solver.engines.local import weighting
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.scheduler import Reward, delayed, for_this_thread, interleave, switched_on
from solver.portfolios.techniques import uses
from solver.problems import HARD
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.search import SLICE, Search

OPENING, PER_LITERAL_LOADED = 1e6, 100  # Ticks.
CPSAT_DELAY = 2e8  # Ticks. CP-SAT cannot be paused, so easy problems are settled first.
TRIAL = 6e8  # Ticks. Most proofs that come at all need no more.


def search(weighted: WeightedClauses, start: UInt8s | None, run: Run, threads: int) -> Search:
    # Local search goes first: it settles easy problems before a solver could even be loaded.
    loading = OPENING + PER_LITERAL_LOADED * len(weighted.clauses.literals)
    proving = delayed(cores.search(weighted, run), loading)
    improving = delayed(_improve(weighted, run), SLICE + 3 * loading)
    leading = Reward(run.findings, 6, TRIAL, partial(_weighting_leads, run.findings))
    members = switched_on(
        {
            "wcnf.weights": (1.0, weighting.search(weighted, start, run), leading),
            "wcnf.cores": (1.0, proving, Reward(run.findings, trial=TRIAL)),
            "wcnf.swaps": (1.2, improving, Reward(run.findings, trial=SLICE)),
        }
    )
    # Spare threads all search locally, since each solver is a process with its own copy.
    spare = run.thread >= len(members)
    yield from interleave(members[:1] if spare else for_this_thread(members, run, threads))


def _weighting_leads(findings: Findings) -> bool:
    return findings.best is not None and findings.best.engine == weighting.NAME


def _improve(weighted: WeightedClauses, run: Run) -> Search:
    """Swaps find a first solution if need be. CP-SAT joins them where there are hard clauses."""
    with closing(swaps.search(weighted, run)) as swapping:
        if (weighted.weights == HARD).any() and cpsat.suits(weighted) and uses("wcnf.cpsat"):
            for ticks in swapping:
                yield ticks
                if run.findings.best_cost is not None:
                    by_cpsat = delayed(cpsat.search(weighted, run), CPSAT_DELAY)
                    yield from interleave([(1.0, swapping), (1.0, by_cpsat)])
        else:
            yield from swapping
