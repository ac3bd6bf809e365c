"""Make the tries of a search, a batch at a time, and report on them."""

import numpy as np

from solver.arrays import Float32s, UInt8s
from solver.engines.annealing.binary.batch import Best, Probe, Setup, advance
from solver.engines.annealing.binary.network import Network
from solver.engines.annealing.binary.neurons import Neurons, new_neurons
from solver.engines.annealing.binary.parameters import AnnealingParameters
from solver.engines.annealing.binary.thermodynamics import new_gauges
from solver.engines.annealing.schedule import Schedule, fraction_cooled, new_thermostats
from solver.engines.annealing.watch import Watch
from solver.kernels.vectors import ROW_BYTES, WIDTH
from solver.problems.trace import new_rows
from solver.run.run import Run
from solver.run.search import MAX_SWEEPS_PER_SLICE, SLICE, Computing

NOISE = 0.01  # How far from 0 a neuron starts.
CONVICTION = 0.9  # Where a neuron starts if `initial` names it. At 1, INN could never move it.
MAX_TABLE_BYTES = 2**30  # For the lanes of all the threads. Past this, tries run one at a time.


def anneal(
    network: Network,
    parameters: AnnealingParameters,
    run: Run,
    tries: range = range(1),
    watch: Watch | None = None,
) -> Computing[UInt8s]:
    """A search that offers and traces as it goes, and returns the best assignment that it saw.

    `tries` numbers the tries to make, from 0. `parameters.tries` is the caller's to share out.
    """
    setup = new_setup(network, parameters, run.traced, watch)
    best, probe = setup.best, setup.probe
    width = WIDTH if parameters.threads * network.rows * ROW_BYTES <= MAX_TABLE_BYTES else 1
    for done in range(0, len(tries), width):
        batch = tries[done : done + width]
        neurons = new_neurons(network, _start(network, parameters, batch, run.rng), batch, run.rng)
        thermostats = new_thermostats(len(batch), parameters.t_start)
        ticks = _ticks_per_sweep(network, neurons)
        max_sweeps = int(np.clip(SLICE / ticks, 1, MAX_SWEEPS_PER_SLICE))
        rows = new_rows(max_sweeps if run.traced else 0)
        while thermostats["running"].any():
            made, of_all_tries = advance(setup, neurons, thermostats, max_sweeps, rows)
            rows["try"][:made] += batch.start
            run.offer(parameters.method, best.values[network.neurons], *best.score)
            run.record(parameters.method, rows[:made], of_all_tries)
            if watch:
                watch.add(probe.temperatures[:made], probe.values[:made])
            cooled = done + len(batch) * fraction_cooled(thermostats, setup.schedule)
            run.fraction = max(run.fraction, cooled / len(tries))
            yield made * ticks
            if tuple(best.score) == network.floor:
                return best.values[network.neurons]
    return best.values[network.neurons]


def new_setup(
    network: Network, parameters: AnnealingParameters, traced: bool, watch: Watch | None = None
) -> Setup:
    # Warming up would melt what `initial` asks for.
    ceiling = 0.0 if parameters.initial else network.melting_point()
    schedule = Schedule(
        ceiling, parameters.t_end, parameters.cooling, parameters.max_sweeps, parameters.tolerance
    )
    return Setup(
        network,
        parameters.method == "inn",
        schedule,
        parameters.stop_when_saturated,
        new_gauges(network, traced),
        Best.none(network),
        Probe.on(network.neurons[watch.variables if watch else []].astype(np.int64)),
    )


def _start(
    network: Network, parameters: AnnealingParameters, batch: range, rng: np.random.Generator
) -> Float32s:
    v = rng.random((len(network.neurons), len(batch)), np.float32)
    v -= 0.5
    v *= 2 * NOISE
    literals = np.array(parameters.initial or (), np.int64)
    v[network.neurons[np.abs(literals) - 1]] += CONVICTION * np.sign(literals)[:, None]
    return v


def _ticks_per_sweep(network: Network, neurons: Neurons) -> float:
    """A vector of tries takes longer, and so does a table that outgrows the cache."""
    per_literal = (2.5 if neurons.q.ndim == 1 else 5) * (1 if neurons.q.nbytes < 2**22 else 3)
    return 100 + per_literal * (int(network.wires.starts[-1]) + network.rows)
