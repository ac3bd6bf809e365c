"""One try of the constraint-weighting search.

Sample changes that mend a broken row or lower the cost, and make the one that gains most. Where
none gains, raise the penalties of the broken rows or, if there are none, of the cost, and make the
least harmful change. The ideas are those of NuPBO (Chu and others, 2023) and Local-MIP (Lin, Zou
and Cai, 2024).
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, Number, Records, Values
from solver.engines.local.sums.moves import shortfall, step_for, trace_back, value_for
from solver.engines.local.sums.state import State, assign, cost_of, gain_of
from solver.engines.local.trail import Trail, keep_as_best, note_flip
from solver.kernels import index_set, random
from solver.kernels.jit import inline, kernel, signed, subroutine
from solver.layouts.flat import NONE, Flat
from solver.problems.trace import ABSENT

PER_STEP, PER_TRIAL, PER_VISIT = 200, 40, 3  # Ticks.
LARGEST_STEP = 1e50  # Penalties are scaled down when their steps have grown to this.

CLOCK = np.dtype(
    [(name, "i8") for name in ("steps", "improved_at", "best", "best_cost", "trials")]
    + [("step", "f8"), ("gain", "f8"), ("variable", "i8"), ("value", "i8")]  # The best move seen.
)


class Style(NamedTuple):
    rows: int = 2  # How many broken rows a step looks at.
    mends: int = 20  # How many changes it tries for each.
    savings: int = 10  # How many changes it tries that lower the cost.
    tenure: int = 3  # A changed variable rests for between this many steps and twice as many.
    push: float = 1.0  # How fast the cost's penalty rises, beside a row's.
    growth: float = 1.0  # Each rise is this much larger than the last, so that old ones fade.


class Descent(NamedTuple):
    state: State
    style: Style
    units: Float64s  # One over the mean size of a sum's coefficients; for the cost, of its parts.
    changed_at: Int64s
    trail: Trail
    clock: Records  # One CLOCK.

    @classmethod
    def at(cls, flat: Flat, values: Values, style: Style, rng: np.random.Generator) -> Self:
        units = flat.units()
        state = State.at(flat, values, units.copy(), rng)
        clock = np.zeros(1, CLOCK)
        clock["best"], clock["step"] = state.broken.size, 1
        clock["best_cost"] = state.totals[-1] + state.tally["soft_cost"]
        changed_at = np.full(flat.variables, -(2**62), np.int64)
        return cls(state, style, units, changed_at, Trail.at(values.astype(np.int64)), clock)


@kernel
def advance(flat: Flat, descent: Descent, rows: Records, budget: float) -> tuple[int, int]:
    """Step until `budget` is spent or `rows` is full. Returns the sweeps ended, and the ticks."""
    state, clock, tally = descent.state, descent.clock[0], descent.state.tally[0]
    sweeps = ticks = 0
    while ticks < budget and sweeps < len(rows):
        finished = state.broken.size[0] + state.costly.size[0] == 0
        if not finished:
            tally["visits"] = clock["trials"] = 0
            _step(flat, descent)
            ticks += PER_STEP + PER_TRIAL * clock["trials"] + PER_VISIT * tally["visits"]
        if finished or clock["steps"] % len(descent.changed_at) == 0:
            row = rows[sweeps]
            row["unsatisfied"], row["cost"] = state.broken.size[0], cost_of(state)
            row["best"] = clock["best"]
            row["best_cost"] = ABSENT if clock["best"] else clock["best_cost"]
            sweeps += 1
        if finished:
            break
    return sweeps, ticks


@inline
def _step(flat: Flat, descent: Descent) -> None:
    state, style, clock = descent.state, descent.style, descent.clock[0]
    clock["steps"] += 1
    rested = clock["steps"] - style.tenure - signed(random.below(state.random, style.tenure + 1))
    clock["variable"], clock["gain"] = NONE, -np.inf
    for _ in range(min(style.rows, state.broken.size[0])):
        row = signed(index_set.draw(state.broken, state.random))
        _try_row(flat, descent, row, style.mends, rested)
    mend = clock["variable"], clock["value"]
    savings = style.savings if state.broken.size[0] else style.savings + style.mends
    for _ in range(min(savings, 2 * state.costly.size[0]) if state.tally[0]["pressure"] else 0):
        costly = signed(index_set.draw(state.costly, state.random))
        if costly < len(state.columns):
            _try(flat, descent, costly, -np.sign(state.prices[costly]), rested)
        else:
            _try_row(flat, descent, costly - len(state.columns), signed(2), rested)

    variable, value = clock["variable"], clock["value"]
    if clock["gain"] <= 1e-9 * clock["step"]:
        if state.broken.size[0]:
            variable, value = mend
        _raise_penalties(descent)
    if variable != NONE:
        assign(flat, state, np.uint32(variable), value, np.bool_(True))
        descent.changed_at[variable] = clock["steps"]
        note_flip(descent.trail, variable)
        if (state.broken.size[0], cost_of(state)) < (clock["best"], clock["best_cost"]):
            clock["best"], clock["best_cost"] = state.broken.size[0], cost_of(state)
            clock["improved_at"] = clock["steps"]
            keep_as_best(descent.trail, state.columns[: len(descent.changed_at)])


@subroutine
def _try_row(flat: Flat, descent: Descent, row: int, trials: int, rested: int) -> None:
    """Try the terms that can mend a row, in turn from a random one."""
    state, clock = descent.state, descent.clock[0]
    first, end = signed(flat.terms.starts[row]), signed(flat.terms.starts[row + 1])
    at = first + signed(random.below(state.random, end - first))
    amount, enough = shortfall(flat, state, row), clock["trials"] + trials
    for _ in range(end - first):
        state.tally[0]["visits"] += 1
        step = step_for(flat, state, at, amount)
        if step:
            column = signed(flat.terms.items[at])
            variable = flat.variable_of[column]
            # To leave a value, a variable has all its other values to choose from.
            leaving = step < 0 and variable != column and variable != NONE
            for _ in range(min(flat.sizes[variable] - 1, trials) if leaving else 1):
                _try(flat, descent, column, step, rested)
            if clock["trials"] >= enough:
                return
        at = at + 1 if at + 1 < end else first


@subroutine
def _try(flat: Flat, descent: Descent, column: int, step: int, rested: int) -> None:
    """Keep the change that gains more, then the one of the variable left alone for longer."""
    state, clock, changed_at = descent.state, descent.clock[0], descent.changed_at
    if flat.variable_of[column] == NONE:
        column, step = trace_back(flat, state, column, step)
    if column == NONE or changed_at[flat.variable_of[column]] >= rested:
        return
    variable: Number = np.uint32(flat.variable_of[column])
    value = value_for(flat, state, column, step)
    gain = gain_of(flat, state, variable, value)
    clock["trials"] += 1
    if gain > clock["gain"] or (
        gain == clock["gain"] and changed_at[variable] < changed_at[clock["variable"]]
    ):
        clock["gain"], clock["variable"], clock["value"] = gain, variable, value


@inline
def _raise_penalties(descent: Descent) -> None:
    state, clock, tally = descent.state, descent.clock[0], descent.state.tally[0]
    for row in state.broken.members[: state.broken.size[0]]:
        state.penalties[row] += clock["step"] * descent.units[row]
    tally["visits"] += state.broken.size[0]
    if state.broken.size[0] == 0:
        tally["pressure"] += clock["step"] * descent.style.push * descent.units[-1]
    clock["step"] *= descent.style.growth
    if clock["step"] > LARGEST_STEP:
        for row in range(len(state.penalties)):
            state.penalties[row] /= clock["step"]
        tally["pressure"] /= clock["step"]
        clock["step"] = 1
