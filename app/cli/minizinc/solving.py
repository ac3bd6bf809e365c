"""Solve a FlatZinc file for MiniZinc, in this process or on a service."""

import atexit
import gc
import os
import sys
import threading
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from app.cli.minizinc.output import Printer
from app.cli.settings import load_settings
from app.cli.solving.interrupts import Interrupts
from solver.collector import collecting_rarely
from solver.errors import InputError
from solver.formats.flatzinc.items import Items, Variable, read_items
from solver.formats.flatzinc.model import model_of
from solver.formats.text import Text
from solver.limits import Limits

MIN_SECONDS = 0.1  # Of a search whose time limit has gone on starting up.
POLL_SECONDS = 0.1


class Request(NamedTuple):
    file: Path
    parameters: dict[str, Any]
    every: bool
    better: bool
    most: int  # 0 stands for no limit.
    deadline: float | None  # By the monotonic clock.
    url: str


def solve(request: Request, interrupts: Interrupts, statistics: bool) -> None:
    atexit.register(gc.freeze)  # MiniZinc does not wait long for a solver to exit.
    limits = load_settings()
    try:
        with interrupts.at_once(), collecting_rarely(), request.file.open("rb") as file:
            items = read_items(Text(file), limits)
    except KeyboardInterrupt:
        print("=====UNKNOWN=====")
        return
    job = _Job(request, items, interrupts, limits)
    result = job.on_service() if request.url else job.here()
    job.printer.conclude(result, job.is_exact, statistics)


class _Job:
    def __init__(
        self, request: Request, items: Items, interrupts: Interrupts, limits: Limits
    ) -> None:
        self._request, self._items, self._limits = request, items, limits
        self._interrupts, self._cancel = interrupts, interrupts.event
        self.printer, self.is_exact = Printer(items, request.most), True
        self._follows = bool(items.sign and (request.every or request.better or request.most))
        self._lists = bool(not items.sign and (request.every or request.most > 1))
        self._over = [each.name for each in items.variables if each.is_output]

    def here(self) -> Mapping[str, Any]:
        limits = self._limits
        if isinstance(self._items.objective, Variable):
            self._items.objective.is_output = False  # The result has it, so it needs no variable.
        try:
            with self._interrupts.at_once(), collecting_rarely():
                from solver.algorithms import parse_parameters
                from solver.run.driver import Progress
                from solver.solving import list_solutions, prepare, run

                problem, warnings = model_of(self._items, limits).as_asked("csp", False, True)
                self._warn(warnings)
                given = {"time_limit": limits.max_time_limit, **self._parameters()}
                parameters = parse_parameters("csp", problem.variables, given, limits)
                prepare("csp", parameters, shared=False)
        except KeyboardInterrupt:
            return {}

        def report(progress: Progress) -> None:
            if self._lists and progress.streams:
                latest = replace(progress.snapshot(), streams=progress.streams)
                for values in list_solutions(problem, parameters, latest)["solutions"]:
                    self.printer.solution(values)
            elif self._follows and self.printer.improves(progress.objective):
                self._improve(vars(progress.snapshot()))

        parameters = parameters.model_copy(update=self._time_left())
        result = run(problem, parameters, on_progress=report, cancel=self._cancel, limits=limits)
        return self._completed(vars(result))

    def on_service(self) -> Mapping[str, Any]:
        from innsat_client.command.connection import Connection
        from innsat_client.errors import InnsatError

        def stop_when_told() -> None:
            self._cancel.wait()
            with suppress(InnsatError):
                service.stop(job_id)

        try:
            with Connection(self._request.url, api_key=os.environ.get("INNSAT_API_KEY")) as service:
                source, given = self._items.text.encode(), self._parameters()
                submitted = service.submit(source, assignment=False, lenient=True, **given)
                job_id = submitted.id
                self._warn(submitted.warnings)
                threading.Thread(target=stop_when_told, daemon=True).start()
                for values in service.solutions(job_id) if "solutions" in given else ():
                    assert isinstance(values, dict)
                    self.printer.solution(values)
                while True:
                    job = service.get(job_id, wait=POLL_SECONDS, assignment=False)
                    if job["state"] == "failed":
                        raise InputError(f"The job {job_id} failed: {job['error']}")
                    if job["state"] not in ("queued", "running"):
                        return self._completed(job["result"] and service.get(job_id, "/assignment"))
                    if self._follows and self.printer.improves(job["progress"].get("objective")):
                        with suppress(InnsatError):  # A solution is stored after it is reported.
                            self._improve(service.get(job_id, "/assignment"))
        except InnsatError as error:
            raise InputError(str(error)) from None

    def _parameters(self) -> dict[str, Any]:
        parameters = self._request.parameters | self._time_left()
        if self._lists and self._over:
            most = self._limits.max_solutions
            parameters |= {"solutions": min(self._request.most or most, most), "over": self._over}
        return parameters

    def _time_left(self) -> dict[str, float]:
        if self._request.deadline is None:
            return {}
        left = self._request.deadline - time.monotonic()
        return {"time_limit": min(max(left, MIN_SECONDS), self._limits.max_time_limit)}

    def _improve(self, result: Mapping[str, Any]) -> None:
        self.printer.offer(result)
        if self.printer.is_full:
            self._cancel.set()

    def _completed(self, result: Mapping[str, Any] | None) -> Mapping[str, Any]:
        """With no variable to print, all solutions look the same."""
        return (
            {**(result or {}), "complete": True} if self._lists and not self._over else result or {}
        )

    def _warn(self, warnings: Iterable[str]) -> None:
        """The reader warns only of bounds that it had to guess."""
        for warning in warnings:
            self.is_exact = False
            print(f"innsat: warning: {warning}", file=sys.stderr)
