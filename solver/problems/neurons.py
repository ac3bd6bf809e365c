"""The values that some neurons had through an anneal, as `neurons=N` asks for."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Float32s, Float64s, Int64s, Records

# The names of the run's two streams: one says which variables are followed, once for all rows.
FOLLOWED = "followed"
NEURONS = "neurons"
DECIMALS = 4


def new_rows(count: int, neurons: int) -> Records:
    return np.zeros(
        count, [("sweep", "<i8"), ("temperature", "<f8"), ("values", "<f4", (neurons,))]
    )


@dataclass(frozen=True, eq=False)
class Neurons:
    """`values[i, j]` is the value of `variables[j]`, from -1 to 1, after the sweep `sweeps[i]`."""

    variables: list[int] | list[str]  # Numbers from 1, or a model's names.
    sweeps: Int64s
    temperatures: Float64s
    values: Float32s

    @classmethod
    def among(cls, streams: dict[str, NDArray[Any]]) -> Self | None:
        """Those in a run's streams, if it followed any."""
        if FOLLOWED not in streams:
            return None
        variables = streams[FOLLOWED].tolist()
        rows = streams.get(NEURONS, new_rows(0, len(variables)))
        return cls(variables, rows["sweep"], rows["temperature"], rows["values"])

    def as_json(self) -> dict[str, Any]:
        """The `variables` and the `rows`, as the API shows them."""
        values = self.values.astype(float).round(DECIMALS) + 0.0  # A zero loses its minus sign.
        rows = zip(self.sweeps.tolist(), self.temperatures.tolist(), values.tolist(), strict=True)
        shown = [{"sweep": sweep, "temperature": t, "values": v} for sweep, t, v in rows]
        return {"variables": self.variables, "rows": shown}
