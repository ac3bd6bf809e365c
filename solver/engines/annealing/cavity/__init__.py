"""`cavity`: mean-field annealing with a cavity correction, for large random MaxSAT problems.

A clause pulls on a literal with INN's term, -log(1 - p), where p is the chance that its other
literals are false. Here those chances leave out the clause's own pull, which makes the sweep a
belief propagation. `beliefs` holds the state, `sweep` updates it, and `cooling` is the schedule.
"""

from solver.engines.annealing.cavity.beliefs import LONGEST_CLAUSE, NAME, Beliefs
from solver.engines.annealing.cavity.cooling import anneal_until, freeze, precompile

__all__ = ["LONGEST_CLAUSE", "NAME", "Beliefs", "anneal_until", "freeze", "precompile"]
