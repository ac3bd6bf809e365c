"""The parameters of `inn` and `ann`, with the paper's values as defaults."""

from typing import Annotated, ClassVar, Self

from pydantic import Field

from solver.engines.annealing.schedule import ScheduleParameters
from solver.problems.parameters import FormulaParameters

T_START = 3.0

EndTemperature = Annotated[
    float, Field(gt=0, description="A try ends when the temperature falls below this value.")
]


class Temperatures(ScheduleParameters):
    method: ClassVar[str]
    t_keeping: ClassVar[float]  # Cool enough to keep most of a start, and warm enough to mend it.

    t_start: float = Field(
        T_START,
        gt=0,
        description="The starting temperature. Unless you give `initial`, it is raised until the "
        "variables are nearly undecided (a saturation under 0.1).",
    )
    t_end: EndTemperature


class InnTemperatures(Temperatures):
    method, t_keeping = "inn", 0.8
    t_end: EndTemperature = 0.5


class AnnTemperatures(Temperatures):
    method, t_keeping = "ann", 0.3
    t_end: EndTemperature = 0.1


class AnnealingParameters(Temperatures, FormulaParameters):
    """On a formula, they take `initial` too."""

    def keeping_start(self, variables: int) -> Self:
        """With a lower `t_start`, if the default would melt what `initial` gives."""
        if self.t_start != T_START or not self.has_outline(variables):
            return self
        return self.model_copy(update={"t_start": min(max(self.t_keeping, self.t_end), T_START)})


class InnParameters(InnTemperatures, AnnealingParameters):
    pass


class AnnParameters(AnnTemperatures, AnnealingParameters):
    pass
