"""Neurons, as they go through an anneal."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next


class NeuronRow(TypedDict):
    sweep: Annotated[int, Field(description="The number of the sweep, as in the trace.")]
    temperature: float
    values: Annotated[
        list[float],
        Field(description="A value from -1 to 1 for each of `variables`. 0 means undecided."),
    ]


class NeuronPage(TypedDict):
    variables: Annotated[
        list[int] | list[str],
        Field(
            description="The recorded variables, as numbers from 1 or as a model's names. The "
            "list is empty until the annealing starts."
        ),
    ]
    rows: list[NeuronRow]
    next: Next
