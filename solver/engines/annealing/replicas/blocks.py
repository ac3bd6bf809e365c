"""Genetic renormalisation (Houdayer and Martin, 1999): anneal what good assignments dispute.

Neighbours that stand the same way to each other in all of some assignments are joined in a block.
The blocks are the spins of a smaller glass, in which one flip moves a whole cluster.
"""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float64s, Int64s, UInt8s, UInt64s
from solver.engines.annealing.replicas.calibration import calibrate
from solver.engines.annealing.replicas.landscape import GlassLandscape
from solver.engines.annealing.replicas.lanes import Lanes
from solver.engines.annealing.replicas.schedule import QUENCH, Cooling, counted
from solver.kernels.forest import find_root
from solver.kernels.jit import kernel
from solver.layouts.glass import Glass
from solver.run.search import Computing

# A bond that is weaker than this share of the strongest at each of its ends joins nothing. In a
# dense glass it would tie together regions that hardly feel each other.
WEAK = 0.25
SHRINKING = 0.8  # The blocks must be fewer than this share of the spins.
FALL = 15  # Blocks differ so much in size that they take a wider range of temperatures.
SWEEPS_PER_BLOCK = 10
TICKS_PER_LEVEL = 500_000
TICKS_TO_JOIN, TICKS_TO_SHRINK = 10, 100  # For each bond.


class Blocks(NamedTuple):
    size: int
    block_of: Int64s
    first: UInt8s  # The assignment in which every block has the value 0.

    @classmethod
    def of(cls, glass: Glass, rows: UInt8s) -> Self:
        """`rows` has up to 64 assignments."""
        patterns = np.zeros(glass.variables, np.uint64)
        for values in rows[1:]:
            patterns = patterns << np.uint64(1) | values ^ rows[0]
        block_of, sizes = np.arange(glass.variables), np.abs(glass.bonds)
        count = _join(glass.ends, sizes, patterns, np.zeros(glass.variables), block_of)
        return cls(count, block_of, rows[0])

    def shrink(self, glass: Glass) -> Glass:
        """The blocks' glass, which has the energies of the assignments that they stand for."""
        signs = 1.0 - 2 * self.first
        bonds = glass.bonds * signs[glass.ends[0]] * signs[glass.ends[1]]
        fields = np.bincount(self.block_of, glass.fields * signs, self.size).astype(np.float64)
        return Glass.merged(self.block_of[glass.ends], bonds, fields, glass.constant)

    def lift(self, values: UInt8s) -> UInt8s:
        return values[self.block_of] ^ self.first


def recombine(
    glass: Glass, rows: UInt8s, sweeps: int, rng: np.random.Generator
) -> Computing[UInt8s]:
    """An assignment that is as good as the best in `rows`, and often better."""
    rows = rows[np.argsort([glass.energy(values) for values in rows], kind="stable")]
    while (blocks := Blocks.of(glass, rows)).size > SHRINKING * glass.variables:
        yield TICKS_TO_JOIN * len(glass.bonds)
        if len(rows) <= 2:
            return blocks.first
        rows = rows[: 2 * len(rows) // 3]
    coarse = blocks.shrink(glass)
    yield TICKS_PER_LEVEL + TICKS_TO_SHRINK * len(glass.bonds)
    if not len(coarse.bonds):
        return blocks.lift((coarse.fields < 0).astype(np.uint8))
    lanes = Lanes(GlassLandscape(coarse), rng)
    lanes.scatter()
    hot = (yield from calibrate(lanes)).hot
    sweeps = min(sweeps, SWEEPS_PER_BLOCK * coarse.variables)
    for progress in counted(lanes.landscape, sweeps):
        yield lanes.ticks(len(lanes.sweep(Cooling(hot, hot / FALL).temperatures(progress))))
    lanes.sweep(QUENCH)
    children = np.vstack([np.zeros(coarse.variables, np.uint8), lanes.rows()])
    return blocks.lift((yield from recombine(coarse, children, sweeps, rng)))


@kernel
def _join(
    ends: Int64s, sizes: Float64s, patterns: UInt64s, strongest: Float64s, leaders: Int64s
) -> int:
    """Union-find, which leaves each variable's block in `leaders`. Counts the blocks."""
    for m in range(len(sizes)):
        for i in ends[:, m]:
            strongest[i] = max(strongest[i], sizes[m])
    for m in range(len(sizes)):
        i, j = ends[0, m], ends[1, m]
        if patterns[i] == patterns[j] and sizes[m] >= WEAK * min(strongest[i], strongest[j]):
            one, other = find_root(leaders, i), find_root(leaders, j)
            leaders[max(one, other)] = min(one, other)
    count = 0
    for i in range(len(leaders)):  # A leader is below those that it leads, and so has its number.
        is_leader = leaders[i] == i
        leaders[i] = count if is_leader else leaders[leaders[i]]
        count += is_leader
    return count
