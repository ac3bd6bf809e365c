"""Plan each line as a whole, and let prices bring the lines to agree.

Where most rules speak of one line, such as one nurse's days, `automata` turns its short rules into
a graph of all that they allow. `planning` finds the cheapest path that also keeps its long rules.
In `market`, the rows that cross the lines have prices, which rise while those rows are missed.
"""

from solver.engines.local.model.plans.market import Market, cool
from solver.engines.local.model.plans.opening import open_market

__all__ = ["Market", "cool", "open_market"]
