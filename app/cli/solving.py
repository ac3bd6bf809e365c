"""`innsat solve`: the run itself, from reading the file to the exit code."""

import atexit
import csv
import gc
import signal
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self, TextIO

import rich.console
import rich.progress

import solver
from app.cli.settings import load_settings
from solver.algorithms import compile_engine, find_engine, parse_parameters
from solver.formats import write
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result, Status
from solver.problems.trace import COLUMNS, as_dicts
from solver.run.driver import Driver, Progress
from solver.solving import run

EXIT_CODES: dict[Status, int] = {
    "UNKNOWN": 0,
    "SATISFIABLE": 10,
    "UNSATISFIABLE": 20,
    "OPTIMUM": 30,
}
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def solve_file(
    file: str, kind: Any, strict: bool, trace: Path | None, given: dict[str, Any]
) -> int:
    atexit.register(gc.freeze)  # Collecting numba's objects would add 0.3 s to every exit.
    limits = load_settings()
    for number in STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    with ExitStack() as stack:
        display = stack.enter_context(Display())
        try:
            source = sys.stdin.buffer if file == "-" else Path(file)
            problem, warnings = solver.read(source, kind=kind, strict=strict, limits=limits)
        except KeyboardInterrupt:
            print("c stopped while reading the problem\ns UNKNOWN")
            return EXIT_CODES["UNKNOWN"]
        for warning in warnings:
            print(f"innsat: warning: {warning}", file=sys.stderr)
        given = {**given, "trace": trace is not None}
        parameters = parse_parameters(problem.kind, problem.variables, given, limits)
        table = stack.enter_context(trace.open("w", newline="")) if trace else None
        result = _search(problem, parameters, display)
        if table:
            _save_trace(result, table)
    for chunk in write.answer(problem.kind, result, warnings):
        if chunk != f"o {display.lowest_cost}\n".encode():  # Each `o` line is an improvement.
            sys.stdout.buffer.write(chunk)
    sys.stdout.buffer.flush()
    return EXIT_CODES[result.status]


def _search(problem: Problem, parameters: Parameters, display: "Display") -> Result:
    try:
        display.stage("compiling (slow only the first time)")
        compile_engine(find_engine(parameters.algorithm, problem.kind))
    except KeyboardInterrupt:
        return Driver(problem, parameters).conclude("cancelled")
    cancel = threading.Event()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: cancel.set())
    display.stage(parameters.algorithm)
    return run(problem, parameters, on_progress=display.report, cancel=cancel)


def _save_trace(result: Result, table: TextIO) -> None:
    writer = csv.DictWriter(table, COLUMNS)
    writer.writeheader()
    writer.writerows(as_dicts(result.trace))


class Display:
    """A progress bar where stderr is a terminal, and an `o` line for each better cost."""

    def __init__(self) -> None:
        self.lowest_cost: int | None = None
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}"),
            rich.progress.BarColumn(),
            rich.progress.TimeElapsedColumn(),
            rich.progress.TextColumn("{task.fields[best]}"),
            console=rich.console.Console(stderr=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),
            disable=not sys.stderr.isatty(),
        )
        self._task = self._bar.add_task("reading", total=None, best="")

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def stage(self, description: str) -> None:
        self._bar.update(self._task, description=description)

    def report(self, progress: Progress) -> None:
        best = "" if progress.best is None else f"unsatisfied {progress.best}"
        if progress.best == 0 and progress.cost is not None:
            best = f"cost {progress.cost}"
            if self._improves(progress.cost):
                self._announce(progress.snapshot())
        self._bar.update(self._task, total=1, completed=progress.fraction, best=best)

    def _improves(self, cost: int) -> bool:
        return self.lowest_cost is None or cost < self.lowest_cost

    def _announce(self, checked: Result) -> None:
        cost = write.objective(checked)
        if cost is not None and self._improves(cost):
            self.lowest_cost = cost
            print(f"o {cost}", flush=True)
