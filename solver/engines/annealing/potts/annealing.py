"""Take Potts neurons through the paper's schedule, from a temperature that suits the problem."""

import math
import sys
from itertools import pairwise
from typing import ClassVar, NamedTuple, Protocol

import numpy as np
from pydantic import Field

from solver.arrays import Float64s, Int32s, Int64s, Integers, Records
from solver.engines.annealing.potts.neurons import Neurons, entropy, leanings, reset, saturation
from solver.engines.annealing.schedule import (
    Schedule,
    ScheduleParameters,
    adjust,
    fraction_cooled,
    new_thermostats,
)
from solver.engines.annealing.watch import Watch
from solver.kernels.jit import kernel
from solver.problems.score import Score
from solver.problems.trace import ABSENT, new_rows
from solver.run.run import Run
from solver.run.search import SLICE, Computing

MAX_WARMING = 4  # Neurons that a constraint pins stay saturated at any temperature.
KEEPING_HEAT = 0.4  # Of the critical temperature, for a try that is to keep its start.
HALF_DECIDED = 0.5  # The saturation from which the end temperature is reckoned.
MAX_PATIENCE = 100  # Neurons still undecided at 1/100 of the critical temperature will stay so.
MIN_COUPLING = 1e-4
COLDEST = 1e-30  # 1/T stays finite.
TICKS_PER_SWEEP = 50_000  # What the calls from Python take.


class MeanField(Protocol):
    """What the neurons of one kind of problem feel."""

    sizes: Int64s  # The size of each variable's domain.
    ticks: Float64s  # What updating each variable takes.
    coupling: float  # At T = 1, nudging all chances by a random ε moves each by ε √coupling.
    minimised: bool  # Whether its scores have a cost.

    def update(self, neurons: Neurons, first: int, last: int, temperature: float) -> float:
        """Update some variables in turn. Returns the most that the chances of one moved."""

    def score(self, values: Int32s) -> Score: ...

    def energy(self, neurons: Neurons) -> float: ...


class PottsParameters(ScheduleParameters):
    method: ClassVar[str]
    end_over_start: ClassVar[float]  # As in the paper's schedule.

    t_start: float | None = Field(
        None,
        gt=0,
        description="The starting temperature. It is raised until the variables are nearly "
        "undecided (a saturation under 0.1). By default, it is a little above the temperature at "
        "which they begin to settle.",
    )
    t_end: float | None = Field(
        None,
        gt=0,
        description="A try ends when the temperature falls below this value. By default, that is "
        "a sixth (inn) or a thirtieth (ann) of the temperature at which the variables are half "
        "decided (a saturation of 0.5).",
    )


class InnParameters(PottsParameters):
    method, end_over_start = "inn", 1 / 6


class AnnParameters(PottsParameters):
    method, end_over_start = "ann", 1 / 30


def critical_temperature(field: MeanField) -> float:
    """Below this, a nudge to undecided neurons grows. It follows from the semicircle law."""
    return 2 * math.sqrt(max(field.coupling, MIN_COUPLING))


def anneal(
    field: MeanField,
    parameters: PottsParameters,
    run: Run,
    tries: range = range(1),
    watch: Watch | None = None,
    start: Integers | None = None,
) -> Computing[Int32s]:
    """A search that offers and traces as it goes, and returns the best values that it saw.

    The first try keeps most of any `start`.
    """
    parts = _parts(field.ticks)
    sweep_ticks = TICKS_PER_SWEEP + parts[0].ticks
    best, lowest = np.zeros(len(field.sizes), np.int32), Score(sys.maxsize)
    for done, number in enumerate(tries):
        attempt = _Try(field, parameters, run, None if number else start)
        while attempt.running and any(lowest):
            rows, sweeps = new_rows(math.ceil(SLICE / sweep_ticks)), 0
            while attempt.running and any(lowest) and sweeps < len(rows):
                row = rows[sweeps]
                score = yield from attempt.sweep(parts, row)
                if score < lowest:
                    best, lowest = attempt.neurons.values.copy(), score
                row["try"], row["best"] = number + 1, lowest.unsatisfied
                if field.minimised:
                    row["cost"] = score.cost
                    row["best_cost"] = ABSENT if lowest.unsatisfied else lowest.cost
                if watch:
                    values = leanings(attempt.neurons, watch.variables)
                    watch.add(rows["temperature"][sweeps : sweeps + 1], values[None])
                sweeps += 1
            run.offer(parameters.method, best, *lowest)
            run.record(parameters.method, rows[:sweeps])
            cooled = fraction_cooled(attempt.thermostat, attempt.schedule)
            run.fraction = max(run.fraction, (done + cooled) / len(tries))
            yield sweeps * sweep_ticks
        if not any(lowest):
            break
    return best


class _Part(NamedTuple):
    """The variables from `first` up to `last`."""

    first: int
    last: int
    ticks: float


def _parts(ticks: Float64s) -> list[_Part]:
    """Cut the sweep of a large problem into slices."""
    so_far = np.concatenate([[0], np.cumsum(ticks)])
    cuts = np.unique(np.searchsorted(so_far, np.arange(SLICE, so_far[-1], SLICE)))
    edges = [0, *cuts.tolist(), len(ticks)]
    return [_Part(first, last, so_far[last] - so_far[first]) for first, last in pairwise(edges)]


class _Try:
    def __init__(
        self, field: MeanField, parameters: PottsParameters, run: Run, start: Integers | None
    ) -> None:
        self.field, self.parameters, self.run = field, parameters, run
        self.critical = critical = critical_temperature(field)
        heat, warming = (1.0, MAX_WARMING) if start is None else (KEEPING_HEAT, 0)
        t_start = parameters.t_start or max(heat * critical, parameters.t_end or 0)
        self.schedule = Schedule(
            t_ceiling=warming * critical,
            t_end=parameters.t_end or parameters.end_over_start * t_start,
            cooling=parameters.cooling,
            max_sweeps=parameters.max_sweeps,
            tolerance=parameters.tolerance,
        )
        self.thermostat = new_thermostats(1, t_start)
        self.last_temperature = t_start
        self.neurons = Neurons.undecided(field.sizes, parameters.method == "inn", run.rng)
        if start is not None:
            self.neurons.lean_to(start)

    @property
    def running(self) -> bool:
        return bool(self.thermostat["running"][0])

    def sweep(self, parts: list[_Part], row: np.void) -> Computing[Score]:
        """Update every variable, pausing before each part but the first, and fill a trace row."""
        field, neurons = self.field, self.neurons
        temperature, change = float(self.thermostat["temperature"][0]), 0.0
        if temperature > self.last_temperature:
            reset(neurons)  # No heat would melt INN's infinite terms.
        self.last_temperature = temperature
        for first, last, ticks in parts:
            if first:
                yield ticks
            change = max(change, field.update(neurons, first, last, max(temperature, COLDEST)))
        score = field.score(neurons.values)
        row["unsatisfied"] = score.unsatisfied
        row["temperature"], row["max_change"] = temperature, change
        if self.run.traced:
            row["energy"] = field.energy(neurons)
            row["entropy"] = entropy(neurons)
            row["free_energy"] = float(row["energy"]) - temperature * float(row["entropy"])
        may_freeze = self.parameters.stop_when_saturated
        row["saturation"] = _adjust(self.thermostat, self.schedule, neurons, change, may_freeze)
        undecided = row["saturation"] < HALF_DECIDED and temperature > self.critical / MAX_PATIENCE
        if undecided and not self.parameters.t_end:
            # Large cliques decide far below the estimate, so the end temperature moves down too.
            t_end = self.parameters.end_over_start * temperature
            self.schedule = self.schedule._replace(t_end=t_end)
        return score


@kernel
def _adjust(
    thermostat: Records, schedule: Schedule, neurons: Neurons, change: float, may_freeze: bool
) -> float:
    """Move the thermostat on after a sweep. Returns the saturation."""
    saturated, frozen = saturation(neurons)
    adjust(thermostat[0], schedule, change, saturated, frozen and may_freeze)
    return saturated
