"""Proofs on their way from an engine to a user. `solver.check.proofs` says whether they hold."""
