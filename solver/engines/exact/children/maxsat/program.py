"""The program that holds Glucose and searches for cores. Payloads are arrays of integers."""

from array import array
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias

from pysat.solvers import Glucose4

from solver.engines.exact.children.channel import Channel, Message
from solver.engines.exact.children.maxsat.cores import CoreSearch
from solver.engines.exact.children.maxsat.objective import Objective
from solver.engines.exact.children.maxsat.sat import Sat

Reply: TypeAlias = tuple[dict[str, Any], bytes]


class Program:
    _search: CoreSearch
    _steps: Iterator[list[int] | None]

    def __init__(self, channel: Channel) -> None:
        self._sat = Sat(Glucose4())
        self._reported = 0.0

    def add(self, request: Message) -> Reply:
        numbers, end = memoryview(request.payload).cast("i"), request.fields["clauses"] + 1
        starts, literals = numbers[:end], numbers[end:]
        self._sat.add(literals[first:last].tolist() for first, last in pairwise(starts))
        return self._reply([])

    def begin(self, request: Message) -> Reply:
        """The payload has 64-bit goals, each followed by its weight."""
        numbers, fields = memoryview(request.payload).cast("q"), request.fields
        objective = Objective(numbers[::2], numbers[1::2], fields["variables"], fields["floor"])
        self._search = CoreSearch(self._sat, objective)
        self._steps = self._search.steps()
        return self._reply([])

    def advance(self, request: Message) -> Reply:
        """Search until there is a model, the ticks are spent, or the bound meets the known cost."""
        self._search.known_cost, model = request.fields["known_cost"], None
        for model in self._steps:
            if model is not None or self._sat.ticks - self._reported >= request.fields["ticks"]:
                break
        return self._reply(model or [], bound=self._search.bound, found=model is not None)

    def _reply(self, literals: list[int], **fields: Any) -> Reply:
        """Every reply tells the ticks since the one before."""
        ticks, self._reported = self._sat.ticks - self._reported, self._sat.ticks
        return {"ticks": ticks, **fields}, array("i", literals).tobytes()
