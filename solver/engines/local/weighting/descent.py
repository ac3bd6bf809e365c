"""One try of the clause-weighting local search.

Flip the best of a sample of the variables that gain. Where none does, raise the penalties of the
broken hard clauses or, if there are none, of soft clauses, and mend a broken clause at random.
The ideas are those of NuWLS (Chu, Cai and Luo, 2023) and SPB-MaxSAT (Zheng and others, 2024).
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Int64s, Records, UInt8s, UInt32s, UInt64s
from solver.engines.local.trail import Trail, keep_as_best, note_flip
from solver.engines.local.weighting.gains import Scores, flip, penalise, unsigned, variable_of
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
PER_FLIP, PER_VISIT = 80, 6  # Nanoseconds, measured on random and structured problems.
NONE = -1

TALLY = np.dtype(
    [(name, np.int64) for name in ("flips", "minima", "improved_at", "best", "best_cost")]
)


class Style(NamedTuple):
    """How a try treats soft clauses. Penalties are in multiples of a clause's share."""

    power: float = 1.0  # A share goes as the weight to this power. Below 1, light clauses gain.
    first: float = 0.0
    step: float = 0.0
    most: float = 1e9
    only_broken: bool = False  # Otherwise all rise together, and so keep their proportions.
    memory: int = 2**62  # After this many local minima, penalties go halfway back to the first.
    tenure: int = 1  # A flipped variable rests for between this many flips and twice as many.


class Descent(NamedTuple):
    scores: Scores
    style: Style
    shares: Int64s  # Of soft clauses. Their mean is UNIT.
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
        scores = Scores.at(weighted, occurrences, values, penalties)
        return cls(
            scores,
            style,
            shares,
            penalties,
            soft,
            flipped_at=np.full(len(values), -(2**62), np.int64),
            trail=Trail.at(values),
            random=random.new_state(rng),
            tally=np.array([(0, 0, 0, scores.broken_hard.size[0], scores.cost[0])], TALLY),
        )


@kernel
def advance(descent: Descent, rows: Records, budget: float) -> tuple[int, int]:
    """Flip until `budget` is spent or `rows` is full. Returns the sweeps ended, and their cost."""
    scores, tally = descent.scores, descent.tally[0]
    sweeps = cost = 0
    left_in_sweep = len(scores.values) - tally["flips"] % max(1, len(scores.values))
    while cost < budget and sweeps < len(rows):
        if scores.broken_hard.size[0] + scores.broken_soft.size[0] == 0:
            _fill_row(rows[sweeps], descent)
            return sweeps + 1, cost
        tenure = descent.style.tenure
        rested = tally["flips"] - tenure - np.int64(random.below(descent.random, tenure + 1))
        visits = min(scores.gainful.size[0], SAMPLE)
        variable = _pick_gainful(descent, rested)
        if variable == NONE:
            visits += _raise_penalties(descent)
            variable = _pick_mending(descent, rested)
        visits += flip(scores, unsigned(variable))
        cost += PER_FLIP + PER_VISIT * visits

        note_flip(descent.trail, variable)
        descent.flipped_at[variable] = tally["flips"]
        tally["flips"] += 1
        if (scores.broken_hard.size[0], scores.cost[0]) < (tally["best"], tally["best_cost"]):
            tally["best"], tally["best_cost"] = scores.broken_hard.size[0], scores.cost[0]
            tally["improved_at"] = tally["flips"]
            keep_as_best(descent.trail, scores.values)
        left_in_sweep -= 1
        if left_in_sweep == 0:
            _fill_row(rows[sweeps], descent)
            sweeps, left_in_sweep = sweeps + 1, len(scores.values)
    return sweeps, cost


@inline
def _pick_gainful(descent: Descent, rested: int) -> int:
    gainful, chosen = descent.scores.gainful, NONE
    if gainful.size[0] <= SAMPLE:
        for variable in gainful.members[: gainful.size[0]]:
            chosen = _better(descent, chosen, variable, rested)
    else:
        for _ in range(SAMPLE):
            chosen = _better(descent, chosen, draw(gainful, descent.random), rested)
    return chosen


@inline
def _pick_mending(descent: Descent, rested: int) -> int:
    scores, chosen = descent.scores, NONE
    broken = scores.broken_hard if scores.broken_hard.size[0] else scores.broken_soft
    literals = literals_of(scores.clauses, draw(broken, descent.random))
    for literal in literals:
        chosen = _better(descent, chosen, variable_of(literal), rested)
    if chosen == NONE:
        chosen = variable_of(literals[random.below(descent.random, len(literals))])
    return chosen


@inline
def _better(descent: Descent, chosen: int, rival: int, rested: int) -> int:
    """The one that gains more, then the one left alone for longer, among those that have rested."""
    gains, flipped_at = descent.scores.gains, descent.flipped_at
    if flipped_at[rival] >= rested:
        return chosen
    if chosen == NONE:
        return rival
    holder = unsigned(chosen)
    wins = (gains[rival], flipped_at[holder]) > (gains[holder], flipped_at[rival])
    return rival if wins else chosen


@inline
def _raise_penalties(descent: Descent) -> int:
    """Make a local minimum less attractive. Returns the number of clauses visited."""
    scores, style, shares = descent.scores, descent.style, descent.shares
    hard, soft = scores.broken_hard, scores.broken_soft
    visits: int = hard.size[0]
    for m in hard.members[: hard.size[0]]:
        penalise(scores, m, UNIT)
    if visits == 0 and style.step:
        raised = soft.members[: soft.size[0]] if style.only_broken else descent.soft
        for m in raised:
            if scores.penalties[m] < style.most * shares[m]:
                penalise(scores, m, int(style.step * shares[m]) + 1)
        visits += len(raised)
    descent.tally[0]["minima"] += 1
    if descent.tally[0]["minima"] == style.memory:
        descent.tally[0]["minima"] = 0
        for m in range(unsigned(len(shares))):
            penalise(scores, m, (descent.first_penalties[m] - scores.penalties[m]) // 2)
        visits += len(shares)
    return visits


@inline
def _fill_row(row: np.void, descent: Descent) -> None:
    tally = descent.tally[0]
    row["unsatisfied"], row["cost"] = descent.scores.broken_hard.size[0], descent.scores.cost[0]
    row["best"] = tally["best"]
    row["best_cost"] = ABSENT if tally["best"] else tally["best_cost"]
