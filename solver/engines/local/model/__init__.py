"""A local search on the model itself.

`state` keeps an assignment and what follows from it, as `layout` has arranged. `routes` and
`schedules` keep a `circuit` and the resources true by construction. Two policies drive the state:
`weighting` reaches a solution, and `annealing` improves it with the moves of `moves`. `plans`
replaces whole lines of variables at once. `rounds` shares the time between them.
"""

from solver.engines.local.model.engine import ENGINE, doubt, precompile
from solver.engines.local.model.rounds import Rounds
from solver.engines.local.model.searches import LocalSearch, mend

__all__ = ["ENGINE", "LocalSearch", "Rounds", "doubt", "mend", "precompile"]
