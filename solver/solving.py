"""Solve a problem: choose the engine, drive it, and check what it found."""

import threading
from collections.abc import Callable
from functools import partial

from solver.algorithms import compile_engine, find_engine
from solver.problems import Problem
from solver.problems.parameters import Parameters
from solver.problems.result import Result
from solver.run.driver import Driver, Progress


def run(
    problem: Problem,
    parameters: Parameters,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Search until the problem is settled, the engine or the time runs out, or `cancel` is set.

    `on_progress` is called on the calling thread, ten times a second and once at the end.
    """
    engine = find_engine(parameters.algorithm, problem.kind)
    compile_engine(engine)
    search = partial(engine.search, problem, parameters)
    driver = Driver(problem, parameters, on_progress, cancel)
    return driver.conclude(driver.drive(search, until=lambda: driver.findings.settled))
