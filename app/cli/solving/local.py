"""Solve files in this process."""

import atexit
import csv
import gc
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import solver
from app.cli.settings import load_settings
from app.cli.solving.answers import Answer, Request, stopped
from app.cli.solving.display import Display, Standing
from app.cli.solving.interrupts import Interrupts
from app.schemas.results import show_result
from solver.algorithms import compile_engine, find_engine, parse_parameters
from solver.check.proofs import ProofError
from solver.errors import InputError
from solver.formats import write
from solver.portfolios.cnf import MAX_TINY_LITERALS
from solver.problems import Formula, Problem
from solver.problems.parameters import Parameters
from solver.problems.proof import BAD_PROOF
from solver.problems.result import Result
from solver.problems.trace import COLUMNS, as_dicts
from solver.run.driver import Progress
from solver.solving import list_solutions, run


class Local:
    def __init__(self, request: Request, interrupts: Interrupts) -> None:
        atexit.register(gc.freeze)  # Collecting numba's objects would add 0.3 s to every exit.
        self._request, self._interrupts = request, interrupts
        self._limits = load_settings()

    def solve(self, position: int, display: Display) -> Answer:
        request, limits = self._request, self._limits
        file = request.files[position]
        source = sys.stdin.buffer if file == "-" else Path(file)
        try:
            with self._interrupts.at_once():
                display.stage("reading")
                problem, warnings = solver.read(
                    source,
                    kind=request.kind,
                    strict=request.strict,
                    lenient=request.lenient,
                    limits=limits,
                    **request.change,
                )
                display.warn(warnings)
                parameters = parse_parameters(
                    problem.kind, problem.variables, request.parameters, limits
                )
                display.stage("compiling (slow only the first time)")
                lazily = "time_limit" not in request.parameters and _is_tiny(problem, parameters)
                if not lazily:
                    compile_engine(find_engine(parameters.algorithm, problem.kind))
        except KeyboardInterrupt:
            return stopped("before the search began")

        display.stage(parameters.algorithm)
        report = _Reporter(parameters, display)
        cancel = self._interrupts.event
        try:
            result = run(
                problem, parameters, on_progress=report, cancel=cancel, limits=limits, lazily=lazily
            )
        except ProofError as error:
            raise InputError(f"{BAD_PROOF} {error}") from None
        if result.proof:
            result.proof.save(request.downloads["proof"])
        if "trace" in request.downloads:
            _save_trace(result, request.downloads["trace"])
        display.warn(result.warnings)
        return _answer(problem, parameters, result, warnings + result.warnings)


def _is_tiny(problem: Problem, parameters: Parameters) -> bool:
    """`auto` mostly needs few of its kernels for such a formula, so they are loaded as needed."""
    is_tiny = isinstance(problem, Formula) and len(problem.literals) <= MAX_TINY_LITERALS
    return is_tiny and parameters.algorithm == "auto"


def _answer(
    problem: Problem, parameters: Parameters, result: Result, warnings: tuple[str, ...]
) -> Answer:
    listed = partial(list_solutions, problem, parameters, result, parameters.names)

    def details() -> dict[str, Any]:
        shown = dict(show_result(result, problem.kind, assignment=True))
        if parameters.lists_solutions:
            shown |= listed()
        if neurons := result.neurons:
            shown["neurons"] = neurons.as_json()
        return shown

    def text() -> Iterator[bytes]:
        return write.answer(problem.kind, result, warnings, problem, [listed()])

    summary = show_result(result, problem.kind, assignment=False)
    return Answer({**summary, "seed": result.seed, "warnings": warnings}, details, text)


class _Reporter:
    """Shows a cost only once the checker has confirmed it."""

    def __init__(self, parameters: Parameters, display: Display) -> None:
        self._limit, self._display = parameters.time_limit, display
        self._start = time.monotonic()
        self._checked_cost: int | None = None
        self._best: int | float | None = None

    def __call__(self, progress: Progress) -> None:
        if progress.best == 0 and progress.cost != self._checked_cost:
            self._checked_cost, self._best = progress.cost, write.objective(progress.snapshot())
        left = self._limit - (time.monotonic() - self._start)
        self._display.report(
            Standing(progress.fraction, left, progress.best, self._best, progress.bound)
        )


def _save_trace(result: Result, path: Path) -> None:
    with path.open("w", newline="") as table:
        writer = csv.DictWriter(table, COLUMNS)
        writer.writeheader()
        writer.writerows(as_dicts(result.trace))
