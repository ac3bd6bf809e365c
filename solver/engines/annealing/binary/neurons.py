"""The state of the tries that anneal side by side, one in each lane."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Float32s, Int64s, UInt64s
from solver.engines.annealing.binary.network import Network
from solver.kernels import random
from solver.kernels.vectors import WIDTH, new_table

LaneBits: TypeAlias = NDArray[np.uint16]

# At a high temperature the neurons forget where they started, so a plain restart would retrace
# the first try. In every later try, each neuron's 1/T is this much higher or lower, at random.
# From 0.2 to 0.35 leaves the fewest clauses broken on random 3-SAT, for INN and ANN together.
TILT = 0.25


class Fields(NamedTuple):
    """What acts on a group of neurons, a row for each: 2u = log(ratio) + sums."""

    ratio: Float32s
    sums: Float32s
    for_true: Float32s  # The infinite terms of either sign, counted by strength.
    for_false: Float32s
    v: Float32s  # How the neurons respond.


class Neurons(NamedTuple):
    q: Float32s  # For each of the network's rows, its chance of being false.
    columns: Float32s  # The same memory by [row, lane], to read one lane.
    false: LaneBits  # For each row, the lanes in which sign(v) makes it false.
    in_use: int  # A bit for each lane that holds a try.
    fields: Fields
    packed: Fields  # The same memory as full vectors: a single try's group fits in one.
    coldness: Float32s  # 1/T for each lane of a full vector.
    tilt: Float32s  # For each lane of a full vector, 0 or TILT.
    tilt_seed: int  # Every sweep starts from this, and so draws the same signs for the tilt.
    tilts: UInt64s  # The random state that draws those signs.
    coins: UInt64s  # The random state that settles ties between infinite terms.
    # What the last sweep left in each lane.
    change: Float32s  # The largest move of a neuron.
    squares: Float32s  # Σ v²
    broken: Int64s  # The clauses that sign(v) breaks: in MaxSAT, the hard ones.
    cost: Int64s  # The weight of the soft clauses that it breaks.


def new_neurons(network: Network, v: Float32s, batch: range, rng: np.random.Generator) -> Neurons:
    """`v` has a row for each neuron and a column for each try of the batch: WIDTH at most."""
    ones, tries = 2 * len(v), len(batch)
    width = 1 if tries == 1 else WIDTH
    q = new_table(network.rows, width)
    columns = q.reshape(-1, width)
    columns[0:ones:2, :tries], columns[1:ones:2, :tries] = 0.5 - 0.5 * v, 0.5 + 0.5 * v
    columns[ones] = 1
    # No literal is false yet, and so no clause is broken: the first sweep counts them all.
    false = np.zeros(network.rows, np.uint16)
    false[ones] = in_use = 2**tries - 1
    fields = Fields(*np.split(new_table(len(Fields._fields) * WIDTH, width), len(Fields._fields)))
    tilt = new_table(1, WIDTH)
    tilt[0] = np.where(np.resize(batch, WIDTH) == 0, 0, TILT)
    return Neurons(
        q,
        columns,
        false,
        in_use,
        fields,
        packed=Fields(*(table.reshape(-1, WIDTH) for table in fields)),
        coldness=new_table(1, WIDTH),
        tilt=tilt,
        tilt_seed=int(rng.integers(2**63)),
        tilts=np.zeros(1, np.uint64),
        coins=random.new_state(rng),
        change=np.zeros(width, np.float32),
        squares=np.zeros(width, np.float32),
        broken=np.full(width, network.floor.unsatisfied),
        cost=np.full(width, network.floor.cost),
    )
