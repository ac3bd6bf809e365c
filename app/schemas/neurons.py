"""Neurons, as they go through an anneal."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from app.schemas import Next


class NeuronRow(TypedDict):
    sweep: Annotated[int, Field(description="Numbered as in the trace.")]
    temperature: float
    values: Annotated[
        list[float], Field(description="One for each of `variables`, from -1 to 1. 0 is undecided.")
    ]


class NeuronPage(TypedDict):
    variables: Annotated[
        list[int] | list[str],
        Field(description="Numbers from 1, or a model's names. Empty until the anneal starts."),
    ]
    rows: list[NeuronRow]
    next: Next
