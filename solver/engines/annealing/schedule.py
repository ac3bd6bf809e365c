"""The annealing schedule: its parameters, and the thermostat that follows it for each try.

Nothing here knows of clauses.
"""

import sys
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from solver.arrays import Records
from solver.engines.tries import TriesParameters
from solver.kernels.jit import inline

WARM_ENOUGH = 0.1  # The paper raises the start temperature until saturation is under this.
WARMING = 1.25
SATURATED = 0.99
REDUNDANT = 0.01


class ScheduleParameters(TriesParameters):
    """The paper's schedule. Each method adds its own `t_start` and `t_end`."""

    cooling: float = Field(
        0.99,
        gt=0,
        lt=1,
        description="The factor by which the temperature falls at each step. Closer to 1 is "
        "slower and more thorough.",
    )
    max_sweeps: int = Field(
        10,
        ge=1,
        le=10**9,
        description="The maximum number of sweeps at one temperature. A sweep updates every "
        "variable once.",
    )
    tolerance: float = Field(
        0.01,
        ge=0,
        description="Move to the next temperature once a sweep changes no neuron by this much. A "
        "neuron is a number that says how far a variable leans towards a value.",
    )
    stop_when_saturated: bool = Field(
        False,
        description="End a try early once every neuron has settled on a value or no longer "
        "matters.",
    )
    neurons: int = Field(
        0,
        ge=0,
        le=1000,
        description="Record the values of this many neurons after each sweep, to show how their "
        "variables get decided.",
    )

    @model_validator(mode="after")
    def _refuse_endless_schedules(self) -> Self:
        t_start, t_end = getattr(self, "t_start", None), getattr(self, "t_end", None)
        if min(t_start or 1, t_end or 1) < sys.float_info.min:
            raise ValueError("`t_start` and `t_end` cannot be so close to 0")
        if t_start and t_end and t_end > t_start:
            raise ValueError(f"`t_end` ({t_end:g}) cannot be above `t_start` ({t_start:g})")
        return self


class Schedule(NamedTuple):
    """The parameters as kernels take them."""

    t_ceiling: float  # The warm-up stops here: some neurons stay saturated at any temperature.
    t_end: float
    cooling: float
    max_sweeps: int
    tolerance: float


THERMOSTAT = np.dtype(
    [("temperature", "f8"), ("peak", "f8"), ("sweeps", "i8"), ("running", "?")], align=True
)


def new_thermostats(tries: int, t_start: float) -> Records:
    return np.array([(t_start, t_start, 0, True)] * tries, THERMOSTAT)


@inline
def adjust(
    thermostat: Any, schedule: Schedule, change: float, saturation: float, frozen: bool
) -> None:
    """After a sweep: warm up, stay at this temperature, cool, or end the try."""
    warming = thermostat.peak == thermostat.temperature < schedule.t_ceiling
    thermostat.sweeps += 1
    if warming and saturation >= WARM_ENOUGH:
        thermostat.peak = thermostat.temperature = thermostat.temperature * WARMING
        thermostat.sweeps = 0
    elif change < schedule.tolerance or thermostat.sweeps == schedule.max_sweeps:
        cooler = thermostat.temperature * schedule.cooling
        if frozen or cooler < schedule.t_end:
            thermostat.running = False
        else:
            thermostat.temperature = cooler
            thermostat.sweeps = 0


def fraction_cooled(thermostats: Records, schedule: Schedule) -> float:
    """How far the slowest of some tries is through its temperatures, from 0 to 1."""
    running = thermostats[thermostats["running"]]
    peak = np.log(running["peak"])
    whole = peak - np.log(schedule.t_end) - np.log(schedule.cooling)
    return float(np.min((peak - np.log(running["temperature"])) / whole, initial=1))
