"""A constraint-weighting local search on the sums of a flat model.

`state` keeps the totals, `moves` proposes changes, `descent` makes them, and `tries` restarts it.
"""

from solver.engines.local.sums.tries import mend, search

__all__ = ["mend", "search"]
