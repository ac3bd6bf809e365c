"""A batch of tries in the lanes of one vector: sweep them, cool each, and keep the best."""

from typing import NamedTuple, Self

import numpy as np

from solver.arrays import Float32s, Float64s, Int64s, Records, UInt8s
from solver.engines.annealing.binary.network import Network
from solver.engines.annealing.binary.neurons import LaneBits, Neurons
from solver.engines.annealing.binary.sweep import sweep
from solver.engines.annealing.binary.thermodynamics import Gauges, measure_energy, measure_entropy
from solver.engines.annealing.schedule import REDUNDANT, SATURATED, Schedule, adjust
from solver.kernels.jit import inline, kernel
from solver.kernels.vectors import WIDTH
from solver.problems.trace import ABSENT
from solver.run.search import MAX_SWEEPS_PER_SLICE

COLDEST = 1e30  # 1/T stays finite in float32.


class Best(NamedTuple):
    values: UInt8s  # By neuron.
    score: Int64s  # Broken clauses, then cost.

    @classmethod
    def none(cls, network: Network) -> Self:
        return cls(np.zeros(len(network.neurons), np.uint8), np.full(2, np.iinfo(np.int64).max))


class Probe(NamedTuple):
    """Where `advance` notes the values that some neurons of the first try have after each sweep."""

    neurons: Int64s
    temperatures: Float64s  # NaN once that try has ended.
    values: Float32s  # By [sweep, neuron].

    @classmethod
    def on(cls, neurons: Int64s) -> Self:
        sweeps = MAX_SWEEPS_PER_SLICE if len(neurons) else 0
        return cls(neurons, np.empty(sweeps), np.empty((sweeps, len(neurons)), np.float32))


class Setup(NamedTuple):
    """What all the batches of a search share."""

    network: Network
    informed: bool  # INN, not ANN.
    schedule: Schedule
    stop_when_saturated: bool
    gauges: Gauges
    best: Best
    probe: Probe


@kernel
def advance(
    setup: Setup, neurons: Neurons, thermostats: Records, max_sweeps: int, rows: Records
) -> tuple[int, int]:
    """Sweep up to `max_sweeps` times. Returns the sweeps made, and their sum over the tries.

    Unless `rows` is empty, each sweep fills one, for the first of the tries that still run.
    """
    network, best = setup.network, setup.best
    count, tries = len(network.neurons), len(thermostats)
    made = of_all_tries = first = 0
    while made < max_sweeps:
        while first < tries and not thermostats[first]["running"]:
            first += 1
        if first == tries:
            break
        temperature = thermostats[first]["temperature"]
        for lane in range(WIDTH):
            coldness = 1 / thermostats[min(lane, tries - 1)]["temperature"]
            neurons.coldness[0, lane] = min(coldness, COLDEST)

        sweep(network, neurons, setup.informed)

        for lane in range(first, tries):
            if thermostats[lane]["running"]:
                of_all_tries += 1
                _keep_if_best(best, neurons.false, lane, neurons.broken[lane], neurons.cost[lane])
                frozen = setup.stop_when_saturated and _is_frozen(neurons.columns[:, lane], count)
                saturation = neurons.squares[lane] / max(count, 1)
                adjust(thermostats[lane], setup.schedule, neurons.change[lane], saturation, frozen)

        if len(rows):
            row, q = rows[made], neurons.columns[:, first]
            row["try"] = first + 1
            row["unsatisfied"], row["best"] = neurons.broken[first], best.score[0]
            if network.weighted:
                row["cost"] = neurons.cost[first]
                row["best_cost"] = best.score[1] if best.score[0] == 0 else ABSENT
            row["temperature"] = temperature
            row["energy"] = measure_energy(setup.gauges, q, setup.informed)
            row["entropy"] = measure_entropy(setup.gauges, q, count)
            row["free_energy"] = row["energy"] - temperature * row["entropy"]
            row["saturation"] = min(1.0, neurons.squares[first] / max(count, 1))
            row["max_change"] = neurons.change[first]
        if len(setup.probe.neurons):
            _note(setup.probe, made, temperature if first == 0 else np.nan, neurons.columns[:, 0])
        made += 1
        if best.score[0] == network.floor.unsatisfied and best.score[1] == network.floor.cost:
            break
    return made, of_all_tries


@inline
def _keep_if_best(best: Best, false: LaneBits, lane: int, broken: int, cost: int) -> None:
    if (broken, cost) < (best.score[0], best.score[1]):
        best.score[0], best.score[1] = broken, cost
        for neuron in range(np.uint64(len(best.values))):
            best.values[neuron] = ~false[neuron + neuron] >> lane & 1


@inline
def _note(probe: Probe, sweep: int, temperature: float, q: Float32s) -> None:
    probe.temperatures[sweep] = temperature
    for i, neuron in enumerate(probe.neurons):
        probe.values[sweep, i] = 1 - 2 * q[2 * neuron]


@inline
def _is_frozen(q: Float32s, neurons: int) -> bool:
    """Whether every neuron is saturated or redundant. If all are redundant, it is merely hot."""
    some_saturated = False
    for neuron in range(neurons):
        size = abs(1 - 2 * q[2 * neuron])
        if REDUNDANT <= size <= SATURATED:
            return False
        some_saturated |= size > SATURATED
    return some_saturated
