"""Neurons, as they go through an anneal."""

from app.schemas import Next, Shape


class NeuronRow(Shape):
    sweep: int
    """The number of the sweep, as in the trace."""

    temperature: float
    values: list[float]
    """A value from -1 to 1 for each of `variables`. 0 means undecided."""


class NeuronPage(Shape):
    variables: list[int] | list[str]
    """The recorded variables, as numbers from 1 or as a model's names. The list is empty until the
    annealing starts."""

    rows: list[NeuronRow]
    next: Next
