"""Clause-weighting local search, for MaxSAT and for structured formulas.

`gains` keeps what each flip would gain, `flips` makes one try, and `tournament` schedules tries.
"""

from solver.engines.local.weighting.tournament import NAME, search

__all__ = ["NAME", "search"]
