"""Potts neurons: variable i has a chance v_ia of each value a, and v_ia = softmax(u_ia / T).

A variable's values lie side by side, in slots. What the field u is depends on the problem.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Int32s, Int64s, Integers, UInt64s
from solver.engines.annealing.schedule import REDUNDANT, SATURATED
from solver.kernels import random
from solver.kernels.jit import inline, kernel
from solver.kernels.lists import starts_of
from solver.kernels.vectors import WIDTH, new_table

# Stands for log 0 in a field. It swamps every finite term and its multiples are exact, so a sum
# still tells how many of INN's terms were infinite.
LOG_ZERO = -(2.0**60)
# A chance of breaking a constraint that single precision cannot tell from 1.
SURE = 1 - 2.0**-22
NEGLIGIBLE = -40  # The log of a chance that is taken for 0.
# Colours are interchangeable, so without a bias, cooling would never leave equal chances.
MAX_BIAS = 0.01
CONVICTION = 0.9


class Neurons(NamedTuple):
    """Variable i has the slots from `starts[i]` up to `starts[i + 1]`.

    Arrays that are read a vector at a time end with WIDTH spare places.
    """

    starts: Int64s
    chances: Float32s
    repulsions: Float32s  # Each slot's term in the field of a slot that it excludes.
    biases: Float32s  # Small random numbers added to u / T.
    values: Int32s  # Each variable's likeliest value.
    fields: Float32s  # The fields of the variable that is being updated.
    field_table: Float32s  # The same memory, as a table of vectors.
    informed: bool  # INN rather than ANN.
    state: UInt64s

    @classmethod
    def undecided(cls, sizes: Int64s, informed: bool, rng: np.random.Generator) -> Self:
        slots = int(sizes.sum())
        field_table = new_table(-(-int(sizes.max(initial=1)) // WIDTH), WIDTH)
        neurons = cls(
            starts=starts_of(sizes).astype(np.int64),
            chances=np.zeros(slots + WIDTH, np.float32),
            repulsions=np.zeros(slots + WIDTH, np.float32),
            biases=rng.random(slots, np.float32) * np.float32(MAX_BIAS),
            values=np.zeros(len(sizes), np.int32),
            fields=field_table.ravel(),
            field_table=field_table,
            informed=informed,
            state=random.new_state(rng),
        )
        reset(neurons)
        return neurons

    def lean_to(self, values: Integers) -> None:
        """Give most of each variable's chance to its value, unless that is negative."""
        given = np.flatnonzero(values >= 0)
        chances = self.chances[: self.starts[-1]]
        chances[np.repeat(values >= 0, np.diff(self.starts))] *= 1 - CONVICTION
        chances[self.starts[given] + values[given]] += CONVICTION
        terms = np.log1p(-np.minimum(chances, SURE)) if self.informed else -chances
        self.repulsions[: len(chances)] = np.where(
            (chances < SURE) | (not self.informed), terms, LOG_ZERO
        )
        self.values[given] = values[given]


@inline
def term(informed: bool, broken: float) -> float:
    """What a constraint adds to a field if it breaks with this chance."""
    if not informed:
        return -broken
    return math.log1p(-broken) if broken < SURE else LOG_ZERO


@inline
def add_energy(informed: bool, energy: float, holding: float, broken: float) -> tuple[float, float]:
    """Add a constraint to `energy - log(holding)`: a product spares INN a log for each one."""
    if not informed:
        return energy + broken, holding
    holding *= 1 - broken if broken < SURE else 0
    return (energy, holding) if holding > 1e-200 else (energy - np.log(holding), 1.0)


@kernel
def settle(neurons: Neurons, variable: int, temperature: float) -> float:
    """Set a variable's chances from `fields`. Returns how far they moved in all."""
    first, last = neurons.starts[variable], neurons.starts[variable + 1]
    fields, chances = neurons.fields[: last - first], neurons.chances[first:last]
    highest = -np.inf
    for field in fields:
        highest = max(highest, field)
    if highest < LOG_ZERO / 2:
        _keep_one_least_broken(fields, highest, neurons.state)
        highest = 0.0

    total, likeliest = 0.0, 0
    for a in range(len(fields)):
        exponent = np.float32((fields[a] - highest) / temperature + neurons.biases[first + a])
        fields[a] = np.exp(exponent) if exponent > NEGLIGIBLE else 0
        total += fields[a]
        if fields[a] > fields[likeliest]:
            likeliest = a
    neurons.values[variable] = likeliest

    moved = 0.0
    for a in range(len(fields)):
        chance = np.float32(fields[a] / total)
        if chance != chances[a]:
            moved += abs(chance - chances[a])
            chances[a] = chance
            neurons.repulsions[first + a] = term(neurons.informed, chances[a])
    return moved


@inline
def _keep_one_least_broken(fields: Float32s, highest: float, state: UInt64s) -> None:
    """Every value surely breaks something: draw one of those that break fewest."""
    chosen, ties = 0, 0
    for a in range(len(fields)):
        if fields[a] > highest + LOG_ZERO / 2:
            ties += 1
            if random.below(state, ties) == 0:
                chosen = a
        fields[a] = LOG_ZERO
    fields[chosen] = 0


@kernel
def reset(neurons: Neurons) -> None:
    """Make every value about as likely as any other."""
    for variable in range(len(neurons.values)):
        for a in range(neurons.starts[variable + 1] - neurons.starts[variable]):
            neurons.fields[a] = 0
        settle(neurons, variable, 1.0)


@inline
def saturation(neurons: Neurons) -> tuple[float, bool]:
    """The mean of (K Σ v² - 1) / (K - 1), and whether every neuron is saturated or redundant.

    For K = 2 that is the binary neuron's v². Variables with one value are left out.
    """
    total, counted, saturated, redundant = 0.0, 0, 0, 0
    for variable in range(len(neurons.values)):
        chances = neurons.chances[neurons.starts[variable] : neurons.starts[variable + 1]]
        if len(chances) > 1:
            squares = 0.0
            for chance in chances:
                squares += chance * chance
            own = min(max((len(chances) * squares - 1) / (len(chances) - 1), 0.0), 1.0)
            total += own
            counted += 1
            saturated += own > SATURATED**2
            redundant += own < REDUNDANT**2
    return total / counted if counted else 1.0, saturated > 0 and saturated + redundant == counted


def entropy(neurons: Neurons) -> float:
    chances = neurons.chances
    return abs(float((chances * np.log(np.maximum(chances, np.float32(1e-30)))).sum()))


def leanings(neurons: Neurons, variables: Integers) -> Float32s:
    """How far each variable leans to its last value: 1 has chosen it, and -1 has ruled it out.

    At 0, that value has its even share of the chance. With two values, this is a binary neuron's v.
    """
    ends = neurons.starts[variables + 1]
    sizes = ends - neurons.starts[variables]
    excess = neurons.chances[ends - 1] * sizes - 1
    leaning = np.where(excess > 0, excess / np.maximum(sizes - 1, 1), excess)
    return np.where(sizes == 1, 1, leaning).astype(np.float32)
