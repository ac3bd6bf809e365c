"""The parameters of `inn` and `ann`, with the paper's values as defaults."""

from typing import Annotated, ClassVar

from pydantic import Field

from solver.engines.annealing.schedule import ScheduleParameters
from solver.problems.parameters import FormulaParameters

EndTemperature = Annotated[
    float, Field(gt=0, description="A try ends when the temperature falls below this value.")
]


class Temperatures(ScheduleParameters):
    method: ClassVar[str]

    t_start: float = Field(
        3.0,
        gt=0,
        description="The starting temperature. Unless you give `initial`, it is raised until the "
        "variables are nearly undecided (a saturation under 0.1).",
    )
    t_end: EndTemperature


class InnTemperatures(Temperatures):
    method = "inn"
    t_end: EndTemperature = 0.5


class AnnTemperatures(Temperatures):
    method = "ann"
    t_end: EndTemperature = 0.1


class AnnealingParameters(Temperatures, FormulaParameters):
    """On a formula, they take `initial` too."""


class InnParameters(InnTemperatures, AnnealingParameters):
    pass


class AnnParameters(AnnTemperatures, AnnealingParameters):
    pass
