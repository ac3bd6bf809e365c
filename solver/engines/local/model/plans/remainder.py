"""What neither the graphs nor the limits hold, such as a condition on several lines at once.

It is kept up in a state of its own. A letter's price for it is what that one change would cost,
which is exact for a rule that has one variable of each line.
"""

import numpy as np

from solver.arrays import Flags
from solver.engines.local.model.operations import settle
from solver.engines.local.model.state import FREE, HARD_ROW, SOFT_ROW, State, set_variable, undo
from solver.kernels.index_set import IndexSet
from solver.kernels.jit import inline, subroutine
from solver.kernels.lists import owners_of, starts_of
from solver.model.builder import copied
from solver.problems.nodes import NONE


def remainder_of(s: State, is_left: Flags, is_priced: Flags) -> State:
    """A copy of the state with only these sums, the prices of these columns, and what they need."""
    columns, rows, sums = owners_of(s.use_starts), s.uses["sum"], copied(s.sums)
    is_objective = rows == s.flat.objective
    is_kept, is_needed = is_left.copy(), np.zeros(len(s.columns) + 2, bool)
    priced = np.flatnonzero(is_objective & np.pad(is_priced, (0, len(s.columns)))[columns])
    is_needed[columns[priced]] = True
    while True:
        is_kept |= is_needed[sums["owner"]]
        is_used = is_kept[rows]
        if is_needed[columns[is_used]].all():
            break
        is_needed[columns[is_used]] = True
    is_used[priced] = True

    sums["kind"][~is_left], sums["price"][~is_left], sums["weight"] = FREE, 0, 0
    sums["is_listed"] &= is_left
    distances = np.maximum(sums["least"] - sums["total"], sums["total"] - sums["most"])
    tally, sums["price"][s.flat.objective] = np.zeros_like(s.tally), 1
    tally["cost"] = tally["kept_cost"] = (
        distances.clip(0, sums["cap"])[is_left] @ sums["price"][is_left]
        + s.columns[columns[priced]] @ s.uses["coefficient"][priced]
    )
    broken, unmet = ((sums["is_listed"] != 0) & (sums["kind"] == x) for x in (HARD_ROW, SOFT_ROW))
    return s._replace(
        use_starts=starts_of(np.bincount(columns[is_used], minlength=len(s.columns))),
        uses=s.uses[is_used],
        columns=s.columns.copy(),
        sums=sums,
        broken=IndexSet.where(broken),
        unmet=IndexSet.where(unmet),
        tally=tally,
    )


@inline
def bears_on(s: State, variable: int) -> bool:
    first = s.flat.indicators[variable]
    has_values = (
        first != NONE and s.use_starts[first] < s.use_starts[first + s.flat.sizes[variable]]
    )
    return bool(has_values or s.use_starts[variable] < s.use_starts[variable + 1])


@subroutine
def price_of(s: State, variable: int, index: int) -> float:
    set_variable(s, variable, index)
    settle(s)
    price = s.tally[0]["cost"] - s.tally[0]["kept_cost"] + s.tally[0]["penalty"]
    undo(s)
    return float(price)
