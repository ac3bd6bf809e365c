"""Steer an anneal: its temperature, the weights of broken rows, and how often each move is made."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.arrays import Float64s, UInt8s
from solver.engines.local.model import moves
from solver.engines.local.model.annealing import DIALS, RECORD, anneal
from solver.engines.local.model.layout import World
from solver.engines.local.model.state import HARD_ROW

SAMPLES = 2_000
# The first temperature as a share of a move's usual cost, and the last as one of a small cost.
FOR_SCHEDULES, FOR_ROUTES, FOR_OTHERS = (0.45, 0.25), (0.16, 0.05), (0.2, 0.05)
MAX_RANGE = 60  # Of the temperatures.
STIFFNESS = 4  # The first weight of a broken row, in first temperatures.
# Over a whole anneal, a row that stays broken gains this many e-folds of weight. While all rows
# hold, weights fall `RELAXING` times as fast.
GROWTH, RELAXING = 30, 4
MIN_SHARE = 0.15  # The time that a useless move keeps, beside the most useful one.


def hard_weights(w: World) -> Float64s:
    weights: Float64s = w.units * (w.s.sums["kind"] == HARD_ROW)
    return weights


class Cooling:
    def __init__(self, world: World, visits: int) -> None:
        self._world, self._visits = world, visits
        self.decisions = len(world.lines.order) + len(world.route.steps)
        self.decisions += len(world.timetable.order)
        self.moves = 0
        self._ends: tuple[float, float] | None = None

    def cool(self, progress: Callable[[int], float], heat: float) -> Iterator[float]:
        """Yields the temperature after each slice, until `progress` of the moves made is 1."""
        w, dial, records = self._world, np.zeros(1, DIALS), np.zeros(moves.MOVES, RECORD)
        dials, wanted = dial[0], _possible_moves(w)
        dials["period"], mix = max(self.decisions, 100), _mix(wanted)
        if not self._ends:
            dials["temperature"], dials["stiffness"] = 1e-9, 1e30
            dials["rise"] = dials["fall"] = 1
            for size in 0, SAMPLES:  # A descent comes first, since costs differ near a minimum.
                anneal(w, dial, mix, records, samples := np.zeros(size), self._visits)
                yield 0.0
            self._ends = _temperatures(w, samples[: dials["sampled"]])
        hot, cold = self._ends
        dials["stiffness"], dials["moves"], records.view(float)[:] = STIFFNESS * hot, 0, 0
        solved_at, stiffness = 0.0, np.inf
        while (done := progress(made := int(dials["moves"]))) < 1:
            dials["temperature"] = cold * (hot / cold) ** (heat * (1 - done))
            solved_at = done if dials["stiffness"] < stiffness else solved_at
            stiffness, rate = dials["stiffness"], GROWTH * dials["period"] * done / (made + 1)
            # Weights rise faster the longer there has been no solution, and the less time is left.
            rate, haste = max(rate, 0.001), 1 + (10 * (done - solved_at) / (1.02 - done)) ** 2
            dials["rise"], dials["fall"] = 1 + min(rate * haste, 0.5), 1 - min(rate * RELAXING, 0.2)
            anneal(w, dial, mix, records, np.zeros(0), self._visits)
            self.moves += int(dials["moves"]) - made
            if dials["stiffness"] < 1e-6 * hot:
                rescaled = w.s.sums["weight"] * dials["stiffness"] / hot
                w.s.sums["weight"] = np.maximum(rescaled, hard_weights(w) * 1e-3)
                dials["stiffness"] = hot
            worth = (records["moved"] + 0.05 * records["accepted"] + 1e-3) / (records["visits"] + 1)
            shares = wanted * (worth / worth[wanted > 0].max() + MIN_SHARE)
            mix = _mix(shares * (records["tried"] + 1) / (records["visits"] + 1))
            records.view(float)[:] *= 0.9
            yield float(dials["temperature"])


def _possible_moves(w: World) -> Float64s:
    wanted = np.zeros(moves.MOVES)
    wanted[[moves.CHANGE, moves.CHAIN, moves.ACROSS]] = len(w.lines.order) > 0
    wanted[[moves.ALONG, moves.FILL, moves.TURN]] = (w.lines.ends - w.lines.firsts > 2).any()
    wanted[moves.ROUTE] = 3 * (len(w.route.steps) > 0)
    wanted[[moves.CRITICAL, moves.SHIFT]] = (3, 0.1) if len(w.timetable.order) else 0
    return wanted


def _temperatures(w: World, costs: Float64s) -> tuple[float, float]:
    """From what moves cost. With no cost, only their ratio to the weights matters."""
    small, usual = np.quantile(costs, [0.1, 0.5]) if len(costs) else (1.0, 1.0)
    others = FOR_ROUTES if len(w.route.steps) else FOR_OTHERS
    hot, cold = FOR_SCHEDULES if len(w.timetable.order) else others
    return hot * usual, max(cold * small, hot * usual / MAX_RANGE)


def _mix(shares: Float64s) -> UInt8s:
    ends = np.cumsum(shares) / shares.sum()
    return np.searchsorted(ends, (np.arange(256) + 0.5) / 256).astype(np.uint8)
