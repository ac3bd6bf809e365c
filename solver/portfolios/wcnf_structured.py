"""The plan for any MaxSAT problem: local search and CaDiCaL share each other's best solution."""

from solver.arrays import UInt8s
from solver.engines.exact import cores, swaps
from solver.engines.local import weighting
from solver.layouts.weighted import WeightedClauses
from solver.portfolios.scheduler import delayed, for_this_thread, interleave
from solver.run.run import Run
from solver.run.search import SLICE, Search

OPENING, PER_LITERAL_LOADED = 1e6, 100  # Ticks.


def search(weighted: WeightedClauses, start: UInt8s | None, run: Run, threads: int) -> Search:
    # Local search goes first: it settles easy problems before CaDiCaL could even be loaded.
    loading = OPENING + PER_LITERAL_LOADED * len(weighted.clauses.literals)
    # The shares come out nearer 6 : 2 : 1, as many short calls to CaDiCaL cost more than it counts.
    members = [
        (6.0, weighting.search(weighted, start, run)),
        (1.0, delayed(cores.search(weighted, run), loading)),
        (0.5, delayed(swaps.search(weighted, run), SLICE + 3 * loading)),
    ]
    # Spare threads all search locally, since each CaDiCaL is a process with its own copy.
    spare = run.thread >= len(members)
    yield from interleave(members[:1] if spare else for_this_thread(members, run, threads))
