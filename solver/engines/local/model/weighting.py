"""Constraint weighting, which is quick to reach a solution.

Sample changes that mend a broken row or lower the cost, and make the one that gains most. Where
none gains, raise the weights of the broken rows or, if there are none, of the cost, and make the
least harmful change. The ideas are those of NuPBO (Chu and others, 2023) and Local-MIP (Lin, Zou
and Cai, 2024).
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Int64s, Records
from solver.engines.local.model.aiming import aim, shortfall, step_for, trace
from solver.engines.local.model.layout import World, complete, conclude
from solver.engines.local.model.state import DECIDED, below, set_variable
from solver.kernels import index_set
from solver.kernels.jit import kernel, signed, subroutine
from solver.kernels.references import refer
from solver.problems.nodes import NONE

CLOCK = np.dtype(
    [(name, "i8") for name in ("steps", "trials", "rested")]
    + [("pressure", "f8"), ("gain", "f8"), ("variable", "i8"), ("index", "i8")]  # The best change.
)


class Style(NamedTuple):
    rows: int = 2  # How many broken rows a step looks at.
    mends: int = 20  # How many changes it tries for each.
    savings: int = 10  # How many changes it tries that lower the cost.
    tenure: int = 3  # A changed variable rests for between this many steps and twice as many.
    push: float = 1.0  # How fast the cost's weight rises, beside a row's.


@kernel
def descend(world: World, style: Style, clocks: Records, changed_at: Int64s, visits: int) -> None:
    w, clock = refer(world), clocks[0]
    s, objective = w.s, len(w.s.flat.weights) - 1
    visits += s.tally[0]["visits"]
    while s.tally[0]["visits"] < visits and (s.tally[0]["best"] or s.tally[0]["best_cost"]):
        s.tally[0]["visits"] += 40
        clock["steps"] += 1
        clock["rested"] = clock["steps"] - style.tenure - below(s, style.tenure + 1)
        clock["variable"], clock["gain"], broken = NONE, -np.inf, s.broken.size[0]
        for _ in range(min(style.rows, broken)):
            _try_row(w, clock, changed_at, signed(index_set.draw(s.broken, s.random)), style.mends)
        variable, index = clock["variable"], clock["index"]
        for _ in range(style.savings + style.mends * (not broken) if clock["pressure"] else 0):
            priced = min(
                s.flat.terms.starts[objective + 1] - s.flat.terms.starts[objective],
                len(changed_at) // 4 + 1,
            )
            is_row = below(s, s.unmet.size[0] + priced) < s.unmet.size[0]
            row = signed(index_set.draw(s.unmet, s.random)) if is_row else objective
            _try(w, clock, changed_at, aim(s, row, shortfall(s, row)))
        if clock["gain"] > 1e-9 or not broken:
            variable, index = clock["variable"], clock["index"]
        if clock["gain"] <= 1e-9:
            for row in s.broken.members[:broken]:
                s.sums[row]["weight"] += w.units[row]
            s.tally[0]["visits"] += broken
            clock["pressure"] += (not broken) * style.push * w.units[objective]
        if variable != NONE:
            set_variable(s, variable, index)
            complete(w)
            conclude(w, not s.tally[0]["is_void"])
            changed_at[variable] = clock["steps"]


@subroutine
def _try_row(w: World, clock: Records, changed_at: Int64s, row: int, trials: int) -> None:
    """Try the terms that can mend a row, in turn from a random one."""
    s, flat = w.s, w.s.flat
    if row >= len(flat.weights):
        return
    first, end = signed(flat.terms.starts[row]), signed(flat.terms.starts[row + 1])
    at, amount, enough = first + below(s, end - first), shortfall(s, row), clock["trials"] + trials
    for _ in range(end - first):
        s.tally[0]["visits"] += 1
        step, column = step_for(s, at, amount), signed(flat.terms.items[at])
        # There are many ways to leave a value, or to change an operation.
        variable = flat.variable_of[column]
        ways = (
            4
            if variable == NONE
            else flat.sizes[variable] - 1
            if step < 0 and variable != column
            else 1
        )
        for _ in range(min(ways, trials) if step else 0):
            _try(w, clock, changed_at, trace(s, column, step))
        if clock["trials"] >= enough:
            return
        at = at + 1 if at + 1 < end else first


@subroutine
def _try(w: World, clock: Records, changed_at: Int64s, change: tuple[int, int]) -> None:
    """Keep the change that gains more, then the one of the variable left alone for longer."""
    s, tally, (variable, index) = w.s, w.s.tally[0], change
    if variable == NONE or s.roles[variable] != DECIDED or changed_at[variable] >= clock["rested"]:
        return
    set_variable(s, variable, index)
    complete(w)
    gain = clock["pressure"] * (tally["kept_cost"] - tally["cost"]) - tally["penalty"]
    conclude(w, False)
    clock["trials"] += 1
    is_older = changed_at[variable] < changed_at[clock["variable"]]
    if gain > clock["gain"] or (gain == clock["gain"] and is_older):
        clock["gain"], clock["variable"], clock["index"] = gain, variable, index
