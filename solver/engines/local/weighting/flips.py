"""One try of the clause-weighting local search.

It flips the best of a sample of the variables that gain. Where none gains, it raises the penalties
of the broken hard clauses (or of soft ones, if none is broken) and mends a random broken clause.
The ideas are those of NuWLS (Chu, Cai and Luo, 2023) and SPB-MaxSAT (Zheng and others, 2024).
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, Records, UInt8s, UInt32s, UInt64s
from solver.engines.local.trail import Trail, keep_as_best, note_flip
from solver.engines.local.weighting.gains import Landscape, flip, penalise, unsigned, variable_of
from solver.kernels import random
from solver.kernels.index_set import draw
from solver.kernels.jit import inline, kernel
from solver.layouts.clauses import Occurrences, literals_of
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.score import Score
from solver.problems.trace import ABSENT

UNIT = 2**20  # A hard clause's first penalty and its step, and an average soft clause's share.
SAMPLE = 50  # Within the 25 to 100 of the papers. Results here barely depend on it.
TICKS_PER_FLIP, TICKS_PER_VISIT = 80, 6  # Measured on random and structured problems.
NONE = -1

TALLY = np.dtype(
    [(name, np.int64) for name in ("flips", "minima", "improved_at", "best", "best_cost")]
)


class Style(NamedTuple):
    """How a try treats soft clauses. Penalties are in multiples of a clause's share."""

    power: float = 1.0  # A share goes as the weight to this power. Below 1, light clauses gain.
    first: float = 0.0
    step: float = 0.0
    ceiling: float = 1e9
    only_broken: bool = False  # Otherwise all rise together, and so keep their proportions.
    memory: int = 2**62  # After this many local minima, penalties go halfway back to the first.
    tenure: int = 1  # A flipped variable rests for between this many flips and twice as many.


class State(NamedTuple):
    landscape: Landscape
    style: Style
    shares: Int64s  # The unit of each soft clause's penalty. Their mean is UNIT.
    first_penalties: Int64s
    soft: UInt32s
    flipped_at: Int64s
    trail: Trail
    random: UInt64s
    tally: Records  # One TALLY.

    @property
    def best(self) -> Score:
        return Score(*self.tally[["best", "best_cost"]].item())

    @classmethod
    def at(
        cls,
        weighted: WeightedClauses,
        occurrences: Occurrences,
        values: UInt8s,
        style: Style,
        rng: np.random.Generator,
    ) -> Self:
        hard = weighted.weights == HARD
        soft = np.flatnonzero(~hard).astype(np.uint32)
        sizes = np.abs(weighted.weights) ** style.power
        shares = np.ceil(UNIT * sizes / (sizes[soft].mean() if len(soft) else 1)).astype(np.int64)
        penalties = np.where(hard, UNIT, style.first * shares).astype(np.int64)
        landscape = Landscape.at(weighted, occurrences, values, penalties)
        return cls(
            landscape,
            style,
            shares,
            penalties,
            soft,
            flipped_at=np.full(len(values), -(2**62), np.int64),
            trail=Trail.at(values),
            random=random.new_state(rng),
            tally=np.array([(0, 0, 0, landscape.broken_hard.size[0], landscape.cost[0])], TALLY),
        )


@kernel
def advance(state: State, rows: Records, budget: float) -> tuple[int, int]:
    """Flip until `budget` is spent or `rows` is full. Returns the sweeps ended, and their ticks."""
    landscape, tally = state.landscape, state.tally[0]
    sweeps = ticks = 0
    left_in_sweep = len(landscape.values) - tally["flips"] % max(1, len(landscape.values))
    while ticks < budget and sweeps < len(rows):
        if landscape.broken_hard.size[0] + landscape.broken_soft.size[0] == 0:
            _fill_row(rows[sweeps], state)
            return sweeps + 1, ticks
        tenure = state.style.tenure
        rested = tally["flips"] - tenure - np.int64(random.below(state.random, tenure + 1))
        visits = min(landscape.gainful.size[0], SAMPLE)
        variable = _pick_gainful(state, rested)
        if variable == NONE:
            visits += _raise_penalties(state)
            variable = _pick_mending(state, rested)
        visits += flip(landscape, unsigned(variable))
        ticks += TICKS_PER_FLIP + TICKS_PER_VISIT * visits

        note_flip(state.trail, variable)
        state.flipped_at[variable] = tally["flips"]
        tally["flips"] += 1
        if (landscape.broken_hard.size[0], landscape.cost[0]) < (tally["best"], tally["best_cost"]):
            tally["best"], tally["best_cost"] = landscape.broken_hard.size[0], landscape.cost[0]
            tally["improved_at"] = tally["flips"]
            keep_as_best(state.trail, landscape.values)
        left_in_sweep -= 1
        if left_in_sweep == 0:
            _fill_row(rows[sweeps], state)
            sweeps, left_in_sweep = sweeps + 1, len(landscape.values)
    return sweeps, ticks


@inline
def _pick_gainful(state: State, rested: int) -> int:
    gainful, chosen = state.landscape.gainful, NONE
    if gainful.size[0] <= SAMPLE:
        for variable in gainful.members[: gainful.size[0]]:
            chosen = _better(state, chosen, variable, rested)
    else:
        for _ in range(SAMPLE):
            chosen = _better(state, chosen, draw(gainful, state.random), rested)
    return chosen


@inline
def _pick_mending(state: State, rested: int) -> int:
    landscape, chosen = state.landscape, NONE
    broken = landscape.broken_hard if landscape.broken_hard.size[0] else landscape.broken_soft
    literals = literals_of(landscape.clauses, draw(broken, state.random))
    for literal in literals:
        chosen = _better(state, chosen, variable_of(literal), rested)
    if chosen == NONE:
        chosen = variable_of(literals[random.below(state.random, len(literals))])
    return chosen


@inline
def _better(state: State, chosen: int, rival: int, rested: int) -> int:
    """The one that gains more, then the one left alone for longer, among those that have rested."""
    gains, flipped_at = state.landscape.gains, state.flipped_at
    if flipped_at[rival] >= rested:
        return chosen
    if chosen == NONE:
        return rival
    leader = unsigned(chosen)
    wins = (gains[rival], flipped_at[leader]) > (gains[leader], flipped_at[rival])
    return rival if wins else chosen


@inline
def _raise_penalties(state: State) -> int:
    """Make a local minimum less attractive. Returns the number of clauses visited."""
    landscape, style, shares = state.landscape, state.style, state.shares
    hard, soft = landscape.broken_hard, landscape.broken_soft
    visits: int = hard.size[0]
    for m in hard.members[: hard.size[0]]:
        penalise(landscape, m, UNIT)
    if visits == 0 and style.step:
        raised = soft.members[: soft.size[0]] if style.only_broken else state.soft
        for m in raised:
            if landscape.penalties[m] < style.ceiling * shares[m]:
                penalise(landscape, m, int(style.step * shares[m]) + 1)
        visits += len(raised)
    state.tally[0]["minima"] += 1
    if state.tally[0]["minima"] == style.memory:
        state.tally[0]["minima"] = 0
        for m in range(unsigned(len(shares))):
            penalise(landscape, m, (state.first_penalties[m] - landscape.penalties[m]) // 2)
        visits += len(shares)
    return visits


@inline
def _fill_row(row: np.void, state: State) -> None:
    tally = state.tally[0]
    row["unsatisfied"], row["cost"] = state.landscape.broken_hard.size[0], state.landscape.cost[0]
    row["best"] = tally["best"]
    row["best_cost"] = ABSENT if tally["best"] else tally["best_cost"]
