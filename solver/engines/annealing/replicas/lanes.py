"""WIDTH replicas on a landscape, each in a lane of the vectors."""

import numpy as np

from solver.arrays import Float64s, UInt8s
from solver.engines.annealing.replicas.landscape import Landscape
from solver.engines.annealing.replicas.sweep import VARIATE_BITS, State, Steps
from solver.kernels import random
from solver.kernels.vectors import WIDTH, new_table

ALL = 2**WIDTH - 1
LANES = np.arange(WIDTH, dtype=np.uint16)
TICKS_PER_CALL = 150_000


class Lanes:
    """Assignments go in and out with their variables in the problem's order."""

    def __init__(self, landscape: Landscape, rng: np.random.Generator) -> None:
        self.landscape, self.rng = landscape, rng
        self.state = State(
            np.full(landscape.rows, ALL, np.uint16),
            np.zeros(WIDTH),
            landscape.heats,
            np.empty(2**VARIATE_BITS + WIDTH, np.float32),
            random.new_state(rng),
            new_table(1, WIDTH),
            np.empty(2 * len(landscape.places), np.uint16),
            np.zeros(2, np.int64),
        )

    def set_all(self, values: UInt8s) -> None:
        self._set(values.astype(np.uint16) * np.uint16(ALL))
        self.state.energies[:] = self.landscape.energy(values)

    def scatter(self) -> None:
        """Give each replica a random assignment of its own."""
        self._set(self.rng.integers(ALL + 1, size=len(self.landscape.places), dtype=np.uint16))
        self.state.energies[:] = [self.landscape.energy(values) for values in self.rows()]

    def sweep(
        self, temperatures: Float64s, pull: float = 0.0, to_the_end: bool = False
    ) -> Float64s:
        """Make a sweep at each temperature, in units of the landscape's scale.

        Returns the lowest energy after each. Unless they are to go `to_the_end`, they stop once a
        replica has none left.
        """
        scale = self.landscape.scale
        self.rng.standard_exponential(dtype=np.float32, out=self.state.variates)
        scaled = (temperatures * scale).astype(np.float32)
        goal = -np.inf if to_the_end else 0.0
        steps = Steps(scaled, np.float32(pull * scale), goal, np.empty(len(temperatures)))
        return steps.lowest[: self.landscape.sweep(self.state, steps)]

    def descends(self) -> bool:
        """Make a sweep of the flips that save energy, and say whether there was one."""
        before = self.state.false.copy()
        self.sweep(np.zeros(1))
        return not np.array_equal(before, self.state.false)

    def ticks(self, sweeps: int) -> float:
        return TICKS_PER_CALL + sweeps * self.landscape.ticks_per_sweep

    def select(self) -> None:
        """Replace the worst replica by a copy of the best."""
        false, energies = self.state.false, self.state.energies
        best, worst = int(energies.argmin()), int(energies.argmax())
        false ^= ((false >> best ^ false >> worst) & 1) << worst
        energies[worst] = energies[best]

    def rows(self) -> UInt8s:
        """Each replica's assignment."""
        true = self.state.false[1::2][self.landscape.places]
        return (true >> LANES[:, None] & 1).astype(np.uint8)

    def best_of_call(self) -> UInt8s:
        """The assignment that had the lowest energy after any of the last call's sweeps."""
        true = self.state.best[1::2] >> int(self.state.best_at[1]) & 1
        return true.astype(np.uint8)[self.landscape.places]

    def _set(self, true: np.typing.NDArray[np.uint16]) -> None:
        places = self.landscape.places
        self.state.false[0::2][places], self.state.false[1::2][places] = ~true, true
