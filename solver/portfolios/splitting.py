"""`auto` for a cnf on several threads or shards, which split the complete search between them."""

from solver.portfolios.features import Features
from solver.run.run import Run

# A random formula's variables, times its clause length squared, up to which cubes may refute it
# within a few hours of work. That is about 470 variables for 3-SAT at the threshold.
REACH = 4_200


def suits(features: Features, run: Run) -> bool:
    size = features.variables * features.clause_length**2
    hopeless = features.looks_random and size > REACH * features.load**2
    return run.team.pool is not None and not hopeless


def share(features: Features, run: Run) -> float:
    """The cubes' on a random formula. The first thread walks as much as one alone would."""
    if run.is_first:
        return 30 if features.provable else 1
    return 60 if features.provable else 20
