"""The walk on sets of clauses held as bits: it handles 512 clauses at a time, with few branches.

Its memory is variables times clauses, so it is for small formulas, where it is several times
faster than lists. That speed is why it keeps its own true counts, as three sets of bits.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Number, UInt8s, UInt64s
from solver.engines.local.walk.walker import Walker, draw_position, note_step, weight
from solver.kernels import random
from solver.kernels.jit import inline, kernel
from solver.kernels.primitives import WIDTHS
from solver.kernels.vectors import aligned_zeros, count_bits, like, load, store, total
from solver.layouts.clauses import Clauses, count_true, literals_of

LONGEST_CLAUSE = 7  # A clause's count of true literals has three bits.
CACHE_BYTES, MAX_BYTES = 2**20, 2**23  # A second-level cache, and a fair share of the third.
WORDS = WIDTHS[np.uint64]  # In one vector.
ONE = np.uint64(1)


class BitsetLayout(NamedTuple):
    clauses: Clauses
    holding: UInt64s  # A row for each literal: the clauses that hold it.
    ones: UInt64s  # The three bits of each clause's count of true literals.
    twos: UInt64s
    fours: UInt64s
    critical: UInt64s  # The clauses whose count is 1.
    broken: UInt64s  # The clauses whose count is 0.
    broken_by_lane: UInt64s  # How many of them fall in each lane of the vectors.

    @classmethod
    def at(cls, values: UInt8s, clauses: Clauses) -> Self:
        words = WORDS * _vectors_per_set(clauses)
        holding = aligned_zeros((2 * clauses.variables, words), np.uint64)
        m = np.repeat(np.arange(len(clauses.origins), dtype=np.uint64), np.diff(clauses.starts))
        np.add.at(holding, (clauses.literals, m // 64), ONE << m % 64)
        counts = np.full(64 * words, 2)  # The padding is neither broken nor critical.
        counts[: len(clauses.origins)] = count_true(clauses, values)
        sets = aligned_zeros((5, words), np.uint64)
        flags = [counts & 1, counts & 2, counts & 4, counts == 1, counts == 0]
        sets[:] = np.packbits(flags, axis=1, bitorder="little").view(np.uint64)
        ones, twos, fours, critical, broken = sets
        by_lane = np.bitwise_count(broken).reshape(-1, WORDS).sum(axis=0, dtype=np.uint64)
        return cls(clauses, holding, ones, twos, fours, critical, broken, by_lane)

    @staticmethod
    def ticks_per_flip(clauses: Clauses) -> float:
        size = 2 * clauses.variables * _vectors_per_set(clauses) * 8 * WORDS
        if size > MAX_BYTES or np.diff(clauses.starts).max() > LONGEST_CLAUSE:
            return math.inf
        per_vector = 0.7 if size <= CACHE_BYTES else 1.5
        return 30 + per_vector * _vectors_per_set(clauses) * (
            2 + len(clauses.literals) / len(clauses.origins)
        )

    def walk(self, walker: Walker, budget: float) -> float:
        per_flip = self.ticks_per_flip(self.clauses)
        return per_flip * _walk(self, walker, min(int(budget / per_flip) + 1, walker.max_flips))


def _vectors_per_set(clauses: Clauses) -> int:
    return -(-len(clauses.origins) // (64 * WORDS))


@kernel
def _walk(sets: BitsetLayout, walker: Walker, flips: int) -> int:
    broken = total(load(sets.broken_by_lane, 0))
    for flip in range(flips):
        m = _nth_broken(sets, np.int64(random.below(walker.state, broken)))
        literals = literals_of(sets.clauses, m)
        weights = np.float32(0)
        for i, literal in enumerate(literals):
            weights += weight(walker, _breaks(sets, sets.holding[literal ^ ONE]))
            walker.cumulative[i] = weights
        literal = literals[np.uint64(draw_position(walker, len(literals), weights))]
        broken = _make_true(sets, sets.holding[literal], sets.holding[literal ^ ONE])
        note_step(walker, literal >> ONE, broken)
        if broken == 0:
            return flip + 1
    return flips


@inline
def _breaks(sets: BitsetLayout, losing: UInt64s) -> int:
    counts = like(losing, 0)
    for at in range(len(losing) // WORDS):
        counts += count_bits(load(losing, at) & load(sets.critical, at))
    breaks: int = total(counts)
    return breaks


@inline
def _make_true(sets: BitsetLayout, gaining: UInt64s, losing: UInt64s) -> int:
    """Add 1 to the counts of `gaining` and take 1 from `losing`, as a ripple adder does."""
    counts = like(losing, 0)
    for at in range(len(gaining) // WORDS):
        down = load(losing, at)
        changed = load(gaining, at) | down
        ones, twos, fours = load(sets.ones, at), load(sets.twos, at), load(sets.fours, at)
        carry = changed & (ones ^ down)
        fours = fours ^ (carry & (twos ^ down))
        twos = twos ^ carry
        ones = ones ^ changed
        at_most_one = ~(twos | fours)
        store(sets.ones, at, ones)
        store(sets.twos, at, twos)
        store(sets.fours, at, fours)
        store(sets.critical, at, at_most_one & ones)
        store(sets.broken, at, at_most_one & ~ones)
        counts += count_bits(at_most_one & ~ones)
    store(sets.broken_by_lane, 0, counts)
    broken: int = total(counts)
    return broken


@inline
def _nth_broken(sets: BitsetLayout, n: Number) -> Number:
    """Find the lane, then the word in the lane, then the bit in the word."""
    lane, rest = 0, n
    for i in range(WORDS - 1):
        n -= np.int64(sets.broken_by_lane[i])
        lane, rest = (i + 1, n) if n >= 0 else (lane, rest)
    word, n = lane, rest
    for i in range(lane, len(sets.broken) - WORDS, WORDS):
        n -= count_bits(sets.broken[np.uint64(i)])
        word, rest = (i + WORDS, n) if n >= 0 else (word, rest)
    bits = sets.broken[np.uint64(word)]
    for _ in range(rest):
        bits &= bits - ONE
    return np.uint64(64 * word + count_bits(~bits & (bits - ONE)))
