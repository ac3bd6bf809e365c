"""The program that holds CP-SAT. Models and parameters come as protocol buffers in text form.

It uses the layer under `cp_model`, which would import pandas and take ten times as long to start.
"""

import os
import select
import threading
from array import array
from copy import copy
from typing import Any, TypeAlias

from ortools.sat.python import cp_model_helper

from solver.engines.exact.children.channel import Channel, Message

Reply: TypeAlias = tuple[dict[str, Any], bytes]


class Program:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._model = cp_model_helper.CpModelProto()
        self._sending = threading.Lock()  # CP-SAT's workers report from their own threads.
        self._watching: int | None = None

    def add(self, request: Message) -> Reply:
        _merge(self._model, request.payload.decode())
        return {}, b""

    def solve(self, request: Message) -> Reply:
        """Solve the model with the payload added to it, which the next call does not see."""
        self._end_with_parent()
        model, parameters = copy(self._model), cp_model_helper.SatParameters()
        _merge(model, request.payload.decode())
        _merge(parameters, request.fields["parameters"])
        solver, listener = cp_model_helper.SolveWrapper(), _Listener(self)
        solver.set_parameters(parameters)
        if request.fields["report"]:
            solver.add_solution_callback(listener)
            solver.add_best_bound_callback(self.report_bound)
        response = solver.solve(model)  # type: ignore[no-untyped-call]
        fields = {
            "status": response.status.name,
            "bound": response.inner_objective_lower_bound,
            "work": response.deterministic_time,
            "reason": response.solution_info,
        }
        return fields, array("q", response.solution).tobytes()

    def report_bound(self, bound: float) -> None:
        with self._sending:
            self._channel.send({"bound": bound})

    def report_solution(self, response: Any) -> None:
        """Wait to be told to go on, so that the parent can give other searches their turn."""
        with self._sending:
            solution = array("q", response.solution).tobytes()
            self._channel.send({"work": response.deterministic_time}, solution)
            self._channel.receive()

    def _end_with_parent(self) -> None:
        """A search has no limit of its own, so it must not outlive a parent that is killed."""

        def watch() -> None:
            hang_up = select.poll()
            hang_up.register(self._channel.socket, select.POLLHUP)
            hang_up.poll()
            os._exit(0)

        if self._watching != os.getpid():
            self._watching = os.getpid()
            threading.Thread(target=watch, daemon=True).start()


class _Listener(cp_model_helper.SolutionCallback):
    def __init__(self, program: Program) -> None:
        super().__init__()
        self._program = program

    def OnSolutionCallback(self) -> None:  # noqa: N802
        self._program.report_solution(self.Response())  # type: ignore[no-untyped-call]


def _merge(message: Any, text: str) -> None:
    if not message.merge_text_format(text):
        raise ValueError(f"CP-SAT could not read {text[:100]}")
