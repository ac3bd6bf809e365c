"""`auto` for a cnf on several threads or shards, which split the complete search between them."""

from collections.abc import Callable, Sequence

from solver.engines.exact.cubes.conquer import conquer
from solver.layouts.clauses import Clauses
from solver.portfolios.features import Features
from solver.portfolios.scheduler import Member, interleave
from solver.run.run import Run
from solver.run.search import Search

# A random formula's variables, times its clause length squared, up to which cubes may refute it
# within a few hours of work. That is about 470 variables for 3-SAT at the threshold.
REACH = 4_200


def suits(features: Features, run: Run) -> bool:
    size = features.variables * features.clause_length**2
    hopeless = features.looks_random and size > REACH * features.load**2
    return run.team.pool is not None and not hopeless


def search(
    clauses: Clauses,
    features: Features,
    run: Run,
    helpers: Sequence[Member],
    alone: Callable[[], Sequence[Member]],
) -> Search:
    """`helpers` are this thread's incomplete engines, and `alone` makes one thread's members."""
    cubes = conquer(clauses, run, lambda: interleave(alone()), looks_random=features.looks_random)
    return interleave([(_share(features, run), cubes), *helpers])


def _share(features: Features, run: Run) -> float:
    """The first thread leaves as much time to the local searches as one thread alone would."""
    if not features.looks_random:
        return 100
    if run.is_first:
        return 30 if features.provable else 1
    return 60 if features.provable else 20
