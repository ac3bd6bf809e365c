"""A local search on the model itself.

`state` keeps an assignment and what follows from it, as `layout` has arranged. `routes` and
`schedules` keep a `circuit` and the resources true by construction. Two policies drive the state:
`weighting` reaches a solution, and `annealing` improves it with the moves of `moves`.
"""

from solver.engines.local.model.searches import (
    ENGINE,
    NAMES,
    LocalSearch,
    by_clock,
    doubt,
    heat_for,
    mend,
    precompile,
)

__all__ = ["ENGINE", "NAMES", "LocalSearch", "by_clock", "doubt", "heat_for", "mend", "precompile"]
