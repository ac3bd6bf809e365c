"""A problem as the replicas see it: an energy, its scale, and the layout that sweeps it fastest."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.arrays import Float32s, Float64s, UInt8s, UInt32s
from solver.engines.annealing.binary.network import wire
from solver.engines.annealing.replicas.couplings import Couplings, Matrix, SmallCouplings
from solver.engines.annealing.replicas.sweep import (
    BLOCK,
    State,
    Steps,
    sweep_clauses,
    sweep_couplings,
    sweep_matrix,
    sweep_small,
)
from solver.layouts.glass import Glass
from solver.layouts.weighted import WeightedClauses
from solver.problems import HARD
from solver.problems.score import Score

EXACT_IN_FLOAT32 = 2**24


class Landscape(ABC):
    glass: Glass | None = None  # Where the energy is quadratic.
    floor = Score(0)  # The score of an assignment that has no energy.
    all_hard = False  # Whether the energy counts broken constraints, and not a cost.
    exact: bool  # Whether the energy that the kernels count is the score itself.
    sweep: Callable[[State, Steps], int]
    places: UInt32s  # The place of each variable in the sweep.
    rows: int
    ticks_per_sweep: float
    scale: float  # The typical spread of a field. It is the unit of temperature.
    heats: Float32s

    @abstractmethod
    def energy(self, values: UInt8s) -> float: ...

    @abstractmethod
    def score(self, values: UInt8s) -> Score: ...

    def _lay_out(self, glass: Glass) -> None:
        count, terms = glass.variables, glass.ends.size
        self.glass, self.rows = glass, 2 * count
        is_small = SmallCouplings.can_hold(glass)
        by_lists = 50 + 4.5 * count + (0.5 if is_small else 1.2) * terms
        by_matrix = 50 + 15 * count + 0.1 * count**2
        self.ticks_per_sweep = min(by_lists, by_matrix)
        if by_matrix < by_lists:
            self.sweep = partial(sweep_matrix, Matrix.of(glass))
            self.places = np.arange(count, dtype=np.uint32)
            return
        couplings = Couplings.of(glass)
        self.sweep, self.places = partial(sweep_couplings, couplings), couplings.places
        if is_small:
            self.sweep = partial(sweep_small, SmallCouplings.of(couplings))

    def _scale_heats(self, variances: Float64s, fallback: float) -> None:
        """`variances` are those of each variable's field under random assignments."""
        coupled = variances > 0
        self.scale = float(np.sqrt(variances[coupled]).mean()) if coupled.any() else fallback
        spreads = np.ones(len(variances))
        spreads[self.places[coupled]] = np.sqrt(variances[coupled]) / self.scale
        # A variable with a stronger field is kept hotter, so that hubs do not freeze first.
        self.heats = (spreads if self.glass else np.sqrt(spreads)).astype(np.float32)


class GlassLandscape(Landscape):
    """`whole` says that every energy is a whole number."""

    glass: Glass

    def __init__(self, glass: Glass, whole: bool = False) -> None:
        self._lay_out(glass)
        reaches = glass.reaches()
        self.exact = whole and _fits_float32(reaches)
        self._scale_heats(4 * glass.around(glass.bonds**2), float(reaches.max(initial=1)))

    def energy(self, values: UInt8s) -> float:
        return self.glass.energy(values)

    def score(self, values: UInt8s) -> Score:
        return Score(0, max(0, round(self.energy(values))))


class ClauseLandscape(Landscape):
    """The energy is the summed strength of the broken clauses. A soft one's is its weight."""

    def __init__(self, weighted: WeightedClauses) -> None:
        self._weighted, self.floor, clauses = weighted, weighted.floor, weighted.clauses
        hard = weighted.weights == HARD
        self.all_hard = bool(hard.all())
        weights = np.where(hard, float(self.all_hard), weighted.weights)
        # A hard clause outweighs all the soft clauses of any one variable together.
        mixed, reaches = bool(hard.any()) and not self.all_hard, self._sums(weights)
        self._strengths = np.where(hard, 2 * reaches.max(), weights) if mixed else weights
        self.exact = not mixed and _fits_float32(reaches)

        lengths = clauses.lists.lengths
        if lengths.max() <= 2:
            self._lay_out(Glass.of_clauses(clauses, self._strengths))
        else:
            self._wire()
        if self.glass and not mixed:
            variances = 4 * self.glass.around(self.glass.bonds**2)
        else:
            alone = (2.0 ** (1 - np.arange(lengths.max() + 1)))[lengths]
            variances = self._sums(weights**2 * alone * (1 - alone))
        self._scale_heats(variances, float(weights.max()))

    def energy(self, values: UInt8s) -> float:
        return float(self._strengths[self._weighted.broken(values)].sum())

    def score(self, values: UInt8s) -> Score:
        return self._weighted.score(values)

    def _wire(self) -> None:
        clauses = self._weighted.clauses
        owners = np.empty(len(clauses.literals), np.uint32)
        network = wire(clauses, owners, grouped=False)
        wires = network.wires._replace(strengths=self._strengths.astype(np.float32)[owners])
        self.sweep = partial(sweep_clauses, network._replace(wires=wires))
        self.places, self.rows = network.neurons, network.rows
        self.ticks_per_sweep = 50 + 2.0 * self.rows + 0.8 * len(clauses.literals)

    def _sums(self, of_clauses: Float64s) -> Float64s:
        """For each variable, the sum over its clauses."""
        clauses = self._weighted.clauses
        of_literals = np.repeat(of_clauses, clauses.lists.lengths)
        return np.bincount(clauses.literals >> 1, of_literals, clauses.variables).astype(np.float64)


def _fits_float32(reaches: Float64s) -> bool:
    """`reaches` has the most that a flip of each variable can change."""
    return bool(min(reaches.sum(), BLOCK * reaches.max(initial=0)) < EXACT_IN_FLOAT32 / 2)
