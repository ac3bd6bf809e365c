"""Backtrack over the variables in a fixed order, with 512 assignments side by side.

Each clause is tested at its last variable, in every lane at once. The first nine variables that are
not forced tell the lanes apart. Each later one is a branch, so it is complete in any order.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Records, UInt8s, UInt32s, UInt64s
from solver.kernels import random
from solver.kernels.jit import inline, kernel, signed
from solver.kernels.lists import Lists, nth, span
from solver.kernels.primitives import WIDTHS
from solver.kernels.vectors import Vector, aligned_zeros, like, load, store, to_bits
from solver.layouts.clauses import Clauses

WORDS, LANE_BITS = WIDTHS[np.uint64], 9
SEARCHING, SOLVED, REFUTED = range(3)
BRANCH = np.dtype([("position", "i8"), ("is_second", "i8")])
CURSOR = np.dtype([(name, "i8") for name in ("position", "depth", "lane_bits", "state")])


class Simulation(NamedTuple):
    """Its literals count by their variables' positions in `order`."""

    order: UInt32s
    bodies: Lists  # The clauses without their last literals, sorted by those.
    starts: UInt32s  # For each literal, the first clause that ends in it.
    falses: UInt64s  # For each literal, the lanes in which it is false.
    patterns: UInt64s  # For each bit of a lane's number, the lanes in which it is set.
    lanes: UInt64s  # For each branch, the lanes that were open there. Then, the living ones.
    branches: Records
    cursor: Records
    random: UInt64s

    @classmethod
    def of(cls, clauses: Clauses, order: UInt32s, rng: np.random.Generator) -> Self:
        count, positions = len(order), np.zeros(clauses.variables, np.uint32)
        positions[order] = np.arange(count)
        literals = 2 * positions[clauses.literals >> 1] + (clauses.literals & 1)
        lasts, owners = np.maximum.reduceat(literals, clauses.starts[:-1]), clauses.lists.owners()
        ending = Lists.grouped(lasts, np.arange(len(lasts), dtype=np.uint32), 2 * count)
        ranks, in_body = np.empty_like(lasts), literals != lasts[owners]
        ranks[ending.items] = np.arange(len(lasts))
        bits = np.arange(2**LANE_BITS) >> np.arange(LANE_BITS)[:, None] & 1
        lanes = aligned_zeros((count + 1, WORDS), np.uint64)
        lanes[0] = ~np.uint64(0)
        return cls(
            order,
            Lists.grouped(ranks[owners[in_body]], literals[in_body], len(lasts)),
            ending.starts,
            aligned_zeros((2 * count, WORDS), np.uint64),
            np.packbits(bits, axis=1).view(np.uint64),
            lanes,
            np.zeros(count, BRANCH),
            np.zeros(1, CURSOR),
            random.new_state(rng),
        )

    @property
    def state(self) -> int:
        return int(self.cursor["state"][0])

    @property
    def fraction(self) -> float:
        """The share of the branches that it has ruled out."""
        is_second = self.branches["is_second"][: self.cursor["depth"][0]]
        return float(np.sum(0.5 ** (1 + np.flatnonzero(is_second))))

    def solution(self, variables: int) -> UInt8s:
        lane = np.unpackbits(self.lanes[self.cursor["depth"][0]].view(np.uint8)).argmax()
        values = np.zeros(variables, np.uint8)
        values[self.order] = np.unpackbits(self.falses[1::2].view(np.uint8)[:, lane // 8])[
            lane % 8 :: 8
        ]
        return values


@kernel
def advance(s: Simulation, visits: int) -> None:
    """Go on for about so many visits to a clause."""
    position, depth = s.cursor[0]["position"], s.cursor[0]["depth"]
    living = load(s.lanes, depth)
    while visits > 0 and position < len(s.order):
        plain = 2 * position
        trues, falses = _forced(s, plain), _forced(s, plain + 1)
        visits -= 1 + signed(s.starts[plain + 2] - s.starts[plain])
        living &= ~(trues & falses)
        free = living & ~(trues | falses)
        if _any(free):
            if s.cursor[0]["lane_bits"] < LANE_BITS:
                trues |= free & load(s.patterns, s.cursor[0]["lane_bits"])
                s.cursor[0]["lane_bits"] += 1
            else:
                store(s.lanes, depth, free)
                s.branches[depth]["position"], s.branches[depth]["is_second"] = position, 0
                trues |= free & like(s.lanes, -random.below(s.random, 2))
                depth += 1
        elif not _any(living):
            while depth and s.branches[depth - 1]["is_second"]:
                depth -= 1
            if not depth:
                s.cursor[0]["state"] = REFUTED
                return
            position, living = s.branches[depth - 1]["position"], load(s.lanes, depth - 1)
            trues, s.branches[depth - 1]["is_second"] = load(s.falses, 2 * position), 1
        store(s.falses, 2 * position, ~trues)
        store(s.falses, 2 * position + 1, trues)
        position += 1
    store(s.lanes, depth, living)
    s.cursor[0]["position"], s.cursor[0]["depth"] = position, depth
    s.cursor[0]["state"] = SOLVED if position == len(s.order) else SEARCHING


@inline
def _forced(s: Simulation, literal: int) -> Vector:
    """The lanes in which some clause needs this literal."""
    forced = like(s.falses, 0)
    for m in span(s.starts, literal):
        needs = ~like(s.falses, 0)
        for other in nth(s.bodies, m):
            needs &= load(s.falses, other)
        forced |= needs
    return forced


@inline
def _any(lanes: Vector) -> bool:
    return signed(to_bits(lanes > 0)) > 0
