"""A problem as the replicas see it: an energy, its scale, and the layout that sweeps it fastest."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.arrays import Float32s, Float64s, UInt8s
from solver.engines.annealing.binary.network import wire
from solver.engines.annealing.replicas.couplings import Couplings
from solver.engines.annealing.replicas.sweep import (
    BLOCK,
    State,
    Steps,
    sweep_clauses,
    sweep_couplings,
)
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD

EXACT_IN_FLOAT32 = 2**24


class Landscape:
    """The energy is the summed strength of the broken clauses. A soft one's is its weight."""

    def __init__(self, weighted: WeightedClauses) -> None:
        self.weighted, clauses = weighted, weighted.clauses
        hard = weighted.weights == HARD
        self.all_hard = bool(hard.all())
        weights = np.where(hard, float(self.all_hard), weighted.weights)
        # A hard clause outweighs all the soft clauses of any one variable together.
        mixed = bool(hard.any()) and not self.all_hard
        self.strengths = (
            np.where(hard, 2 * self._sums(weights).max(), weights) if mixed else weights
        )
        # Whether the energy that the kernels count is the score itself.
        self.exact = not mixed and (
            2 * weights.sum() < EXACT_IN_FLOAT32
            or 2 * BLOCK * self._sums(weights).max() < EXACT_IN_FLOAT32
        )

        self.couplings: Couplings | None = None
        self.sweep: Callable[[State, Steps], int]
        lengths = clauses.lists.lengths
        if lengths.max() <= 2:
            self.couplings = Couplings.of(clauses, self.strengths)
            self.sweep = partial(sweep_couplings, self.couplings)
            self.places, self.rows = self.couplings.places, 2 * clauses.variables
            terms = len(self.couplings.strengths)
            self.ticks_per_sweep = 50 + 2.5 * clauses.variables + 0.5 * terms
        else:
            self._wire()
            self.ticks_per_sweep = 50 + 2.0 * self.rows + 0.8 * len(clauses.literals)

        if self.couplings and not mixed:
            owners = self.couplings.neighbours.owners()
            squares = np.square(self.couplings.strengths, dtype=np.float64)
            variances = np.bincount(owners, squares, clauses.variables) / 4
        else:
            alone = (2.0 ** (1 - np.arange(lengths.max() + 1)))[lengths]
            variances = np.empty(clauses.variables)
            variances[self.places] = self._sums(weights**2 * alone * (1 - alone))
        self._scale_heats(variances, float(weights.max()))

    def energy(self, values: UInt8s) -> float:
        return float(self.strengths[self.weighted.broken(values)].sum())

    def _wire(self) -> None:
        owners = np.empty(len(self.weighted.clauses.literals), np.uint32)
        network = wire(self.weighted.clauses, owners, grouped=False)
        wires = network.wires._replace(strengths=self.strengths.astype(np.float32)[owners])
        self.sweep = partial(sweep_clauses, network._replace(wires=wires))
        self.places, self.rows = network.neurons, network.rows

    def _sums(self, of_clauses: Float64s) -> Float64s:
        """For each variable, the sum over its clauses."""
        clauses = self.weighted.clauses
        of_literals = np.repeat(of_clauses, clauses.lists.lengths)
        return np.bincount(clauses.literals >> 1, of_literals, clauses.variables).astype(np.float64)

    def _scale_heats(self, variances: Float64s, fallback: float) -> None:
        """`variances` are those of each variable's field under random assignments."""
        coupled = variances > 0
        # The typical spread of a field. It is the unit of temperature.
        self.scale = float(np.sqrt(variances[coupled]).mean()) if coupled.any() else fallback
        spreads = np.where(coupled, np.sqrt(variances) / self.scale, 1.0)
        # A variable with a stronger field is kept hotter, so that hubs do not freeze first.
        self.heats: Float32s = (spreads if self.couplings else np.sqrt(spreads)).astype(np.float32)
