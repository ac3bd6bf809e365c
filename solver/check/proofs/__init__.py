"""Check an LRAT proof that a formula has no solution.

LRAT is by Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp (CADE 2017). Each step adds a
clause with hints, the numbers of the clauses that imply it, or deletes clauses. A proof holds when
every step does and one of them adds the empty clause.
"""

from solver.check.proofs.checker import Checker, check_proof
from solver.check.proofs.faults import ProofError

__all__ = ["Checker", "ProofError", "check_proof"]
