"""Run a method on one formula, and sum up many such trials."""

import math
import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from solver.algorithms import compile_engine, find_engine, parse_parameters
from solver.paper.published import METHODS
from solver.problems import Formula
from solver.run.findings import Findings
from solver.run.run import Run
from solver.run.verdict import judge

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Trial(NamedTuple):
    broken: int  # By the checker, in the best assignment seen.
    seconds: float  # Of CPU time, so that other work on the machine does not count.
    sweeps: int


class Mean(NamedTuple):
    value: float
    error: float  # The standard error.

    @classmethod
    def of(cls, sample: Sequence[float]) -> Self:
        spread = statistics.stdev(sample) if len(sample) > 1 else 0.0
        return cls(statistics.fmean(sample), spread / math.sqrt(len(sample)))


class Summary(NamedTuple):
    formulas: int
    unsolved: Mean  # f_U
    broken: Mean  # H
    seconds: Mean

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> Self:
        return cls(
            len(trials),
            Mean.of([trial.broken > 0 for trial in trials]),
            Mean.of([trial.broken for trial in trials]),
            Mean.of([trial.seconds for trial in trials]),
        )


def run_trial(formula: Formula, method: str, seed: int, **settings: Any) -> Trial:
    """Search on the calling thread, untraced. A `time_limit` counts CPU time."""
    engine = find_engine(method, "cnf")
    compile_engine(engine)
    given = {"algorithm": method, "seed": seed, **settings}
    parameters = parse_parameters("cnf", formula.variables, given)
    limit = settings.get("time_limit", math.inf)
    findings = Findings()
    run = Run(findings, np.random.default_rng([seed, 0]), traced=False)
    began = time.thread_time()
    for _ in engine.search(formula, parameters, run):
        if time.thread_time() - began >= limit:
            break
    seconds = time.thread_time() - began
    return Trial(
        judge(formula, parameters, findings, run.log, None).unsatisfied or 0,
        seconds,
        run.log.sweeps,
    )


def try_each_method(formula: Formula, seed: int) -> dict[str, Trial]:
    return {method: run_trial(formula, method, seed) for method in METHODS}


def in_parallel(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], threads: int
) -> Iterator[Outcome]:
    """Outcomes in the order of their tasks. Kernels release the GIL, so threads fill the cores."""
    for method in METHODS:
        compile_engine(find_engine(method, "cnf"))
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(work, tasks)
